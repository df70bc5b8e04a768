"""The worklist, and a transaction's page."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed, HttpResponseRedirect, JsonResponse
from django.template.loader import render_to_string
from django.urls import URLPattern
from django.utils import timezone
from django.utils.html import format_html
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _

from billing.admin.bank_parts import MOST_PARTS, find_items, part_forms
from billing.models import Account, BankTransaction, Payment
from billing.receivables.bank import jobs, worklist
from billing.receivables.bank.booking import unassigned
from billing.receivables.bank.suggestions import Suggestions, suggest
from core.admin.base import ReadOnlyAdmin, refusals_as_messages
from core.admin.display import EMPTY, Panel, admin_url, badge, record_link, record_url, wrapped
from core.admin.pages import RecordPages
from core.i18n import say, say_euros
from core.models import Job
from core.text import Text

State, Cause = BankTransaction.State, BankTransaction.Cause
DOUBTS = (Cause.REPEAT, Cause.ENTERED, Cause.ENTERED_SEPA)
COLOURS = {State.NEW: "info", State.WAITING: "warning", State.BOOKED: "success"}
DECIDE = ("billing.change_banktransaction", "billing.add_payment")
UNDO = ("billing.change_banktransaction", "billing.delete_payment")
PAYMENTS_SHOWN, SUGGESTED_IN_THE_LIST, PARTS_AT_FIRST = 200, 3, 4
AMOUNT = re.compile(r"-?([0-9][0-9.,]{0,11})[.,]([0-9]{2})")
IN_THE_BACKGROUND = Text("This is being done in the background. Open the list again in a moment.")


class StateFilter(admin.SimpleListFilter):
    """The list opens as the worklist. A search goes through all."""

    title = _("state")
    parameter_name = "shown"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [*((state.value, say(state)) for state in State), ("all", str(_("All")))]

    def value(self) -> str:
        return super().value() or ("all" if self.request.GET.get("q") else State.WAITING.value)

    def choices(self, changelist: Any) -> Iterator[Any]:
        return iter(list(super().choices(changelist))[1:])

    def queryset(self, request: HttpRequest, queryset: QuerySet[BankTransaction]) -> QuerySet[BankTransaction]:
        return queryset if self.value() == "all" else queryset.filter(state=self.value())


@admin.register(BankTransaction)
class BankTransactionAdmin(RecordPages, ReadOnlyAdmin):
    list_display = ("day", "amount", "what", "decision")
    list_filter = (StateFilter, "cause", ("operator", admin.RelatedOnlyFieldListFilter))
    list_before_template = "admin/billing/bank/decisions.html"
    show_full_result_count = False
    search_fields = ("text", "name", "iban", "bank_id", "end_to_end_id")
    actions = ("match_again", "ignore", "undo")

    def get_urls(self) -> list[URLPattern]:
        return [*self.record_pages("decide", "assign", "items", "undo"), *super().get_urls()]

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        found, has_duplicates = super().get_search_results(request, queryset, search_term)
        if amount := AMOUNT.fullmatch(search_term.strip()):
            euros = Decimal(f"{re.sub('[.,]', '', amount[1])}.{amount[2]}")
            found |= queryset.filter(amount__in=(euros, -euros))
        return found, has_duplicates

    def has_decide_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perms(DECIDE)

    def has_undo_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perms(UNDO)

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        listing = super().get_changelist_instance(request)
        rows = list(listing.result_list) if request.method == "GET" else []
        found = suggest([row for row in rows if row.state == State.WAITING]) if self._may_see_payers(request) else {}
        for row in rows:
            row.choices = self._choices(request, row, found.get(row.pk), SUGGESTED_IN_THE_LIST)
        return listing

    def _may_see_payers(self, request: HttpRequest) -> bool:
        return self.may(request, "view", Payment)

    @admin.display(description=_("text"))
    def what(self, row: BankTransaction) -> str:
        text = row.text if len(row.text) <= 200 else f"{row.text[:200]}…"
        return format_html('<div class="bank-text"><strong>{}</strong> {} {}</div>', row.name, row.return_code, text)

    @admin.display(description=_("assignment"))
    def decision(self, row: BankTransaction) -> str:
        return vars(row).get("choices") or _state(row)

    def _choices(self, request: HttpRequest, row: BankTransaction, found: Suggestions | None, most: int | None) -> str:
        if row.state != State.WAITING:
            return ""
        is_doubted = row.cause in DOUBTS
        context = {
            "row": row,
            "cause": say(Cause(row.cause)) if row.cause else "",
            "may_decide": self.has_decide_permission(request),
            "may_be_new": is_doubted,
            "may_link": row.cause != Cause.ENTERED_SEPA,
            "may_book": row.cause != Cause.FUTURE,
            "entered": found.entered[:most] if found else [],
            # One click must not book what may be booked already.
            "payers": [(each, ", ".join(map(say, each.signs))) for each in found.payers[:most]]
            if found and not is_doubted
            else [],
        }
        return render_to_string("admin/billing/bank/choices.html", context)

    @admin.action(description=_("Match again"), permissions=["decide"])
    def match_again(self, request: HttpRequest, queryset: QuerySet[BankTransaction]) -> None:
        waiting = BankTransaction.objects.filter(state=State.WAITING)
        with refusals_as_messages(request):
            before = waiting.count()
            started = jobs.match_again(queryset, today=timezone.localdate())
            _tell(request, started, Text("Booked now: {count}.", count=max(before - waiting.count(), 0)))

    @admin.action(description=_("Ignore"), permissions=["decide"])
    def ignore(self, request: HttpRequest, queryset: QuerySet[BankTransaction]) -> None:
        _tell(request, [], Text("Ignored: {count}.", count=worklist.ignore(queryset)))

    @admin.action(description=_("Undo, and put back on the worklist"), permissions=["undo"])
    def undo(self, request: HttpRequest, queryset: QuerySet[BankTransaction]) -> None:
        with refusals_as_messages(request):
            count = queryset.filter(state__in=(State.BOOKED, State.IGNORED)).count()
            started = jobs.undo(queryset, today=timezone.localdate())
            _tell(request, started, Text("Back on the worklist: {count}.", count=count))

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        row = self.record_or_404(request, object_id)
        may_see, has_payments = self._may_see_payers(request), row.links.exists()
        found = suggest([row])[row.pk] if row.state == State.WAITING and may_see else None
        is_matchable = row.state == State.WAITING and not has_payments and row.cause not in DOUBTS
        panels = [_payments(row)] if has_payments and may_see else []
        return self.record_page(
            request,
            row,
            "admin/billing/bank/record.html",
            facts=_facts(row),
            choices=self._choices(request, row, found, None),
            may_match=is_matchable and self.has_decide_permission(request),
            may_undo=(has_payments or row.state == State.IGNORED) and self.has_undo_permission(request),
            panels=[*panels, _twin(row.twin)] if row.twin else panels,
        )

    def _require_all(self, request: HttpRequest, permissions: Sequence[str]) -> None:
        for permission in permissions:
            self.require(request, permission)

    def decide_view(self, request: HttpRequest, row: BankTransaction) -> HttpResponse:
        self._require_all(request, DECIDE)
        if request.method != "POST":
            return HttpResponseNotAllowed(["POST"])
        choice, key = request.POST.get("choice", "").partition(" ")[::2]
        today, pk = timezone.localdate(), int(key) if key.isdecimal() and len(key) < 19 else 0
        decisions: dict[str, Callable[[], object]] = {
            "payer": lambda: worklist.accept_payer(row, pk, today=today),
            "payment": lambda: worklist.accept_payment(row, pk),
            "new": lambda: worklist.match_as_new(row, today=today),
            "ignore": lambda: worklist.ignore(BankTransaction.objects.filter(pk=row.pk)),
        }
        if choice in decisions:
            with refusals_as_messages(request):
                decisions[choice]()
                row.refresh_from_db()
                messages.success(request, format_html("{}: {}", record_link(row), say(State(row.state))))
        back = request.POST.get("back", "")
        return HttpResponseRedirect(back if url_has_allowed_host_and_scheme(back, None) else admin_url(self.model))

    def assign_view(self, request: HttpRequest, row: BankTransaction) -> HttpResponse:
        self._require_all(request, DECIDE)
        if row.state != State.WAITING:
            messages.error(request, say(worklist.NOT_WAITING))
            return HttpResponseRedirect(record_url(row))
        data, rest = request.POST.copy() if request.method == "POST" else None, unassigned(row)
        if data is not None and "more" in data:
            count = part_forms(row, data, 0).total_form_count()
            data["form-TOTAL_FORMS"] = str(min(count + PARTS_AT_FIRST, MOST_PARTS))
        formset = part_forms(row, data, PARTS_AT_FIRST)
        if data is not None and "more" not in data and formset.is_valid():
            with refusals_as_messages(request):
                worklist.assign(row, formset.parts(rest), today=timezone.localdate())
                messages.success(request, format_html("{}: {}", record_link(row), say(State.BOOKED)))
                return HttpResponseRedirect(admin_url(self.model))
        context = {"facts": _facts(row), "formset": formset, "rest": say_euros(rest), "back": admin_url(self.model)}
        return self.record_page(
            request, row, "admin/billing/bank/assign.html", media=self.media + formset.media, **context
        )

    def items_view(self, request: HttpRequest, row: BankTransaction) -> JsonResponse:
        self._require_all(request, DECIDE)
        return find_items(row, request.GET.get("term", ""))

    def undo_view(self, request: HttpRequest, row: BankTransaction) -> HttpResponse:
        self._require_all(request, UNDO)

        def perform() -> str:
            started = jobs.undo(BankTransaction.objects.filter(pk=row.pk), today=timezone.localdate())
            return say(IN_THE_BACKGROUND if started else Text("The transaction is back on the worklist."))

        text = _("Its payments are reversed, and their items are open again. A payment that was entered by hand stays.")
        return self.confirm(request, row, title=_("Undo, and put back on the worklist"), text=text, perform=perform)


def _tell(request: HttpRequest, started: Sequence[Job], result: Text) -> None:
    messages.success(request, say(IN_THE_BACKGROUND if started else result))


def _state(row: BankTransaction) -> str:
    return badge(State(row.state), COLOURS.get(State(row.state), ""))


def _facts(row: BankTransaction) -> list[tuple[object, object]]:
    texts = ("name", "iban", "text", "end_to_end_id", "mandate_id", "bank_id", "batch_count", "return_code")
    values = {
        "day": say(row.day),
        "amount": say(row.amount),
        "fee": row.fee and say(row.fee),
        **{name: getattr(row, name) for name in texts},
        "operator": row.operator.name,
        "statement": record_link(row.statement),
        "state": _state(row),
        "decided_by": row.state != State.WAITING and row.decided_by,
    }
    return [(getattr(BankTransaction, name).field.verbose_name, value) for name, value in values.items() if value]


def _payments(row: BankTransaction) -> Panel:
    links = row.links.select_related("payment__payer")
    rows = [
        (
            record_link(each.payment, each.payment.day),
            record_link(Account(pk=each.payment.payer_id), each.payment.payer.name) if each.payment.payer else EMPTY,
            _("Entered already") if each.was_entered else "",
            say_euros(each.payment.amount),
        )
        for each in links[:PAYMENTS_SHOWN]
    ]
    count = links.count()
    note = say(Text("The first {shown} of {count}.", shown=len(rows), count=count)) if count > len(rows) else ""
    return Panel(_("payments received"), (_("day"), _("payer"), "", _("amount")), rows, note=note, figures_from=3)


def _twin(twin: BankTransaction) -> Panel:
    cells = (record_link(twin), wrapped(twin.text), record_link(twin.statement), _state(twin))
    return Panel(_("It resembles"), (_("bank transaction"), _("text"), _("bank statement"), _("state")), [cells])
