"""A scenario's input tables: typed in tabs, or uploaded."""

from typing import Any

from django.forms import ModelChoiceField
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core import jobs
from core.admin.base import StackedInline, TabularInline
from core.admin.display import record_url
from core.admin_uploads import Outcome, Upload, UploadPage
from core.clock import Commodity
from core.i18n import say
from core.resources import LIMITS
from core.resources.formats import describe_columns
from core.tables.writing import write_xlsx
from core.text import Text
from settlements import models
from settlements.scenarios.computing import start_computing
from settlements.scenarios.inputs import gas_areas
from settlements.scenarios.resources import input_resources
from settlements.scenarios.workbook import import_inputs, input_sheets
from tariffs.models import NetworkArea


class InputTab:
    """The rows are part of the scenario, so its permissions are theirs."""

    tab = True

    def get_formset(self, request: HttpRequest, obj: Any = None, **options: Any) -> Any:
        formset = super().get_formset(request, obj, **options)  # type: ignore[misc]
        if obj and obj.commodity is Commodity.GAS:
            for field in formset.form.base_fields.values():
                if (
                    isinstance(field, ModelChoiceField)
                    and field.queryset is not None
                    and field.queryset.model is NetworkArea
                ):
                    field.queryset = gas_areas()
        return formset

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("settlements.change_scenario")

    has_add_permission = has_delete_permission = has_change_permission


class GasMarketInline(InputTab, StackedInline):
    model = models.GasMarketInput
    fields = (
        "market_area",
        "manager",
        ("booking_costs", "management_costs"),
        "primary_system_operator",
        ("primary_system_costs", "primary_system_revenue"),
    )


class GasNetworkInline(InputTab, StackedInline):
    model = models.GasNetworkInput
    fields = (
        ("area", "operator"),
        ("net_load", "pays_area_fee"),
        ("level_1_costs", "level_1_revenue"),
        ("transmission_energy", "primary_system_energy"),
        ("level_2_costs", "level_2_revenue"),
        ("level_2_load", "level_2_energy"),
        ("level_3_load", "level_3_energy"),
        "level_3_costs",
    )


class ExchangeInline(InputTab, TabularInline):
    model = models.ExchangeInput


class TransmissionInline(InputTab, StackedInline):
    model = models.TransmissionInput
    fields = (("area", "operator"), ("costs", "secondary_control_costs"), ("loss_costs", "level_3_costs"))


class ConnectionInline(InputTab, StackedInline):
    model = models.ConnectionInput
    fields = (("transmission_area", "gross_energy"), ("area", "consumer"), ("net_load", "net_energy"))


class LevelInline(InputTab, StackedInline):
    model = models.LevelInput
    fields = (
        ("area", "level"),
        "costs",
        ("consumer_load", "consumer_energy"),
        ("injector_load", "injector_energy"),
        ("downstream_load", "downstream_energy"),
    )


class EqualisationInline(InputTab, StackedInline):
    model = models.EqualisationInput
    fields = (("area", "operator"), ("allowed_costs", "revenue"), "handles_payments")


INLINES = {inline.model: inline for inline in InputTab.__subclasses__()}  # type: ignore[attr-defined]


class InputUploadPage(UploadPage):
    limits = LIMITS
    columns_hint = _("Their order does not matter. A column that is left out counts as empty.")

    def __init__(self, model_admin: Any, request: HttpRequest, scenario: models.Scenario) -> None:
        super().__init__(model_admin, request)
        self.scenario = scenario

    @property
    def back(self) -> str:
        return record_url(self.scenario, "result")

    @property
    def title(self) -> str:
        return say(Text("Import the inputs of “{name}”", name=self.scenario.name))

    def columns(self) -> list[list[str]]:
        described = [(resource.title, describe_columns(resource)) for resource in input_resources(self.scenario)]
        return [
            [str(_("Sheet")), *described[0][1][0]],
            *([title, *row] for title, rows in described for row in rows[1:]),
        ]

    def template(self) -> bytes:
        return write_xlsx(input_sheets(self.scenario))

    def run(self, upload: Upload, *, dry_run: bool) -> Outcome:
        counts = import_inputs(self.scenario, upload.content, dry_run=dry_run, decimal_mark=upload.decimal_mark)
        if not dry_run:
            self.model_admin.log_change(self.request, self.scenario, upload.name)
            jobs.enqueue(start_computing(self.scenario, user=self.user))
        headers = [say(text) for text in (Text("Table"), Text("Rows until now"), Text("Rows in the file"))]
        return Outcome(Text("Each table in the file replaces the scenario's."), True, headers, counts)
