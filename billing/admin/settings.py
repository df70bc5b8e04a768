"""What staff set for issuing: number series and the limits of the checks."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.models import HoldLimits, Invoice, NumberSeries
from core.admin.base import ModelAdmin
from core.admin.frozen import FreezingAdmin
from core.admin.record_history import Event
from core.text import Text


@admin.register(NumberSeries)
class NumberSeriesAdmin(FreezingAdmin):
    list_display = ("issuer", "year", "pattern", "first_number", "following")
    list_filter = ("year",)
    list_select_related = autocomplete_fields = ("issuer",)
    search_fields = ("issuer__name", "issuer__code")
    fields = ("issuer", "year", "pattern", "first_number")

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"year": timezone.localdate().year, **super().get_changeform_initial_data(request)}

    def why_frozen(self, record: NumberSeries) -> Text | None:
        reason = Text("Invoices have been numbered from this series, so it cannot change.")
        return None if record.last_number is None else reason

    def get_known_events(self, record: NumberSeries) -> list[Event]:
        first = Invoice.objects.filter(issuer=record.issuer, number_year=record.year, sequence=record.first_number)
        return [
            Event(time, Text("First number used: {number}", number=number))
            for time, number in first.values_list("issued_at", "number")
        ]

    @admin.display(description=_("next number"))
    def following(self, series: NumberSeries) -> str:
        return series.spell(series.next_number)


@admin.register(HoldLimits)
class HoldLimitsAdmin(ModelAdmin):
    list_display = ("__str__", "lowest_net", "change_factor", "least_change", "estimated_percent")
    list_select_related = autocomplete_fields = ("operator",)
    search_fields = ("operator__name",)
