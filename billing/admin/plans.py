from datetime import timedelta
from functools import partial
from typing import Any

from django.contrib import admin, messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path, reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.admin.dunning_forms import PlanForm, ReasonForm, box_name, id_in_query
from billing.admin.reminder_runs import account_link, cut_note
from billing.models import Account, AccountSettings, InstalmentPlan
from billing.receivables.dunning import plans
from billing.receivables.dunning.printing import letter_pdf
from core.admin.base import ReadOnlyAdmin
from core.admin.display import EMPTY, Panel, admin_url, badge, link, record_link, record_url, right_aligned
from core.admin.pages import RecordPages
from core.i18n import say, say_euros
from core.money import ZERO
from core.periods import add_months
from core.refusals import Refusal
from core.text import Text
from core.web.downloads import download
from tariffs.models import Operator

MOST_OFFERED = 100
STATES = {
    "arrears": (_("In arrears"), plans.IN_ARREARS),
    "running": (_("In effect"), plans.RUNNING),
    "paid": (_("Paid off"), Q(ended_on=None, still_open=0)),
    "ended": (_("Ended"), Q(ended_on__isnull=False)),
}


def plan_state(plan: Any) -> str:
    """It needs `plans.with_figures`."""
    if plan.ended_on:
        return badge(_("Ended"))
    if plan.arrears:
        return badge(_("In arrears"), "danger")
    return badge(_("In effect"), "info") if plan.still_open else badge(_("Paid off"), "success")


class StateFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [(code, label) for code, (label, _condition) in STATES.items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(STATES[value][1]) if (value := self.value() or "") in STATES else queryset


@admin.register(InstalmentPlan)
class InstalmentPlanAdmin(RecordPages, ReadOnlyAdmin):
    list_display = ("__str__", "recipient", "issuer", "day", "amount", "figure_open", "figure_arrears", "state")
    list_filter = (StateFilter,)
    search_fields = ("recipient__name", "recipient__code", "items__number")
    actions = ("end",)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.add_instalmentplan")

    def has_end_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.change_instalmentplan")

    def get_queryset(self, request: HttpRequest) -> QuerySet[InstalmentPlan]:
        return plans.with_figures(InstalmentPlan.objects.select_related("recipient", "issuer"), timezone.localdate())

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.agree_view)
        agree = path("agree/<int:operator_id>/<int:payer_id>/", view, name="billing_instalmentplan_agree")
        return [agree, *self.record_pages("pdf", "end"), *super().get_urls()]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        stated = [name for name in ("reason", "ended_on", "end_reason") if getattr(obj, name, None)]
        return ("state", "account", "issuer", "day", "amount", *stated)

    get_readonly_fields = get_fields

    @admin.display(description=_("payer"))
    def account(self, plan: InstalmentPlan) -> str:
        return account_link(plan.recipient_id, str(plan.recipient))

    @admin.display(description=_("open"), ordering="still_open")
    def figure_open(self, plan: Any) -> str:
        return right_aligned(say_euros(plan.still_open))

    @admin.display(description=_("In arrears"), ordering="arrears")
    def figure_arrears(self, plan: Any) -> str:
        return right_aligned(say_euros(plan.arrears) if plan.arrears and not plan.ended_on else EMPTY)

    @admin.display(description=_("state"))
    def state(self, plan: InstalmentPlan) -> str:
        return plan_state(plan)

    def get_panels(self, request: HttpRequest, record: Any) -> list[Panel]:
        unpaid, figures = plans.unpaid_instalments(record), []
        arrears = ZERO if record.ended_on else record.arrears
        for each, left in unpaid:
            figures.append((each.amount, each.amount - left, left, min(left, arrears)))
            arrears -= min(left, arrears)
        days = [
            say(
                Text("{day}, added for {item}", day=each.due_date, item=str(each.raised_by))
                if each.raised_by
                else each.due_date
            )
            for each, _left in unpaid
        ]
        totals = [sum(column, ZERO) for column in zip(*figures, strict=True)]
        rows = [(day, *map(say_euros, row)) for day, row in zip([*days, _("Total")], [*figures, totals], strict=True)]
        links = [link(record_url(record, "pdf"), _("Download PDF"))]
        if record.still_open and not record.ended_on and self.has_end_permission(request):
            links.append(link(record_url(record, "end"), _("End the plan")))
        headers = (_("due date"), _("Monthly instalment"), _("Settled"), _("open"), _("In arrears"))
        items = [
            (record_link(each), say(each.due_date), say_euros(each.open_amount))
            for each in record.items.order_by("due_date", "pk")
        ]
        return [
            Panel(_("Instalments"), headers, rows, links, figures_from=1, has_total=True),
            Panel(_("open items"), (_("open item"), _("due date"), _("open")), items, figures_from=2),
        ]

    def pdf_view(self, request: HttpRequest, plan: InstalmentPlan) -> HttpResponseBase:
        return download(f"{plan}.pdf", letter_pdf(plan))

    def add_view(self, request: Any, *args: Any, **options: Any) -> HttpResponse:
        self.require(request, "billing.add_instalmentplan")
        if all(account := [id_in_query(request, name) for name in ("operator", "payer")]):
            return HttpResponseRedirect(reverse("admin:billing_instalmentplan_agree", args=account))
        messages.info(request, _("Open the payer's account, and agree the plan there."))
        return HttpResponseRedirect(admin_url(Account))

    def agree_view(self, request: HttpRequest, operator_id: int, payer_id: int) -> HttpResponse:
        self.require(request, "billing.add_instalmentplan")
        operator, payer = get_object_or_404(Operator, pk=operator_id), get_object_or_404(Account, pk=payer_id)
        today, key = timezone.localdate(), (operator_id, payer_id)
        found = plans.plannable_items(key, today)
        if not (items := list(found[:MOST_OFFERED])):
            messages.warning(request, _("All that is open here is on a plan already, disputed or being collected."))
            return HttpResponseRedirect(record_url(payer))

        def preview(**terms: Any) -> list[Panel]:
            proposal = plans.propose_plan(key, today=today, **terms)
            rows = [(say(each.due_date), say_euros(each.amount)) for each in proposal.instalments]
            rows.append((say(_("Total")), say_euros(sum((each.amount for each in proposal.instalments), ZERO))))
            debit = proposal.debit
            note = say(Text("They are collected under the mandate {mandate}.", mandate=debit.mandate)) if debit else ""
            return [
                Panel(
                    _("Preview"),
                    (_("due date"), _("Monthly instalment")),
                    rows,
                    note=note,
                    figures_from=1,
                    has_total=True,
                )
            ]

        def perform(**terms: Any) -> HttpResponse:
            plan = plans.agree_plan(key, today=today, **terms)
            is_mailed = _("The plan is agreed, and its letter goes by e-mail.")
            messages.success(request, is_mailed if payer.gets_email else _("The plan is agreed. Post its letter."))
            return HttpResponseRedirect(record_url(plan))

        first_day = add_months((today + timedelta(days=AccountSettings.of(operator_id).notice_days)).replace(day=1), 1)
        text = Text(
            "{payer} pays the ticked items to {operator} in monthly instalments, and is not reminded of them.",
            payer=payer.name,
            operator=operator.name,
        )
        return self.confirm_preview(
            request,
            payer,
            form_class=partial(PlanForm, items),
            initial={"count": plans.ENTITLED_MONTHLY, "first_day": say(first_day)}
            | dict.fromkeys(map(box_name, items), "on"),
            preview=preview,
            perform=perform,
            title=_("Agree an instalment plan"),
            text=f"{say(text)} {cut_note(len(items), found.count())}",
        )

    @admin.action(description=_("End them now"), permissions=["end"])
    def end(self, request: HttpRequest, chosen: QuerySet[InstalmentPlan], plan: Any = None) -> HttpResponse:
        form = ReasonForm(request)

        def perform() -> str:
            if not (count := plans.end_plans(chosen, reason=form.cleaned_data["reason"], today=timezone.localdate())):
                raise Refusal(Text("Nothing was changed: only a plan that is in effect can be ended."))
            return say(Text("Instalment plans that were ended: {count}.", count=count))

        text = _("All that is left becomes due, and is reminded of from the first stage on. This cannot be undone.")
        title = _("End the plan") if plan else say(Text("End {count} plans", count=chosen.count()))
        return self.confirm(request, plan, title=title, text=text, form=form, perform=perform, danger=True)

    def end_view(self, request: HttpRequest, plan: InstalmentPlan) -> HttpResponse:
        self.require(request, "billing.change_instalmentplan")
        return self.end(request, InstalmentPlan.objects.filter(pk=plan.pk), plan)
