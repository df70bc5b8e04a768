"""The pages that show an estimate and store it once it is confirmed."""

from datetime import date
from functools import partial
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminSelectWidget

from core.admin.base import ModelAdmin
from core.admin.display import Panel
from core.admin.forms import DayField
from core.i18n import choices, say
from core.money import trimmed
from core.periods import DAY, Period
from core.refusals import InvalidInput
from core.text import Text
from metering.estimates import estimate_gaps, estimate_reading, fill_gaps
from metering.models import Meter, MeteringPoint, Reading
from metering.readings import record_reading
from metering.vocabulary import Register

MARKED = _("Estimates are marked as such on the invoice. If a true value arrives later, the invoice is flagged.")


class GapsForm(forms.Form):
    register = forms.ChoiceField(label=_("Register"), choices=choices(Register), widget=UnfoldAdminSelectWidget)
    first_day = DayField(label=_("first day"))
    last_day = DayField(label=_("last day"))


class ReadingEstimateForm(forms.Form):
    day = DayField(label=_("day"))
    occasion = forms.ChoiceField(label=_("occasion"), choices=choices(Reading.Occasion), widget=UnfoldAdminSelectWidget)


def _require_past(day: date) -> None:
    if day > timezone.localdate():
        raise InvalidInput(Text("{day} has not come yet.", day=day))


def gaps_page(model_admin: ModelAdmin, request: HttpRequest, point: MeteringPoint) -> HttpResponse:
    def days_of(first_day: date, last_day: date) -> Period:
        _require_past(last_day + DAY)
        if last_day < first_day:
            raise InvalidInput(Text("The last day cannot be before the first day."))
        return Period.of(first_day, last_day)

    def preview(register: str, first_day: date, last_day: date) -> list[Panel]:
        rows = [
            [say(cell) for cell in (each.start, each.method, len(each.micro_kwh), trimmed(each.total_kwh, 3))]
            for each in estimate_gaps(point, Register(register), days_of(first_day, last_day))
        ]
        headers = (_("From"), _("Method"), _("Intervals"), _("Total (kWh)"))
        return [Panel(_("Preview"), headers, rows, note="" if rows else _("No value is missing."), figures_from=2)]

    def perform(register: str, first_day: date, last_day: date) -> str:
        count = fill_gaps(point, Register(register), days_of(first_day, last_day))
        message = say(Text("Estimated values added: {count}.", count=count))
        model_admin.log_change(request, point, message)
        return message

    yesterday, latest = timezone.localdate() - DAY, point.series.filter(is_current=True).defer("values").first()
    month = Period.month_of(latest.month if latest else yesterday)
    initial = {
        "register": latest.register if latest else Register.CONSUMPTION,
        "first_day": month.start,
        "last_day": min(month.last_day, yesterday),
    }
    page: dict[str, Any] = {"title": _("Estimate missing values"), "text": MARKED, "initial": initial}
    return model_admin.confirm_preview(request, point, form_class=GapsForm, preview=preview, perform=perform, **page)


def reading_page(model_admin: ModelAdmin, request: HttpRequest, meter: Meter) -> HttpResponse:
    def estimates(day: date, occasion: str) -> list[tuple[Reading, Text]]:
        _require_past(day)
        return list(map(partial(estimate_reading, meter, day=day, occasion=occasion), meter.registers))

    def preview(day: date, occasion: str) -> list[Panel]:
        rows = [
            [say(cell) for cell in (reading.register_name, method, trimmed(reading.value))]
            for reading, method in estimates(day, occasion)
        ]
        return [Panel(_("Preview"), (_("meter"), _("Method"), _("register value")), rows, figures_from=2)]

    def perform(day: date, occasion: str) -> str:
        for reading, _method in estimates(day, occasion):
            reading.full_clean()
            model_admin.log_addition(request, record_reading(reading), say(Text("estimated")))
        return str(_("The estimated reading is stored."))

    initial = {"day": min(meter.period.last_day, timezone.localdate()), "occasion": Reading.Occasion.BILLING}
    page: dict[str, Any] = {"title": _("Estimate a reading"), "text": MARKED, "initial": initial}
    return model_admin.confirm_preview(
        request, meter, form_class=ReadingEstimateForm, preview=preview, perform=perform, **page
    )
