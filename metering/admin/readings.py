from copy import copy
from typing import Any

from django import forms
from django.contrib import admin
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.enums import ActionVariant
from unfold.widgets import UnfoldAdminSelectWidget

from core.admin.base import ModelAdmin
from core.admin.display import Panel, admin_url, badge, link, record_link, record_url
from core.admin.forms import FigureField
from core.admin.record_history import Event
from core.admin_imports import ImportExportAdmin
from core.i18n import choices, say
from core.money import trimmed
from core.refusals import Refusal
from core.text import Text
from metering.models import Meter, Reading
from metering.plausibility import check_readings
from metering.quantities import MeterUnit, ReadingMethod
from metering.readings import REPLACED, WITHDRAWN, record_reading, withdraw_reading
from metering.resources import ReadingResource
from metering.series import lock_points

RECENT_READINGS = 12
ENTERED_FIELDS = ("meter", "register", "day", "occasion", "value", "method")


def register_value_field(label: Any, **options: Any) -> FigureField:
    return FigureField(label=label, min_value=0, max_digits=15, decimal_places=3, **options)


def reading_method_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("How it was taken"), choices=choices(ReadingMethod), widget=UnfoldAdminSelectWidget
    )


def recent_readings(readings: QuerySet[Reading], *links: str) -> Panel:
    rows = [
        (
            record_link(reading, reading.day),
            say(reading.register_name),
            f"{say(trimmed(reading.value))} {say(MeterUnit(reading.meter.unit))}",
            reading.get_occasion_display(),
            reading.get_method_display(),
        )
        for reading in readings.filter(is_current=True).select_related("meter")[:RECENT_READINGS]
    ]
    headers = (_("day"), _("meter"), _("register value"), _("occasion"), _("how it was taken"))
    return Panel(_("Recent readings"), headers, rows, links)


def add_reading_links(meter: Meter) -> list[str]:
    """One for each register. A register's first reading is prefilled as its opening one."""
    read = set(meter.readings.order_by().values_list("register", flat=True).distinct())
    links: list[str] = []
    for register in meter.registers:
        first = {} if register in read else {"day": meter.first_day, "occasion": Reading.Occasion.OPENING}
        text = Text("Add a reading: {register}", register=register) if meter.is_dual_rate else _("Add a reading")
        links.append(link(admin_url(Reading, "add", meter=meter.pk, register=register, **first), text))
    return links


class ReadingForm(forms.ModelForm[Reading]):
    def _post_clean(self) -> None:
        """Tries the reading out, so that a refusal appears on the form and what was typed stays."""
        super()._post_clean()  # type: ignore[misc]
        if self.errors:
            return
        try:
            with transaction.atomic():
                record_reading(copy(self.instance))
                transaction.set_rollback(True)
        except Refusal as refusal:
            self.add_error("value", say(refusal.reason))


class CorrectionForm(forms.Form):
    value = register_value_field(_("Register value"))
    method = reading_method_field()


@admin.register(Reading)
class ReadingAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (ReadingResource,)
    form = ReadingForm
    list_display = ("day", "point", "register_name", "value", "unit", "occasion", "method", "state")
    list_filter = ("is_current", "occasion", "method", "register")
    search_fields = ("meter__serial", "meter__metering_point__code")
    autocomplete_fields = ("meter",)
    date_hierarchy = "day"
    actions_detail = ("correct", "withdraw")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Reading]:
        return super().get_queryset(request).select_related("meter__metering_point", "replacement")

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        return lookup == "meter__metering_point" or super().lookup_allowed(lookup, value, request)

    def get_fields(self, request: HttpRequest, obj: Reading | None = None) -> tuple[str, ...]:
        return (*ENTERED_FIELDS, *self.get_readonly_fields(request, obj))

    def get_readonly_fields(self, request: HttpRequest, obj: Reading | None = None) -> tuple[str, ...]:
        return ("state", "replaces", "recorded_at") if obj else ()

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_hint(self, request: HttpRequest, record: Reading) -> Any:
        if record.is_current:
            return _("A reading is never edited. Correct its value, or withdraw it if the day or meter is wrong.")
        return _("This reading no longer counts. It stays on record.")

    def get_known_events(self, record: Reading) -> list[Event]:
        end = REPLACED if hasattr(record, "replacement") else WITHDRAWN
        return [Event(record.recorded_at), Event(record.retired_at, end)]

    def save_model(self, request: HttpRequest, obj: Reading, form: Any, change: bool) -> None:
        current = record_reading(obj)
        if current is not obj:
            obj.pk = current.pk
            self.message_user(request, _("This reading was already stored."))
        elif obj.replaces:
            self.message_user(request, _("It replaces the earlier reading for the same time."), "warning")
        for finding in check_readings(obj.meter, obj.register, since=current.boundary):
            self.message_user(request, say(finding), "warning")

    @admin.display(description=_("metering point"), ordering="meter__metering_point__code")
    def point(self, reading: Reading) -> str:
        return reading.meter.metering_point.code

    @admin.display(description=_("meter"), ordering="meter__serial")
    def register_name(self, reading: Reading) -> str:
        return say(reading.register_name)

    @admin.display(description=_("unit"))
    def unit(self, reading: Reading) -> str:
        return say(MeterUnit(reading.meter.unit))

    @admin.display(description=_("state"), ordering="is_current")
    def state(self, reading: Reading) -> str:
        if reading.is_current:
            return badge(_("Current"), "success")
        replacement = getattr(reading, "replacement", None)
        return record_link(replacement, _("Replaced")) if replacement else badge(_("Withdrawn"))

    def get_actions_detail(self, request: HttpRequest, object_id: str) -> list[Any]:
        reading = self.get_object(request, object_id)
        return super().get_actions_detail(request, object_id) if reading and reading.is_current else []

    @action(description=_("Correct"), permissions=["metering.change_reading"], icon="edit")
    def correct(self, request: HttpRequest, object_id: str) -> HttpResponse:
        wrong = self.record_or_404(request, object_id)
        if request.method != "POST" and not wrong.is_current:
            return HttpResponseRedirect(record_url(wrong))
        initial = {"value": wrong.value, "method": wrong.method}
        form = CorrectionForm(request.POST if request.method == "POST" else None, initial=initial)

        def perform() -> HttpResponse | str:
            if outdated := self._leave_if_retired(request, wrong):
                return outdated
            right = Reading(
                meter=wrong.meter, register=wrong.register, day=wrong.day, occasion=wrong.occasion, **form.cleaned_data
            )
            right.full_clean()
            if record_reading(right) is not right:
                return str(_("Nothing was changed."))
            self.log_addition(request, right, str(_("Corrected")))
            self.message_user(request, _("The reading is corrected."), "success")
            return HttpResponseRedirect(record_url(right))

        text = _("A new reading replaces this one, which stays on record. Issued invoices do not change.")
        return self.confirm(request, wrong, title=_("Correct"), text=text, form=form, perform=perform)

    @action(description=_("Withdraw"), permissions=["metering.change_reading"], variant=ActionVariant.DANGER)
    def withdraw(self, request: HttpRequest, object_id: str) -> HttpResponse:
        reading = self.record_or_404(request, object_id)
        if request.method != "POST" and not reading.is_current:
            return HttpResponseRedirect(record_url(reading))

        def perform() -> HttpResponse | str:
            if outdated := self._leave_if_retired(request, reading):
                return outdated
            withdraw_reading(reading)
            return str(_("The reading is withdrawn."))

        text = _("The reading no longer counts, and stays on record. Issued invoices do not change.")
        return self.confirm(request, reading, title=_("Withdraw"), text=text, perform=perform, danger=True)

    def _leave_if_retired(self, request: HttpRequest, reading: Reading) -> HttpResponse | None:
        """Correcting a reading that someone has just replaced would silently replace theirs."""
        lock_points([reading.meter.metering_point_id])
        if Reading.objects.filter(pk=reading.pk, is_current=True).exists():
            return None
        if replacement := Reading.objects.filter(replaces=reading).first():
            reason = Text("Nothing was saved: this reading has been replaced meanwhile, by “{new}”.", new=replacement)
        else:
            reason = Text("Nothing was saved: this reading has been withdrawn meanwhile.")
        self.message_user(request, say(reason), "error")
        return HttpResponseRedirect(record_url(reading))
