"""Adds the tab “Effect” to a tariff version."""

from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminTextInputWidget

from billing.effects.report import EffectReport
from billing.effects.rerating import chosen_days, latest_job, proposed_days, start_rerating
from core.admin.base import refusals_as_messages
from core.admin.display import record_url
from core.admin.forms import DayField
from core.admin.progress import job_view, progress_response
from core.i18n import say
from core.models import Job
from core.models.jobs import JobState
from core.text import Text
from core.web.downloads import xlsx_download
from tariffs.admin.tabs import Tab
from tariffs.admin.versions import TariffVersionAdmin
from tariffs.models import TariffVersion
from tariffs.publishing import revision_of

MAY_START = ("tariffs.change_tariffversion", "tariffs.publish_tariffversion")


class DaysForm(forms.Form):
    first_day = DayField(label=_("invoices ending from"), widget=UnfoldAdminTextInputWidget)
    last_day = DayField(label=_("last day"), widget=UnfoldAdminTextInputWidget)


def effect_page(admin: Any, request: Any, version: TariffVersion) -> HttpResponse:
    may_start, job = any(map(request.user.has_perm, MAY_START)), latest_job(version)
    if request.method == "POST":
        if not may_start:
            raise PermissionDenied
        if (form := DaysForm(request.POST)).is_valid():
            with refusals_as_messages(request):
                start_rerating(version, user=request.user, **form.cleaned_data)
                return HttpResponseRedirect(request.path)
    else:
        days = chosen_days(job.arguments["days"]) if job else proposed_days(version)
        form = DaysForm(initial={"first_day": say(days.start), "last_day": say(days.last_day)} if days else None)
    report = _report(request, job)
    is_stale = job and version.is_draft and job.arguments["revision"] != revision_of(version)
    return admin.desk_page(
        request,
        version,
        "admin/tariffs/effect.html",
        form=form if may_start and version.is_draft else None,
        job=job_view(job, record_url(version, "effect_progress")),
        hint=_("The draft has changed since this was worked out.") if is_stale else "",
        scope=_scope(version, job) if job and report else "",
        export_url=record_url(version, "effect_export"),
        panels=list(report.panels()) if report else [],
    )


def export_effect(admin: Any, request: HttpRequest, version: TariffVersion) -> Any:
    if not (report := _report(request, latest_job(version))):
        raise Http404
    return xlsx_download(f"{_('Effect')} {version.code}", {str(_("Effect")): report.sheet()})


def _report(request: HttpRequest, job: Job | None) -> EffectReport | None:
    """Only once every step is done, since a part of the sums would mislead."""
    if job is None or job.progress().state is not JobState.DONE:
        return None
    return EffectReport(job, names_customers=request.user.has_perm("billing.view_contract"))


def _scope(version: TariffVersion, job: Job) -> str:
    days = chosen_days(job.arguments["days"])
    manner = (
        Text("The draft holds on its own days only.")
        if days & version.period
        else Text("The draft's rates are laid over those days.")
    )
    return say(
        Text(
            "Invoices ending within {days}, worked out on {time}. {manner}",
            days=days,
            time=job.started_at,
            manner=manner,
        )
    )


TariffVersionAdmin.tabs.append(Tab("effect", _("Effect"), effect_page))
TariffVersionAdmin.other_pages += [
    Tab("effect_export", "", export_effect),
    Tab("effect_progress", "", lambda admin, request, version: progress_response(latest_job(version))),
]
