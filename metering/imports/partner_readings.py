"""The import of readings, confined to the points and days of the partner that delivers them."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError

from core.i18n import say
from core.models import Party
from core.periods import Period
from core.refusals import InvalidInput
from core.resources import Values
from core.tables import parse_text
from core.tables.problems import shortened
from core.text import Text
from metering.access import days_by_point, points_of
from metering.quantities import ReadingMethod
from metering.resources import ReadingResource
from metering.vocabulary import normalise_point_code


def unknown_point(code: str) -> Text:
    """The same for a point of someone else's as for one that does not exist."""
    return Text("{point} is not among your metering points.", point=shortened(code))


class PartnerReadingResource(ReadingResource):
    """A supplier learns nothing about other days, not even from a refusal or a warning."""

    def __init__(self, party: Party) -> None:
        super().__init__()
        self.party, self.is_operator = party, party.role == Party.Role.OPERATOR
        self.days: dict[str, list[Period]] = {}

    def read_row(self, row: dict[str, Any]) -> Values:
        code = normalise_point_code(parse_text(row["metering_point"]))
        if code and not self._days_at(code):
            raise ValidationError({"metering_point": say(unknown_point(code))})
        if code and not self.is_operator:
            self._require_supplied(code, self.fields["day"].clean(row, notation=self.notation))
        values = super().read_row(row)
        return values if self.is_operator else values | {"method": self._suppliers_method(row, values)}

    def find_stored(self, values: Values) -> list[Any]:
        found = super().find_stored(values)
        for reading in found:  # an opening reading takes the place of the day before's closing one
            self._require_supplied(values["metering_point"].code, reading.day)
        return found

    def store(self, record: Any, values: Values) -> Any:
        if self.is_operator:
            return super().store(record, values)
        try:
            return super().store(record, values)
        except InvalidInput:
            raise InvalidInput(Text("The meter would run backwards. Check the day and the value.")) from None
        finally:
            self.warnings.clear()

    def _days_at(self, code: str) -> Sequence[Period]:
        if code not in self.days:
            points = points_of(self.party.pk).filter(code=code)
            self.days[code] = [days for own in days_by_point(self.party.pk, points).values() for days in own]
        return self.days[code]

    def _require_supplied(self, code: str, day: Any) -> None:
        if not any(day in days for days in self._days_at(code)):
            raise ValidationError({"day": say(Text("You do not supply {point} on {days}.", point=code, days=day))})

    def _suppliers_method(self, row: dict[str, Any], values: Values) -> str:
        """The invoice says who read the meter, so a supplier cannot speak for the operator."""
        if row.get("method") and values["method"] != ReadingMethod.CUSTOMER:
            raise ValidationError({"method": say(Text("A supplier can pass on only what the customer has read."))})
        return ReadingMethod.CUSTOMER
