"""The building blocks of a request."""

from collections.abc import Collection, Mapping
from datetime import date, datetime
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np
from drf_spectacular.utils import extend_schema_field
from numpy.typing import NDArray
from rest_framework import serializers

from core.i18n import choices, say
from core.money import trimmed
from core.periods import EARLIEST_DAY, LATEST_DAY, Period
from core.series import MAX_INTERVAL_KWH, to_micro_kwh
from core.text import Labelled, Text

LARGEST_NUMBER = Decimal(10) ** 11
MAX_LIST_LENGTH = 2000
NUMBER_SCHEMA = {"oneOf": [{"type": "string", "format": "decimal"}, {"type": "number"}]}


def invalid(reason: Text, field: str | None = None) -> serializers.ValidationError:
    return serializers.ValidationError({field: say(reason)} if field else say(reason))


def to_number(data: object, *, lowest: Decimal = Decimal(0), highest: Decimal = LARGEST_NUMBER) -> Decimal:
    try:
        number = Decimal(str(data)) if isinstance(data, str | int | float | Decimal) else Decimal("NaN")
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite():
        raise invalid(Text("Give a number, with a point before its decimals."))
    if not lowest <= number <= highest:
        raise invalid(Text("Give a number from {lowest} to {highest}.", lowest=lowest, highest=highest))
    return number if int(number.as_tuple().exponent) >= -12 else round(number, 12)


def period_of(data: Mapping[str, Any]) -> Period:
    if not (period := Period.of(data["first_day"], data["last_day"])):
        raise invalid(Text("The last day cannot be before the first day."), "last_day")
    return period


class Strict(serializers.Serializer[Any]):
    """Refuses unknown fields, since a misspelt one would silently change the result."""

    @classmethod
    def read(cls, data: Any, **options: Any) -> Any:
        serializer = cls(data=data, **options)
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in self.fields]):
            raise serializers.ValidationError({name: say(Text("There is no such field.")) for name in unknown})
        return super().to_internal_value(data)


@extend_schema_field(NUMBER_SCHEMA)
class Number(serializers.Field[Decimal, Any, str, Any]):
    def __init__(self, *, lowest: Decimal = Decimal(0), highest: Decimal = LARGEST_NUMBER, **options: Any) -> None:
        self.lowest, self.highest = lowest, highest
        super().__init__(**options)

    def to_internal_value(self, data: object) -> Decimal:
        return to_number(data, lowest=self.lowest, highest=self.highest)

    def to_representation(self, value: Decimal) -> str:
        return f"{value:f}"


class Figure(Number):
    """Without trailing zeros, so that it reads the same before and after it is stored."""

    def to_internal_value(self, data: object) -> Decimal:
        return trimmed(super().to_internal_value(data))

    def to_representation(self, value: Decimal) -> str:
        return f"{trimmed(value):f}"


@extend_schema_field({"type": "array", "items": NUMBER_SCHEMA})
class Intervals(serializers.Field[NDArray[np.int64], Any, Any, Any]):
    def __init__(self, *, signed: bool = False, **options: Any) -> None:
        self.lowest = -MAX_INTERVAL_KWH if signed else Decimal(0)
        super().__init__(**options)

    def to_internal_value(self, data: object) -> NDArray[np.int64]:
        if not isinstance(data, list):
            raise invalid(Text("Give a list with the kWh of each interval."))
        values = np.empty(len(data), np.int64)
        for index, value in enumerate(data):
            try:
                values[index] = to_micro_kwh(to_number(value, lowest=self.lowest, highest=MAX_INTERVAL_KWH))
            except serializers.ValidationError as error:
                raise serializers.ValidationError({str(index): error.detail}) from None
        return values


class Day(serializers.DateField):
    def __init__(self, **options: Any) -> None:
        super().__init__(input_formats=["%Y-%m-%d", "%d.%m.%Y"], **options)

    def to_internal_value(self, value: date | str) -> date:
        day = super().to_internal_value(value)
        if not EARLIEST_DAY <= day <= LATEST_DAY:
            raise invalid(Text("Give a day within {days}.", days=Period.of(EARLIEST_DAY, LATEST_DAY)))
        return day


class Code(serializers.CharField):
    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value(data).lower()


class Option(serializers.ChoiceField):
    def __init__(self, options: type[Labelled], *, only: Collection[Labelled] = (), **more: Any) -> None:
        self.options = options
        super().__init__(choices(options, only), **more)

    def to_internal_value(self, data: Any) -> Any:
        if not (code := {code.lower(): code for code in self.choices}.get(str(data).strip().lower())):
            raise invalid(Text("Use one of: {codes}.", codes=[*self.choices]))
        return self.options(code)


class ByCode(serializers.DictField):
    def to_internal_value(self, data: Any) -> Any:
        return {Code().run_validation(code): value for code, value in super().to_internal_value(data).items()}


class ByMonth(serializers.DictField):
    def to_internal_value(self, data: Any) -> Any:
        values = super().to_internal_value(data)
        try:
            return {datetime.strptime(month, "%Y-%m").date(): value for month, value in values.items()}
        except ValueError:
            raise invalid(Text("Write each month as 2020-03.")) from None


def many(child: serializers.Field[Any, Any, Any, Any], *, most: int = MAX_LIST_LENGTH) -> serializers.ListField:
    return serializers.ListField(child=child, max_length=most, default=list)
