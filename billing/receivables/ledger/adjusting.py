"""Entries that are neither an invoice nor money: opening balances, bank fees, write-offs, and their reversals."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import QuerySet

from billing.models import Invoice, Posting
from billing.models.ledger import AccountKey
from billing.receivables.ledger.book import Kind, Ledger, open_ledger
from core.db.bulk import id_list
from core.money import ZERO, allocate, to_cents
from core.refusals import InvalidInput, Refusal
from core.text import Text

REVERSIBLE = (Kind.OPENING, Kind.BANK_FEE, Kind.WRITE_OFF)
SHARE = ("percent", "net", "vat")
#: By VAT rate, the gross amount that it applies to.
Rates = dict[Decimal, Decimal]


def unreversed(kind: Kind) -> QuerySet[Posting]:
    return Posting.objects.filter(kind=kind).exclude(sequels__kind=Kind.REVERSAL)


def book_opening_balance(
    key: AccountKey, amount: Decimal, *, number: str, day: date, due_date: date, today: date, text: str = ""
) -> Posting:
    """Takes over an open item from another system."""
    if not amount:
        raise InvalidInput(Text("An open item cannot be zero."))
    if day > today:
        raise InvalidInput(Text("{day} is in the future. Check the year.", day=day))
    with open_ledger([key[0]], today) as ledger:
        if Invoice.objects.filter(issuer=key[0], number=number).exclude(number="").exists():
            raise InvalidInput(Text("{number} is an invoice of this system, and is booked already.", number=number))
        if unreversed(Kind.OPENING).filter(operator=key[0], payer=key[1], number=number).exists():
            raise InvalidInput(Text("The open item {number} is booked already.", number=number))
        posting = ledger.post(key, Kind.OPENING, amount, day, due_date=due_date, number=number, text=text)
        ledger.tidy([key])
    return posting


def book_bank_fee(returned: Posting, amount: Decimal, *, today: date) -> Posting:
    """Passes on to the payer what the bank has charged for a return."""
    with open_ledger([returned.operator_id], today) as ledger:
        fee = ledger.post(
            returned.account, Kind.BANK_FEE, amount, returned.day, refers_to_id=returned.pk, text=returned.text
        )
        ledger.tidy([returned.account])
    return fee


def write_off(
    items: Sequence[Posting],
    *,
    reason: str,
    today: date,
    amount: Decimal | None = None,
    vat_percent: Decimal | None = None,
) -> list[Posting]:
    """Gives up what is open on each debt, or `amount` of it. Only an opening balance needs `vat_percent`."""
    if not reason.strip():
        raise InvalidInput(Text("Give the reason for the write-off."))
    with open_ledger((item.operator_id for item in items), today) as ledger:
        debts = [item for item in ledger.get(item.pk for item in items) if item.open_amount > 0]
        if not debts:
            raise Refusal(Text("Nothing is owed on this any more, so there is nothing to write off."))
        if amount is not None and not 0 < amount <= (least := min(item.open_amount for item in debts)):
            raise InvalidInput(Text("Enter an amount above 0 and up to the open {amount} EUR.", amount=to_cents(least)))
        rates = _rates_of(debts, vat_percent)
        return [_write_off(ledger, item, amount or item.open_amount, rates[item.pk], reason, today) for item in debts]


def reverse_entry(posting: Posting, *, reason: str, today: date) -> Posting:
    """An invoice is cancelled and a payment is deleted instead."""
    if posting.kind not in REVERSIBLE:
        raise Refusal(Text("Only an opening balance, a bank fee or a write-off is reversed here."))
    with open_ledger([posting.operator_id], today) as ledger:
        if posting.sequels.filter(kind=Kind.REVERSAL).exists():
            raise Refusal(Text("This is reversed already."))
        reversal = reverse(ledger, ledger.get([posting.pk])[0], reason)
        ledger.tidy([posting.account])
    return reversal


def reverse(ledger: Ledger, posting: Posting, reason: str, *, day: date | None = None) -> Posting:
    """It is dated today, so the balances of earlier days stay as they were."""
    day = max(day or ledger.today, posting.day)
    release(ledger, [posting], day)
    shares = posting.vat_shares if posting.kind == Kind.WRITE_OFF else None
    reversal = ledger.post(
        posting.account,
        Kind.REVERSAL,
        -posting.amount,
        day,
        number=posting.number,
        text=reason,
        refers_to_id=posting.pk,
        vat_shares=shares and [_share(*(Decimal(row[name]) for name in SHARE), sign=-1) for row in shares],
    )
    ledger.clear([reversal], [posting])
    return reversal


def release(ledger: Ledger, postings: Sequence[Posting], day: date) -> dict[int, list[Posting]]:
    """Reopens them in full, and reverses what was written off of them. Returns what each had been cleared with."""
    freed: dict[int, list[Posting]] = {each.pk: [] for each in postings}
    written_off = []
    for link in ledger.links(postings):
        ledger.undo(link, day)
        if link.credit.kind == Kind.WRITE_OFF and link.debit.pk in freed:
            written_off.append(link.credit)
            continue
        for side in (link.debit, link.credit):
            if side.pk in freed:
                freed[side.pk].insert(0, link.other(side))
    for each in written_off:
        reverse(ledger, each, "", day=day)
    return freed


def write_offs_of(ledger: Ledger, item_ids: Sequence[int]) -> dict[int, list[Posting]]:
    """Those that stand, by the id of their item."""
    found = defaultdict(list)
    for each in ledger.read(unreversed(Kind.WRITE_OFF).filter(refers_to__in=id_list(item_ids))) if item_ids else ():
        found[each.refers_to_id or 0].append(each)
    return found


def recover(ledger: Ledger, money: Posting, item: Posting, write_offs: list[Posting]) -> None:
    """Money for a debt that was written off takes the write-off back, with its VAT, as far as it goes."""
    while money.open_amount and write_offs:
        old = write_offs.pop()
        day = reverse(ledger, old, money.text or money.number, day=money.day).day
        if rest := -old.amount - ledger.clear([money], [item], most=-old.amount):
            rates = {
                Decimal(row["percent"]): -Decimal(row["net"]) - Decimal(row["vat"]) for row in old.vat_shares or ()
            }
            write_offs.append(_write_off(ledger, item, rest, rates, old.text, day))


def _write_off(ledger: Ledger, item: Posting, amount: Decimal, rates: Rates, reason: str, day: date) -> Posting:
    shares = []
    for percent, gross in zip(rates, allocate(amount, list(rates.values()), 2), strict=True):
        vat = to_cents(Fraction(gross) * Fraction(percent) / (100 + Fraction(percent)))
        shares.append(_share(percent, gross - vat, vat, sign=-1))
    fields = {"number": item.number, "text": reason, "refers_to_id": item.pk, "vat_shares": shares}
    posting = ledger.post(item.account, Kind.WRITE_OFF, -amount, max(day, item.last_moved_on), **fields)
    ledger.clear([posting], [item])
    return posting


def _share(percent: Decimal, net: Decimal, vat: Decimal, *, sign: int) -> dict[str, str]:
    return dict(zip(SHARE, map(str, map(to_cents, (percent, sign * net, sign * vat))), strict=True))


def _rates_of(items: Sequence[Posting], vat_percent: Decimal | None) -> dict[int, Rates]:
    invoices = Invoice.objects.filter(pk__in=id_list(item.invoice_id for item in items if item.invoice_id))
    printed = dict(invoices.values_list("pk", "printed_data__vat"))
    found: dict[int, Rates] = {}
    for item in items:
        if item.kind == Kind.OPENING and vat_percent is None:
            reason = Text("The VAT in the opening balance {number} is not known. Enter its rate.", number=item.number)
            raise InvalidInput(reason)
        rates: Rates = defaultdict(Decimal)
        found[item.pk] = rates
        for row in printed.get(item.invoice_id or 0, ()):
            rates[Decimal(row["percent"])] += Decimal(row["net"]) + Decimal(row["amount"])
        if not rates:  # a bank fee or money that went out holds no VAT
            rates[vat_percent or ZERO if item.kind == Kind.OPENING else ZERO] = item.amount
    return found
