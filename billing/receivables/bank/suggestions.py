"""Ranks the payers that a waiting transaction may be from, each with the reasons."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Count

from billing.models import BankTransaction, Payment, Posting
from billing.models.ledger import OPEN
from billing.receivables.bank.amounts import OpenAmounts
from billing.receivables.bank.clues import Clues, Sign, among, gather_clues, payers_of
from billing.receivables.bank.deciding import items_meant
from billing.receivables.bank.entered import EnteredPayments
from billing.receivables.bank.ours import Doubts
from billing.receivables.sepa.settling import find_matches
from core.db.bulk import id_list
from core.grouping import grouped
from core.models import Party

WEIGHTS = {sign: 2 + len(Sign) - place for place, sign in enumerate(Sign)}
#: An amount that more items than this have open says nothing.
MOST_WITH_AMOUNT = 3
MOST_SUGGESTED = 5


@dataclass(frozen=True)
class Suggestion:
    payer: Party
    items: tuple[int, ...]
    signs: list[Sign]
    #: The number of the item, if there is just one.
    number: str


@dataclass(frozen=True)
class Suggestions:
    #: Payments without a transaction, of which it may be one.
    entered: list[Payment]
    payers: list[Suggestion]


def suggest(rows: Sequence[BankTransaction]) -> dict[int, Suggestions]:
    """By the id of each row. The queries grow only with the number of operators."""
    found: dict[int, Suggestions] = {}
    for operator_id, own in grouped(rows, lambda row: row.operator_id).items():
        found |= _suggest(operator_id, own)
    return found


def _suggest(operator_id: int, rows: Sequence[BankTransaction]) -> dict[int, Suggestions]:
    found, entered = gather_clues(operator_id, rows), EnteredPayments(operator_id, rows)
    payments = {each.row.pk: [payment for payment, _ in entered.like(each)][:MOST_SUGGESTED] for each in found}
    if ours := [row for row in rows if row.cause == BankTransaction.Cause.ENTERED_SEPA]:
        find_matches(operator_id, ours, (doubts := Doubts(operator_id, ours)).admit)
        payments |= {pk: own[:MOST_SUGGESTED] for pk, own in doubts.entered.items()}
    _add_names(operator_id, found)
    _add_amounts(operator_id, found)
    payer_ids = {key for each in found for payers in each.found.values() for key in payers}
    amounts = OpenAmounts(operator_id, payer_ids)
    ranked = {each.row.pk: _ranked(each, amounts) for each in found}
    payer_ids.update(payment.payer_id for own in payments.values() for payment in own if payment.payer_id)
    parties = {each.pk: each for each in Party.objects.filter(pk__in=id_list(payer_ids))}
    singles = id_list(items[0] for own in ranked.values() for _, items, _ in own if len(items) == 1)
    named = Posting.objects.filter(pk__in=singles).values_list("pk", "number")
    numbers: dict[tuple[int, ...], str] = {(pk,): number for pk, number in named}
    for payment in (each for own in payments.values() for each in own):
        payment.payer = parties.get(payment.payer_id or 0)
    return {
        pk: Suggestions(
            payments[pk], [Suggestion(parties[key], items, signs, numbers.get(items, "")) for key, items, signs in own]
        )
        for pk, own in ranked.items()
    }


def _ranked(clues: Clues, amounts: OpenAmounts) -> list[tuple[int, tuple[int, ...], list[Sign]]]:
    signs, amount = defaultdict(list), clues.row.payers_amount
    for sign in Sign:
        for payer_id in clues.of(sign):
            signs[payer_id].append(sign)
    for payer_id, own in signs.items():
        if Sign.AMOUNT not in own and amounts.fits(payer_id, amount):
            own.append(Sign.AMOUNT)
    best = sorted(signs, key=lambda key: (-sum(WEIGHTS[sign] for sign in signs[key]), key))[:MOST_SUGGESTED]
    return [(key, items_meant(clues, key, amounts), signs[key]) for key in best]


def _add_names(operator_id: int, found: Sequence[Clues]) -> None:
    spellings = [_spellings(each.row.name) for each in found]
    parties = grouped(among(payers_of(operator_id), "name", set().union(*spellings), "pk"), lambda row: row[0])
    for clues, names in zip(found, spellings, strict=True):
        for name in names:
            for _, payer_id in parties[name]:
                clues.add(Sign.NAME, payer_id)


def _spellings(name: str) -> set[str]:
    """Banks write names in capitals, without umlauts, and with the surname first or last."""
    words = name.replace(",", " ").split()
    orders = {" ".join(each) for each in (words, words[1:] + words[:1], words[-1:] + words[:-1])}
    names = {name, *orders, *(each.title().replace("Gmbh", "GmbH") for each in orders)}
    return names | {each.replace("ae", "ä").replace("oe", "ö").replace("ue", "ü") for each in names}


def _add_amounts(operator_id: int, found: Sequence[Clues]) -> None:
    wanted: set[Decimal] = {each.row.payers_amount for each in found}
    items = Posting.objects.filter(OPEN, operator=operator_id, open_amount__in=wanted).order_by()
    counts = items.values_list("open_amount").annotate(count=Count("pk")).filter(count__lte=MOST_WITH_AMOUNT)
    payers = grouped(among(items, "open_amount", (amount for amount, _ in counts), "payer"), lambda row: row[0])
    for clues in found:
        for _, payer_id in payers[clues.row.payers_amount]:
            clues.add(Sign.AMOUNT, payer_id)
