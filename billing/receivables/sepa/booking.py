"""Books what became of debits and refunds. Whatever is booked already stays as it is."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.models import AccountSettings, Debit, DebitItem, Invoice, Mandate, Payment, Posting, Refund
from billing.models.sepa import OUTCOME, SepaEntry
from billing.receivables.ledger.adjusting import book_bank_fee, unreversed
from billing.receivables.ledger.money import Receipt
from billing.receivables.matching import offset_freed_credit, record_receipts
from billing.receivables.references import items_of_invoices
from billing.receivables.sepa.returns import SUSPENDING, reason_for
from core.db.bulk import attach, id_list, new_row, update_rows
from core.history import CHANGED, take_snapshots
from core.i18n import speaker
from core.money import ZERO
from core.text import Text

Entry = Debit | Refund
Evidence = SepaEntry.Evidence


@dataclass(frozen=True)
class Paid:
    entry: Entry
    day: date
    evidence: Evidence


@dataclass(frozen=True)
class Returned:
    entry: Entry
    day: date
    evidence: Evidence
    code: str = ""
    fee: Decimal = ZERO


def book_outcomes(operator_id: int, paid: Sequence[Paid], returned: Sequence[Returned], *, today: date) -> None:
    """The caller has locked the operator's ledger and then read the entries, each into one object."""
    outcomes: list[Paid | Returned] = [*paid, *returned]
    entries = list({id(each.entry): each.entry for each in outcomes}.values())
    if not entries:
        return
    debits, refunds = ([each for each in entries if isinstance(each, model)] for model in (Debit, Refund))
    for own in (debits, refunds):
        attach(own, "payment", "return_payment", "batch")
    # What has come back has gone out first, even if no statement says so yet.
    implied = [Paid(each.entry, min(each.day, _bank_day(each.entry)), Evidence.ASSUMED) for each in returned]
    _book_payments([*paid, *implied], today)
    _book_returns(returned, today)
    for own in (debits, refunds):
        update_rows(own, OUTCOME)
    DebitItem.objects.filter(debit__in=id_list(each.pk for each in debits)).update(is_under_way=False)
    _pass_on_fees(operator_id, returned, today)
    offset_freed_credit(today, [operator_id])


def forget_evidence(payment_ids: Sequence[int]) -> None:
    """For payments that stay when their statement's transaction is undone, so that it can be matched again."""
    unlinked = Payment.objects.filter(pk__in=id_list(payment_ids), bank_links=None)
    for model in (Debit, Refund):
        model._default_manager.filter(payment__in=unlinked).update(payment_evidence=Evidence.ASSUMED)
        model._default_manager.filter(return_payment__in=unlinked).update(return_evidence=Evidence.ASSUMED)


def _bank_day(entry: Entry) -> date:
    assert entry.batch
    return entry.batch.day


def _book_payments(paid: Sequence[Paid], today: date) -> None:
    new: dict[int, Paid] = {}
    for each in paid:
        is_new = not each.entry.payment_id and new.setdefault(id(each.entry), each) is each
        each.entry.payment_evidence = _evidence("" if is_new else each.entry.payment_evidence, each.evidence)
    items = _items_of([each.entry.pk for each in new.values() if isinstance(each.entry, Debit)])
    receipts = []
    for each in new.values():
        entry = each.entry
        reference = f"{entry.end_to_end_id} {entry.text}"
        if isinstance(entry, Debit):
            receipts.append(Receipt(_payment(entry, each.day, entry.amount, reference), items[entry.pk]))
        else:
            receipts.append(Receipt(_payment(entry, each.day, -entry.amount, reference), is_return=False))
    if receipts:
        record_receipts(receipts, today=today)
    for each, receipt in zip(new.values(), receipts, strict=True):
        each.entry.payment = receipt.payment


def _book_returns(returned: Sequence[Returned], today: date) -> None:
    new: dict[int, tuple[Entry, Receipt]] = {}
    explained = []
    attach([each.entry for each in returned], "payer", "operator")
    for each in returned:
        entry = each.entry
        is_new = not entry.return_payment_id and id(entry) not in new
        entry.return_evidence = _evidence("" if is_new else entry.return_evidence, each.evidence)
        if is_new or (each.code and not entry.return_code):
            entry.return_code = each.code
            explained.append(entry)
        if is_new:
            new[id(entry)] = entry, _return_of(entry, each.day)
    if new:
        record_receipts([receipt for _, receipt in new.values()], today=today)
    for entry, receipt in new.values():
        entry.return_payment = receipt.payment
    _suspend([each for each in explained if isinstance(each, Debit) and each.return_code in SUSPENDING])


def _return_of(entry: Entry, day: date) -> Receipt:
    """Its text is in the payer's language, whoever books it."""
    assert entry.payment
    reason = reason_for(entry.return_code)
    is_debit = isinstance(entry, Debit)
    text = speaker(entry.payer.language)(
        Text("Returned debit: {reason}", reason=reason)
        if is_debit
        else Text("Returned refund: {reason}", reason=reason)
    )
    amount = -entry.amount if is_debit else entry.amount
    payment = _payment(entry, max(day, entry.payment.day), amount, f"{entry.end_to_end_id} {text}")
    return (
        Receipt(payment, returns=entry.payment, is_return=True, text=text) if is_debit else Receipt(payment, text=text)
    )


def _evidence(known: str, new: Evidence) -> str:
    """A bare amount stands for an entry only once, so other evidence does not replace it."""
    return str(known if known == Evidence.SUM or (known and new == Evidence.ASSUMED) else new)


def _payment(entry: Entry, day: date, amount: Decimal, reference: str) -> Payment:
    parties = {"operator_id": entry.operator_id, "payer_id": entry.payer_id}
    return new_row(Payment, day=day, amount=amount, reference=reference, **parties)


def _items_of(debit_ids: Sequence[int]) -> dict[int, list[int]]:
    """The postings that each debit pays. Money for an invoice that was cancelled meanwhile goes to its replacement."""
    items = DebitItem.objects.filter(debit__in=id_list(debit_ids))
    rows = list(items.values_list("debit", "posting", "posting__invoice"))
    replaced = replacements_of([row[2] for row in rows if row[2]])
    found: dict[int, list[int]] = defaultdict(list)
    for debit_id, posting_id, invoice_id in rows:
        found[debit_id] += replaced.get(invoice_id, [posting_id])
    return defaultdict(list, {key: sorted(set(own)) for key, own in found.items()})


def replacements_of(invoice_ids: Sequence[int]) -> dict[int, Sequence[int]]:
    """For each that is cancelled, its own posting and those that have taken its place."""
    cancelled = Invoice.objects.filter(pk__in=id_list(invoice_ids), cancellation__isnull=False)
    return {key: named.items for key, named in items_of_invoices(cancelled.only("issuer", "recipient")).items()}


def _suspend(debits: Sequence[Debit]) -> None:
    """A mandate that has been given another bank account since is not to blame."""
    failed = {(each.mandate_id, each.iban): each for each in debits}
    active = Mandate.objects.filter(pk__in=id_list(key for key, _ in failed), state=Mandate.State.ACTIVE)
    mandates = [each for each in active if (each.pk, each.iban) in failed]
    for mandate in mandates:
        mandate.state = Mandate.State.SUSPENDED.value
        debit = failed[mandate.pk, mandate.iban]
        mandate.reason = speaker(debit.operator.language)(reason_for(debit.return_code))
    update_rows(mandates, ["state", "reason"])
    take_snapshots(Mandate, mandates, CHANGED)


def _pass_on_fees(operator_id: int, returned: Sequence[Returned], today: date) -> None:
    """A fee that a clerk has reversed is not booked again."""
    fees = {each.entry.return_payment_id: each.fee for each in returned if each.fee and isinstance(each.entry, Debit)}
    if not fees or not AccountSettings.of(operator_id).passes_on_bank_fees:
        return
    postings = unreversed(Posting.Kind.RETURN).filter(payment__in=id_list(filter(None, fees)))
    for posting in postings.exclude(sequels__kind=Posting.Kind.BANK_FEE).order_by("pk"):
        book_bank_fee(posting, fees[posting.payment_id], today=today)
