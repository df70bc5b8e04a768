"""Books invoices as they are issued, and notes on each what its payer really owes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from billing.invoices.numbering import give_numbers, store_issued
from billing.models import Clearing, Deduction, Invoice, Posting
from billing.models.ledger import OPEN, AccountKey
from billing.models.printed import PaymentTerms
from billing.receivables.announcing import announce_debits
from billing.receivables.ledger.account import MONEY_OUT, age, open_sum
from billing.receivables.ledger.adjusting import recover, release, unreversed
from billing.receivables.ledger.balances import open_by_account
from billing.receivables.ledger.book import Kind, Ledger, open_ledger
from billing.receivables.ledger.succession import Joined, hand_on
from core.db.bulk import id_list, update_rows
from core.grouping import grouped
from core.money import ZERO

#: Cancelled invoices, and drafts that take their place. One that stands in several is served in their order.
Replacement = tuple[Sequence[Invoice], Sequence[Invoice]]


@dataclass
class _Entry:
    invoice: Invoice
    posting: Posting
    #: What money on the cancelled invoices settles of it.
    paid: Decimal = ZERO
    #: The debts that are asked for together with it.
    related: list[Posting] = field(default_factory=list)

    @property
    def asked(self) -> Decimal:
        return self.posting.open_amount + open_sum(self.related)


def issue_invoices(drafts: Sequence[Invoice], today: date, replacements: Sequence[Replacement] = ()) -> None:
    """Call it late in a transaction, since the issuers' accounts and series stay locked until that ends."""
    if not drafts:
        return
    with open_ledger((draft.issuer_id for draft in drafts), today) as ledger:
        give_numbers(drafts, today)
        cancelled = ledger.read(
            Posting.objects.filter(invoice__in=id_list(each.cancels_id for each in drafts if each.cancels_id))
        )
        owed = {each.pk: each.open_amount for each in cancelled}
        freed = release(ledger, cancelled, today)
        originals = {each.invoice_id: each for each in cancelled}
        entries = {draft.pk: _Entry(draft, _post(ledger, draft, originals.get(draft.cancels_id))) for draft in drafts}
        ledger.read_accounts(entry.posting.account for entry in entries.values())
        for old, new in replacements:
            own = [each for invoice in old for each in freed[originals[invoice.pk].pk]]
            _carry_over(ledger, own, [entries[draft.pk] for draft in new])
        _take_up_waiting_money(ledger, [entry for entry in entries.values() if entry.posting.open_amount > 0])
        _settle_part_payments(ledger, entries)
        successions = [
            (originals[one.pk], entries[other.pk].posting) for old, new in replacements for one in old for other in new
        ]
        joined = hand_on(ledger, successions, owed)
        ledger.tidy(entry.posting.account for entry in entries.values())
        for entry in entries.values():
            entry.invoice.open_amount = entry.posting.open_amount
        ledger.save()
        _note_terms([entry for entry in entries.values() if not entry.invoice.cancels_id], joined, today)
        update_rows([entry.invoice for entry in entries.values() if entry.paid], ["printed_data"])
        store_issued(drafts)


def _post(ledger: Ledger, invoice: Invoice, original: Posting | None) -> Posting:
    posting = ledger.post(
        (invoice.issuer_id, invoice.recipient_id),
        Kind.CANCELLATION if invoice.cancels_id else Kind.INVOICE,
        invoice.gross,
        ledger.today,
        due_date=invoice.due_date,
        number=invoice.number,
        invoice_id=invoice.pk,
        refers_to_id=original and original.pk,
    )
    if original:
        ledger.clear([posting], [original])
    return posting


def _carry_over(ledger: Ledger, freed: Sequence[Posting], entries: Sequence[_Entry]) -> None:
    """What had settled the cancelled invoices goes to those that replace them, whatever the operator's setting."""
    money = [each for each in dict.fromkeys(freed) if each.payment_id]
    for entry in entries:
        entry.paid += _take_up(ledger, entry.posting, money)
        entry.invoice.printed_data["paid"] = str(entry.paid)
        _take_up(ledger, entry.posting, [each for each in freed if not each.payment_id])
    for refund in (each for each in money if each.kind in MONEY_OUT):
        own = [each for each in entries if each.posting.account == refund.account]
        if own and not any(refund in each.related for each in own):
            own[0].related.append(refund)


def _take_up_waiting_money(ledger: Ledger, entries: Sequence[_Entry]) -> None:
    """What is left of the money for an invoice that was cancelled earlier goes to the one that bills its days again."""
    accounts = {entry.posting.account for entry in entries}
    if not (money := [each.pk for key in accounts for each in ledger.credits(key) if each.payment_id]):
        return
    waiting = defaultdict(list)
    for model, credit, debt in ((Posting, "pk", "refers_to"), (Clearing, "credit", "debit")):
        rows = model._default_manager.filter(
            **{f"{credit}__in": id_list(money), f"{debt}__invoice__cancellation__isnull": False}
        )
        names = (f"{debt}__invoice__{name}" for name in ("first_day", "last_day", "source", "subject_id", "kind"))
        for key, first_day, last_day, *subject in rows.values_list(credit, *names):
            waiting[tuple(subject)].append((key, first_day, last_day))
    for entry in entries:
        new = entry.invoice
        earlier = waiting.get((new.source, new.subject_id, new.kind), ())
        own = {key for key, first_day, last_day in earlier if first_day <= new.last_day and last_day >= new.first_day}
        _take_up(ledger, entry.posting, sorted(ledger.get(own), key=age))


def _take_up(ledger: Ledger, posting: Posting, others: Sequence[Posting]) -> Decimal:
    """Returns how much of it they have settled, with its sign."""
    before = posting.open_amount
    most = ledger.unreserved_credit(posting.account) if others and before > 0 else None
    ledger.clear([posting], others, most=most)
    return before - posting.open_amount


def _settle_part_payments(ledger: Ledger, entries: dict[int, _Entry]) -> None:
    """An invoice deducts its part payments whether they are paid or not, so its credit is theirs first."""
    deductions = Deduction.objects.filter(invoice__in=id_list(entries))
    deducting = dict(deductions.values_list("part_payment__invoice", "invoice"))
    stored = ledger.read(Posting.objects.filter(OPEN, invoice__in=id_list(deducting))) if deducting else []
    unpaid = defaultdict(list)
    for posting in sorted([*stored, *(entries[key].posting for key in deducting if key in entries)], key=age):
        unpaid[deducting[posting.invoice_id or 0]].append(posting)
    for invoice_id, postings in unpaid.items():
        entries[invoice_id].related += postings
        ledger.clear([entries[invoice_id].posting], postings)
    _recover_part_payments(ledger, {key: entries[invoice_id].posting for key, invoice_id in deducting.items()})


def _recover_part_payments(ledger: Ledger, deducting: dict[int, Posting]) -> None:
    """One that was written off was never paid, so it cannot leave a credit. The keys are their invoices' ids."""
    if not (credits := {key: posting for key, posting in deducting.items() if posting.open_amount < 0}):
        return
    standing = ledger.read(unreversed(Kind.WRITE_OFF).filter(refers_to__invoice__in=id_list(credits)))
    write_offs = grouped(standing, lambda each: each.refers_to_id or 0)
    for item in sorted(ledger.get(write_offs), key=age):
        if (credit := credits[item.invoice_id or 0]).account == item.account:
            recover(ledger, credit, item, write_offs[item.pk])


def _note_terms(entries: Sequence[_Entry], joined: Joined, today: date) -> None:
    balances = _balances({entry.posting.account for entry in entries if entry.asked <= 0})
    debits = announce_debits(
        [entry.invoice for entry in entries if entry.asked > 0 and entry.posting.pk not in joined], today
    )
    for entry in entries:
        invoice, posting = entry.invoice, entry.posting
        invoice.payment_data = PaymentTerms(
            set_off=invoice.gross - entry.paid - posting.open_amount,
            arrears=open_sum(entry.related),
            elsewhere=balances.get(posting.account, entry.asked) - entry.asked if entry.asked <= 0 else ZERO,
            debit=debits.get(invoice.pk),
            plan=joined.get(posting.pk) if entry.asked > 0 else None,
        ).to_json()


def _balances(keys: set[AccountKey]) -> dict[AccountKey, Decimal]:
    """A supplier's is left out, since its collective statement tells it."""
    if not keys:
        return {}
    postings = Posting.objects.filter(payer__in=id_list(key[1] for key in keys)).exclude(payer__role="supplier")
    return open_by_account(postings.filter(OPEN))
