from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminSelectWidget

from core import jobs
from core.admin.base import ModelAdmin, refusals_as_messages
from core.admin.display import admin_url, link, record_link, record_url
from core.admin.pages import RecordPages
from core.admin.progress import job_view, progress_response
from core.clock import Commodity
from core.i18n import say
from core.text import Text
from core.web.downloads import xlsx_download
from settlements.admin.inputs import INLINES, InputUploadPage
from settlements.cascade.results import Outcome
from settlements.models import Scenario
from settlements.scenarios.adoption import adopt
from settlements.scenarios.comparison import comparison
from settlements.scenarios.computing import latest_job, result_of, start_computing
from settlements.scenarios.diagram import diagrams
from settlements.scenarios.inputs import INPUT_TABLES
from settlements.scenarios.workbook import result_sheets
from settlements.tables import as_panel
from tariffs.models import OrdainedPayment, TariffVersion

PAGES = ("result", "progress", "compute", "upload", "export", "adopt")
ADOPT_PERMISSIONS = ("tariffs.add_tariffversion", "tariffs.add_ordainedpayment", "tariffs.delete_ordainedpayment")


class AdoptForm(forms.Form):
    draft = forms.ModelChoiceField(
        TariffVersion.objects.none(), required=False, label=_("Draft version"), widget=UnfoldAdminSelectWidget
    )

    def __init__(self, data: Any, scenario: Scenario) -> None:
        super().__init__(data)
        field: Any = self.fields["draft"]
        field.empty_label = say(Text("A new draft for {year}", year=scenario.year))
        drafts = TariffVersion.objects.filter(status="draft", ordinance__commodity=scenario.commodity)
        field.queryset = drafts.filter(first_day__year__lte=scenario.year, last_day__year__gte=scenario.year)


@admin.register(Scenario)
class ScenarioAdmin(RecordPages, ModelAdmin):
    list_display = ("title", "year", "version", "inputs_invented")
    list_display_links = None
    list_select_related = ("version",)
    list_filter = ("version__ordinance__commodity", "year")
    search_fields = ("name", "note")
    fields = ("name", "year", "version", "load_percent", "inputs_invented", "note")

    @admin.display(description=_("name"), ordering="name")
    def title(self, scenario: Scenario) -> str:
        return link(record_url(scenario, "result"), scenario.name)

    def get_fields(self, request: HttpRequest, obj: Scenario | None = None) -> Any:
        is_gas = obj and obj.commodity is Commodity.GAS
        return [name for name in self.fields if not (is_gas and name == "load_percent")]

    def get_inlines(self, request: HttpRequest, obj: Scenario | None = None) -> list[Any]:
        return [INLINES[model] for model in INPUT_TABLES[obj.commodity]] if obj else []

    def get_urls(self) -> list[URLPattern]:
        return [*self.record_pages(*PAGES), *super().get_urls()]

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        if change:
            jobs.enqueue(start_computing(form.instance, user=request.user))

    def response_post_save_add(self, request: HttpRequest, obj: Scenario) -> HttpResponseRedirect:
        return HttpResponseRedirect(record_url(obj, "result"))

    response_post_save_change = response_post_save_add

    def result_view(self, request: HttpRequest, scenario: Scenario) -> HttpResponse:
        result = result_of(scenario)
        outcome = result.outcome if result else Outcome()
        compared = comparison(scenario, outcome.flows) if outcome.tables else []
        return self.record_page(
            request,
            scenario,
            "admin/settlements/scenario/result.html",
            job=job_view(latest_job(scenario), record_url(scenario, "progress")),
            result=result,
            error=result and say(result.error),
            is_usable=bool(result and result.is_current and not result.error),
            version=record_link(scenario.version),
            diagrams=diagrams(outcome.flows),
            panels=[as_panel(table) for table in (*compared, *outcome.tables)],
            may_change=self.has_change_permission(request, scenario),
            may_adopt=request.user.has_perms(ADOPT_PERMISSIONS),
            urls={page: record_url(scenario, page) for page in (*PAGES, "change")},
        )

    def progress_view(self, request: HttpRequest, scenario: Scenario) -> HttpResponse:
        return progress_response(latest_job(scenario))

    def compute_view(self, request: Any, scenario: Scenario) -> HttpResponse:
        self._require_change(request, scenario)
        if request.method == "POST":
            jobs.enqueue(start_computing(scenario, user=request.user))
        return HttpResponseRedirect(record_url(scenario, "result"))

    def upload_view(self, request: HttpRequest, scenario: Scenario) -> HttpResponse:
        self._require_change(request, scenario)
        return InputUploadPage(self, request, scenario).respond()

    def export_view(self, request: HttpRequest, scenario: Scenario) -> HttpResponseBase:
        with refusals_as_messages(request):
            return xlsx_download(scenario.name, result_sheets(scenario))
        return HttpResponseRedirect(record_url(scenario, "result"))

    def adopt_view(self, request: HttpRequest, scenario: Scenario) -> HttpResponse:
        if not request.user.has_perms(ADOPT_PERMISSIONS):
            raise PermissionDenied
        form = AdoptForm(request.POST if request.method == "POST" else None, scenario)

        def perform() -> HttpResponse:
            draft = adopt(scenario, form.cleaned_data["draft"])
            done = say(
                Text("The payments of “{name}” are copied into {version}.", name=scenario.name, version=draft.name)
            )
            self.log_change(request, draft, done)
            self.message_user(request, done)
            return HttpResponseRedirect(admin_url(OrdainedPayment, version__id__exact=draft.pk))

        text = _(
            "They replace the draft's payments of the same kinds and areas. A new draft starts with a copy of the"
            " existing rates. Nothing is billed until the version is published."
        )
        return self.confirm(
            request, scenario, title=_("Copy into a draft version"), text=text, form=form, perform=perform
        )

    def _require_change(self, request: HttpRequest, scenario: Scenario) -> None:
        if not self.has_change_permission(request, scenario):
            raise PermissionDenied
