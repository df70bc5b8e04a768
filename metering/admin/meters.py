from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.widgets import UnfoldAdminSingleDateWidget

from core.admin.base import COLLAPSED, ModelAdmin, StackedInline, guarded
from core.admin.display import EMPTY, Panel, admin_url, link, record_url
from core.admin.stale.guard import CheckedForm
from core.admin_imports import ImportExportAdmin
from core.clock import Commodity
from core.db.locks import lock_together
from core.i18n import say
from core.models.base import validate_day
from core.money import trimmed
from core.text import Text
from metering.admin.commodities import FitsCommodity
from metering.admin.estimates import reading_page
from metering.admin.readings import add_reading_links, reading_method_field, recent_readings, register_value_field
from metering.models import Equipment, Meter, Reading
from metering.models.meters import CONVERSION_FIELDS
from metering.quantities import MeterUnit
from metering.readings import RegisterValues, exchange_meter
from metering.resources import EquipmentResource, MeterResource
from tariffs.vocabulary import MONTHLY_FEES, FeeCategory, MeterRegister

MONTHLY_ITEMS = {"item": Q(category__in=MONTHLY_FEES)}
DEVICE_FIELDS = ("device_value", "in_service_since", "provided_by_customer")
#: What a new meter usually shares with the one that it replaces.
INHERITED_FIELDS = (
    "is_dual_rate",
    "item",
    "unit",
    "digits",
    "multiplier",
    *CONVERSION_FIELDS,
    "read_remotely",
    "provided_by_customer",
)


class EquipmentInline(FitsCommodity, StackedInline):
    model = Equipment
    point_path = "metering_point"
    only_for: ClassVar = {Commodity.GAS: ("provided_by_customer",)}
    choice_filters: ClassVar = MONTHLY_ITEMS
    fieldsets = (
        (None, {"fields": (("item", "quantity"), ("first_day", "last_day"))}),
        (_("More"), {"classes": COLLAPSED, "fields": ("description", *DEVICE_FIELDS)}),
    )


class ExchangeForm(forms.ModelForm[Meter]):
    old_last_day = forms.DateField(
        label=_("Last day of the old meter"), validators=[validate_day], widget=UnfoldAdminSingleDateWidget
    )
    closing_value = register_value_field(_("Closing reading of the old meter"))
    closing_off_peak = register_value_field(_("Closing reading of the old meter, off-peak"))
    opening_value = register_value_field(_("Opening reading of the new meter"))
    opening_off_peak = register_value_field(
        _("Opening reading of the new meter, off-peak"), required=False, help_text=_("Only for a dual-rate meter.")
    )
    method = reading_method_field()

    field_order = (
        "old_last_day",
        "closing_value",
        "closing_off_peak",
        "serial",
        "is_dual_rate",
        "opening_value",
        "opening_off_peak",
        "method",
    )

    def __init__(self, *args: Any, old: Meter, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["serial"].label = _("Number of the new meter")
        if old.is_dual_rate:
            self.fields["closing_value"].label = _("Closing reading of the old meter, peak")
        else:
            del self.fields["closing_off_peak"]
        if "is_dual_rate" in self.fields:
            self.fields["opening_value"].help_text = _("For a dual-rate meter, that of the peak register.")
        else:
            del self.fields["opening_off_peak"]

    def clean_opening_off_peak(self) -> Decimal | None:
        value = self.cleaned_data["opening_off_peak"]
        if value is None and self.cleaned_data["is_dual_rate"]:
            raise ValidationError(_("The new meter has an off-peak register. Enter its reading."))
        if value is not None and not self.cleaned_data["is_dual_rate"]:
            raise ValidationError(_("The new meter has a single register. Leave this empty."))
        return value

    def register_values(self, moment: str) -> RegisterValues:
        """`moment` is closing or opening."""
        value, off_peak = self.cleaned_data[f"{moment}_value"], self.cleaned_data.get(f"{moment}_off_peak")
        return value if off_peak is None else {MeterRegister.PEAK: value, MeterRegister.OFF_PEAK: off_peak}


@admin.register(Meter)
class MeterAdmin(FitsCommodity, ImportExportAdmin, ModelAdmin):
    point_path = "metering_point"
    only_for: ClassVar = {
        Commodity.GAS: ("unit", *CONVERSION_FIELDS, "derived_factor", "provided_by_customer"),
        Commodity.ELECTRICITY: ("is_dual_rate",),
    }
    resource_classes = (MeterResource,)
    list_display = ("serial", "metering_point", "item", "unit", "factor", "first_day", "last_day")
    list_filter = (("last_day", admin.EmptyFieldListFilter), "unit", "is_dual_rate", "read_remotely")
    list_select_related = ("metering_point", "item")
    search_fields = ("serial", "metering_point__code", "metering_point__street")
    autocomplete_fields = ("metering_point",)
    choice_filters: ClassVar = {"item": MONTHLY_ITEMS["item"] & ~Q(category=FeeCategory.OWN_DEVICE)}
    readonly_fields = ("derived_factor",)
    inlines = (EquipmentInline,)
    actions_detail = ("exchange", "estimate")
    fieldsets = (
        (
            None,
            {
                "fields": (
                    "metering_point",
                    "serial",
                    "item",
                    ("first_day", "last_day"),
                    ("unit", "digits", "multiplier"),
                    "is_dual_rate",
                    "read_remotely",
                )
            },
        ),
        (_("From operating volume to standard volume"), {"fields": (*CONVERSION_FIELDS, "derived_factor")}),
        (
            _("Value, age and ownership"),
            {"classes": COLLAPSED, "fields": (*DEVICE_FIELDS, "exempt_from_recalibration", "last_checked_on")},
        ),
    )

    @admin.display(description=_("state factor"))
    def factor(self, meter: Meter) -> str:
        factor = meter.billed_state_factor if meter.unit == MeterUnit.OPERATING_VOLUME else None
        return say(trimmed(factor)) if factor else EMPTY

    @admin.display(description=_("derived state factor"))
    def derived_factor(self, meter: Meter) -> str:
        try:
            return say(meter.derived_state_factor) or EMPTY
        except ZeroDivisionError:  # a form that comes back with absolute zero as its temperature
            return EMPTY

    @action(description=_("Estimate a reading"), permissions=["metering.add_reading"], icon="calculate")
    def estimate(self, request: HttpRequest, object_id: str) -> HttpResponse:
        return reading_page(self, request, self.record_or_404(request, object_id))

    def get_panels(self, request: HttpRequest, record: Meter) -> list[Panel]:
        if not self.may(request, "view", Reading):
            return []
        links: list[str] = [link(admin_url(Reading, meter__id__exact=record.pk), _("Show all"))]
        if self.may(request, "add", Reading):
            links += add_reading_links(record)
        return [recent_readings(record.readings.all(), *links)]

    @action(
        description=_("Exchange meter"),
        permissions=["metering.change_meter", "metering.add_meter", "metering.add_reading"],
        icon="swap_horiz",
    )
    def exchange(self, request: HttpRequest, object_id: str) -> HttpResponse:
        return guarded(self._exchange, request, self.record_or_404(request, object_id))

    def _exchange(self, request: HttpRequest, old: Meter) -> HttpResponse:
        if request.method == "POST":
            lock_together(self.get_locks(request, old))
            old = self.record_or_404(request, str(old.pk))
        inherited = {name: getattr(old, name) for name in ("metering_point", *INHERITED_FIELDS)}
        foreign = self.foreign_fields(request, old)
        fields = [name for name in ("serial", *INHERITED_FIELDS, "device_value") if name not in foreign]
        form_class = self.get_form(request, old, form=ExchangeForm, fields=fields)
        checked = CheckedForm(request, old, lambda data: form_class(data, instance=Meter(**inherited), old=old))
        form, new = checked.form, checked.form.instance

        def perform() -> HttpResponse:
            exchange_meter(
                old,
                new,
                last_day=form.cleaned_data["old_last_day"],
                closing_value=form.register_values("closing"),
                opening_value=form.register_values("opening"),
                method=form.cleaned_data["method"],
            )
            done = say(Text("Meter {new} replaces meter {old}.", new=new.serial, old=old.serial))
            self.log_change(request, old, done)
            self.log_addition(request, new, done)
            self.message_user(request, done, "success")
            return HttpResponseRedirect(record_url(new))

        text = _("The new meter starts on the day after the old one's last day, and takes over its equipment.")
        return self.confirm(request, old, title=_("Exchange meter"), text=text, checked=checked, perform=perform)


@admin.register(Equipment)
class EquipmentAdmin(FitsCommodity, ImportExportAdmin, ModelAdmin):
    point_path = "meter__metering_point"
    only_for = EquipmentInline.only_for
    resource_classes = (EquipmentResource,)
    list_display = ("item", "meter", "quantity", "description", "first_day", "last_day")
    list_filter = ("item__category", "provided_by_customer")
    list_select_related = ("item", "meter")
    search_fields = ("meter__serial", "meter__metering_point__code", "item__name_de", "item__name_en", "description")
    autocomplete_fields = ("meter",)
    choice_filters: ClassVar = MONTHLY_ITEMS
    fieldsets = (
        (None, {"fields": ("meter", "item", "quantity", "first_day", "last_day")}),
        EquipmentInline.fieldsets[1],
    )
