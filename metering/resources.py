"""Imports and exports of metering points, meters and register readings."""

import re
from datetime import date
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core.clock import Commodity
from core.constraints import overlapping
from core.i18n import say
from core.resources import Column, Resource, Values
from core.resources.widgets import ChoiceWidget, ReferenceWidget, TextWidget
from core.tables import Notation, fold
from core.text import Text
from metering.models import Equipment, LoadProfile, LoadProfileWeight, Meter, MeteringPoint, Reading
from metering.plausibility import check_readings
from metering.quantities import MeterUnit
from metering.readings import record_reading
from metering.vocabulary import normalise_point_code
from tariffs.vocabulary import MeterRegister

OBIS_REGISTERS = (MeterRegister.TOTAL, MeterRegister.PEAK, MeterRegister.OFF_PEAK)
REGISTER_WORDS = {
    "ht": MeterRegister.PEAK,
    "hochtarif": MeterRegister.PEAK,
    "nt": MeterRegister.OFF_PEAK,
    "niedertarif": MeterRegister.OFF_PEAK,
}


class RegisterWidget(ChoiceWidget):
    """Also takes the trade's words and OBIS codes, even after Excel has made 1 August 2001 of 1.8.1."""

    def parse(self, cell: Any, notation: Notation) -> Any:
        text = f"{cell:%d.%m.%Y}" if isinstance(cell, date) else str(cell)
        if obis := re.fullmatch(r"(?:1-\d:)?1\.8\.([012])(?:\*255)?|01\.08\.(?:200|0)([012])", text):
            return OBIS_REGISTERS[int(obis[1] or obis[2])]
        return REGISTER_WORDS.get(fold(text)) or super().parse(cell, notation)

    def hint(self) -> str:
        return f"{super().hint()}; HT; NT; 1.8.0; 1.8.1; 1.8.2"


def point_column(model: Any, **options: Any) -> Column:
    widget = partial(ReferenceWidget, normalise=normalise_point_code)
    return Column.of(model, "metering_point", widget=widget, aliases=[_("metering point id")], **options)


class LoadProfileResource(Resource):
    class Meta:
        model = LoadProfile


class LoadProfileWeightResource(Resource):
    class Meta:
        model = LoadProfileWeight
        import_id_fields = ("profile", "month", "day")


class MeteringPointResource(Resource):
    code = Column.of(
        MeteringPoint, "code", widget=partial(TextWidget, normalise=normalise_point_code), aliases=[_("metering point")]
    )

    class Meta:
        model = MeteringPoint

    def read_row(self, row: dict[str, Any]) -> Values:
        values = super().read_row(row)
        return {"level": None} | values if values.get("ownership_boundary") else values

    def store(self, record: Any, values: Values) -> Any:
        if record.has_left_municipality():
            place = {"point": record.code, "city": record.city, "municipality": record.municipality.name}
            if "municipality" in values:  # dropping what the row names would let the next import bring it back
                reason = Text(
                    "The city is now {city}, but the municipality is still {municipality}. Empty it.", **place
                )
                raise ValidationError({"municipality": say(reason)})
            self.warnings.append(Text("{point} is now in {city}, and no longer pays {municipality}'s levy.", **place))
        return super().store(record, values)


class MeterResource(Resource):
    metering_point = point_column(Meter)
    serial = Column.of(Meter, "serial", aliases=[_("meter")])
    unit = Column.of(Meter, "unit", help_text=_("If empty: operating volume for gas, kWh for electricity."))

    class Meta:
        model = Meter
        import_id_fields = ("metering_point", "serial")
        import_order = ("first_day", "last_day", "item", "unit", "digits", "state_factor")

    def read_row(self, row: dict[str, Any]) -> Values:
        values = super().read_row(row)
        is_a_volume = row.get("unit") and values["unit"] != MeterUnit.ENERGY
        if is_a_volume and values["metering_point"].commodity == Commodity.ELECTRICITY:
            raise ValidationError({"unit": _("An electricity meter counts kWh.")})
        return values


class MeterPartResource(Resource):
    """The base for records of a meter, which a file names by metering point and meter number."""

    DAY_COLUMN: str

    metering_point = point_column(Meter, attribute="meter__metering_point")
    meter = Column.of(
        Meter,
        "serial",
        attribute="meter__serial",
        aliases=["serial", _("meter")],
        optional=True,
        help_text=_("Needed only if several meters are in place on that day."),
    )

    def filter_export(self, queryset: Any, **options: Any) -> Any:
        return super().filter_export(queryset).select_related("meter__metering_point")

    def read_row(self, row: dict[str, Any]) -> Values:
        values = super().read_row(row)
        values["meter"] = _find_meter(values["metering_point"], values.get("meter", ""), values[self.DAY_COLUMN])
        return values

    def key_of(self, values: Values) -> Values:
        return {name: value for name, value in super().key_of(values).items() if name != "metering_point"}


class EquipmentResource(MeterPartResource):
    DAY_COLUMN = "first_day"
    TELLS_APART = ("description",)

    class Meta:
        model = Equipment
        import_id_fields = ("metering_point", "meter", "item", "description", "first_day")

    def validate(self, record: Any) -> None:
        """A changed first day makes a row a new entry, which would bill the device twice."""
        super().validate(record)
        same = record.meter.equipment.filter(item=record.item, description=record.description)
        if not record.pk and (twin := same.filter(overlapping(record.first_day, record.last_day)).first()):
            reason = Text("The meter already has {other}. For a second one, give a description.", other=str(twin))
            raise ValidationError(say(reason))


class ReadingResource(MeterPartResource):
    DAY_COLUMN = "day"

    day = Column.of(Reading, "day", aliases=[_("date")])
    occasion = Column.of(
        Reading,
        "occasion",
        help_text=_("If empty: opening on the meter's first day, closing on its last day, otherwise for an invoice."),
    )
    value = Column.of(Reading, "value", aliases=[_("meter reading")])
    register = Column.of(
        Reading,
        "register",
        widget=RegisterWidget,
        aliases=["Zählwerk", "OBIS", "OBIS-Code"],
        help_text=_("Needed only for a dual-rate meter, which takes a row for each register."),
    )

    class Meta:
        model = Reading
        import_id_fields = ("metering_point", "meter", "day", "register")
        import_order = ("value",)

    def get_queryset(self) -> QuerySet[Reading]:
        return Reading.objects.filter(is_current=True)

    def filter_export(self, queryset: Any, **options: Any) -> Any:
        """Replaced readings are left out, since importing them would bring them back."""
        return super().filter_export(queryset).filter(is_current=True)

    def read_row(self, row: dict[str, Any]) -> Values:
        values = super().read_row(row)
        values.setdefault("register", MeterRegister.TOTAL)
        if not row.get("occasion"):
            values["occasion"] = self._usual_occasion(values["meter"], values["register"], values["day"])
        return values

    def key_of(self, values: Values) -> Values:
        boundary = Reading.boundary_of(values["day"], values["occasion"])
        return {"meter": values["meter"], "register": values["register"], "boundary": boundary}

    def build(self, stored: Any, values: Values) -> Any:
        return super().build(None, ({"value": stored.value, "method": stored.method} if stored else {}) | values)

    def store(self, record: Any, values: Values) -> Any:
        self.validate(record)
        stored = record_reading(record)
        self.warnings += check_readings(stored.meter, stored.register, since=stored.boundary)
        return stored

    def _usual_occasion(self, meter: Meter, register: str, day: date) -> str:
        occasions: dict[date | None, str] = {
            meter.last_day: Reading.Occasion.CLOSING,
            meter.first_day: Reading.Occasion.OPENING,
        }
        usual = occasions.get(day, Reading.Occasion.BILLING)
        stored = list(
            self.get_queryset().filter(meter=meter, register=register, day=day).values_list("occasion", flat=True)
        )
        return stored[0] if stored and usual not in stored else usual


def _find_meter(point: MeteringPoint, serial: str, day: date) -> Meter:
    meters = list(point.meters.order_by("first_day"))
    if serial:
        fitting = [meter for meter in meters if meter.serial == serial]
        fitting = fitting or [meter for meter in meters if meter.serial.casefold() == serial.casefold()]
        reason = Text("This metering point has no meter {meter}. Check the number, or enter it first.", meter=serial)
    else:
        fitting = [meter for meter in meters if day in meter.period]
        reason = Text("This metering point has no meter on {day}. Check the day, or enter the meter first.", day=day)
    if len(fitting) == 1:
        return fitting[0]
    if fitting:
        reason = Text("Several meters fit: {meters}. Give the meter number.", meters=[each.serial for each in fitting])
    raise ValidationError({"meter": say(reason)})
