from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

from django import forms
from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminSelectWidget

from billing.models import BankPayment, BankStatement, BankTransaction, Posting
from billing.receivables.bank.formats import LIMITS, read_statements
from billing.receivables.bank.importing import Result, queue_matching, results_of, rolled_back, summarise
from billing.receivables.bank.jobs import start_matching
from billing.receivables.bank.matching import match_next
from billing.receivables.bank.storing import store_statements
from core.admin.display import admin_url, badge, right_aligned, wrapped
from core.admin_uploads import PREVIEW_ROWS, Outcome, Upload, UploadForm, UploadPage
from core.db.bulk import id_list
from core.grouping import grouped
from core.i18n import say, say_euros
from core.tables import InvalidFile
from core.text import Text
from metering.models import MeteringPoint
from tariffs.models import Operator

State = BankTransaction.State
#: A request reads and stores so many in a few seconds. The command takes more.
MOST_TRANSACTIONS, MOST_STATEMENTS = 20_000, 400


def _operators() -> list[tuple[str, str]]:
    """Most of the shipped operators bill nothing here."""
    in_use = Exists(MeteringPoint.objects.filter(operator=OuterRef("pk")))
    in_use |= Exists(Posting.objects.filter(operator=OuterRef("pk")))  # type: ignore[assignment]
    return [("", str(_("Tell from the account's IBAN"))), *Operator.objects.filter(in_use).values_list("code", "name")]


class StatementForm(UploadForm):
    operator = forms.ChoiceField(
        label=_("Operator"), required=False, choices=_operators, widget=UnfoldAdminSelectWidget
    )
    field_order = ("import_file", "operator")


class StatementUploadPage(UploadPage):
    limits = replace(LIMITS, rows=MOST_TRANSACTIONS)
    form_class = StatementForm
    has_template = False
    introduction = _(
        "Choose a camt file, a ZIP of camt files, or your bank's CSV or Excel download as it is."
        " You will see a preview first. What is known already is not stored again."
    )
    columns_hint = _("For CSV and Excel. Other columns are passed over. Raiffeisen's and BAWAG's files need no header.")

    @property
    def back(self) -> str:
        return admin_url(BankStatement)

    def columns(self) -> list[list[str]]:
        yes = say(Text("yes"))
        return [
            [say(Text("Column")), say(Text("Required")), say(Text("Content"))],
            ["Buchungsdatum, Valutadatum", yes, str(_("The booking day, or else the value day."))],
            ["Betrag; Soll, Haben", yes, str(_("In EUR. Money out is negative, or has its own column."))],
            ["Verwendungszweck, Zahlungsreferenz, Buchungstext", "", str(_("All texts are searched for numbers."))],
            ["Partnername, Partner IBAN, Buchungsreferenz", "", str(_("They tell equal payments apart."))],
        ]

    def run(self, upload: Upload, *, dry_run: bool) -> Outcome:
        read, today = read_statements(upload.content, decimal_mark=upload.decimal_mark), timezone.localdate()
        if sum(len(each.transactions) for each in read) > MOST_TRANSACTIONS or len(read) > MOST_STATEMENTS:
            reason = Text(
                "This page takes {rows} transactions in {count} bank statements. Split the file, or use `import_bank`.",
                rows=MOST_TRANSACTIONS,
                count=MOST_STATEMENTS,
            )
            raise InvalidFile.because(reason)
        operator = Operator.objects.filter(code=upload.choices.get("operator", "")).first()
        block: AbstractContextManager[Any] = rolled_back() if dry_run else transaction.atomic()
        with block:
            stored = store_statements(read, upload.name, operator)
            operator_ids = queue_matching(stored, today=today)
            if dry_run:
                for operator_id in operator_ids:
                    match_next(operator_id, today=today)
            else:
                start_matching(operator_ids, today=today)
            return _outcome(results_of(stored), is_preview=dry_run)


def _outcome(results: Sequence[Result], *, is_preview: bool) -> Outcome:
    """Those that will wait stand first, so that a shortened preview shows them."""
    order = {State.WAITING: 0, State.BOOKED: 1, State.NEW: 2}
    rows = [row for each in results for row in each.stored.rows]
    shown = sorted(rows, key=lambda row: order.get(State(row.state), 3) if row.pk else 3)[: PREVIEW_ROWS + 1]
    links = BankPayment.objects.filter(transaction__in=id_list(row.pk for row in shown if row.pk))
    payers = grouped(links.values_list("transaction", "payment__payer__name", "was_entered"), lambda row: row[0])
    titles = (_("booked on"), _("amount"), _("name"), _("text"), _("result"), _("payer, or why it waits"))
    return Outcome(
        summary=summarise(results, is_preview=is_preview),
        changes_anything=any(each.stored.is_new for each in results),
        headers=[capfirst(str(title)) or "" for title in titles],
        rows=[
            (
                say(row.day),
                right_aligned(say_euros(row.amount)),
                wrapped(row.name),
                wrapped(row.text[:200]),
                *_fate(row, payers[row.pk]),
            )
            for row in shown
        ],
        warnings=list(dict.fromkeys(warning for each in results for warning in each.warnings)),
    )


def _fate(row: BankTransaction, payers: Sequence[tuple[int, str | None, bool]]) -> tuple[str, str]:
    if not row.pk or row.state == State.BROKEN_DOWN:
        return badge(Text("Known already")), ""
    if row.state == State.WAITING:
        return badge(Text("Will wait"), "warning"), wrapped(BankTransaction.Cause(row.cause))
    if row.state == State.NEW:
        return badge(Text("New"), "info"), wrapped(Text("It is matched after the import."))
    names = list(dict.fromkeys(name for _, name, _ in payers if name))
    who = wrapped(Text("{count} payers", count=len(names)) if len(names) > 2 else ", ".join(names))
    if payers and all(was_entered for *_, was_entered in payers):
        return badge(Text("Entered already"), "info"), who
    return badge(Text("Will be booked"), "success"), who
