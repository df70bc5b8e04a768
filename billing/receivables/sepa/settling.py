"""Finds our own debits and refunds on a bank statement, and books those that are certain."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, Protocol

from django.db import transaction as db_transaction
from django.db.models import F, Q

from billing.models import Collection, Debit, Payment, Refund, RefundFile
from billing.receivables.ledger.locks import lock_ledgers
from billing.receivables.sepa.booking import Entry, Evidence, Paid, Returned, book_outcomes
from billing.receivables.sepa.characters import for_bank
from billing.receivables.sepa.files import TEXT_LENGTH
from core.db.bulk import attach, fetch
from core.grouping import grouped
from core.money import ZERO
from core.tables import fold

#: A batch's id, and the place of an entry in it.
OWN_ID = re.compile(rf"((?:{Collection.PREFIX}|{RefundFile.PREFIX})-\d{{8}}-[0-9A-F]{{6}})(-\d{{6}})?")
#: How long before and after its bank day a batch may be booked.
EARLY, LATE = timedelta(days=3), timedelta(days=10)
#: One format may give the booking day, and another the value day.
SHIFT = timedelta(days=4)
#: A payer can ask for a debit back for thirteen months.
LATEST_RETURN = timedelta(days=400)
#: More than this on top of a returned amount is not taken for a fee, unless the bank says that it is one.
LARGEST_UNSTATED_FEE = Decimal(25)


class Transaction(Protocol):
    """A stored transaction of a bank statement."""

    pk: Any
    day: date
    amount: Decimal
    text: str
    iban: str
    end_to_end_id: str
    mandate_id: str
    batch_id: str
    message_id: str
    batch_count: int | None
    return_code: str
    is_return: bool
    fee: Decimal


@dataclass
class Match:
    paid: list[Paid] = field(default_factory=list)
    returned: list[Returned] = field(default_factory=list)

    @property
    def outcomes(self) -> list[Paid | Returned]:
        return [*self.paid, *self.returned]

    @property
    def payments(self) -> list[Payment]:
        found = [*(each.entry.payment for each in self.paid), *(each.entry.return_payment for each in self.returned)]
        return [each for each in found if each]


#: Says whether a match may be booked.
Admit = Callable[[Transaction, Match], bool]


def find_matches(operator_id: int, transactions: Sequence[Transaction], admit: Admit) -> dict[int, Match]:
    """By the id of each transaction that is ours. It books nothing."""
    finder = _Finder(operator_id, transactions)
    return {each.pk: match for each in sorted(transactions, key=_turn) if (match := finder.find(each, admit))}


@db_transaction.atomic
def settle_sepa(
    operator_id: int, transactions: Sequence[Transaction], *, today: date, admit: Admit = lambda *_: True
) -> dict[int, list[Payment]]:
    """The payments of each transaction that is ours, by its id.

    They may have been booked before, by a clerk or from another report of the same event. A bank's fee is no payment.
    """
    lock_ledgers([operator_id])
    if not (transactions := [each for each in transactions if each.day <= today]):
        return {}
    matches = find_matches(operator_id, transactions, admit)
    paid = [each for match in matches.values() for each in match.paid]
    book_outcomes(operator_id, paid, [each for match in matches.values() for each in match.returned], today=today)
    return {key: match.payments for key, match in matches.items()}


def _turn(transaction: Transaction) -> tuple[bool, bool, date]:
    """A batch's total may lack what came back or was booked singly, so those go first."""
    is_single = bool(transaction.end_to_end_id or transaction.mandate_id)
    return not transaction.is_return, not is_single, transaction.day


def _ids_in(*texts: str) -> set[tuple[str, str]]:
    return {found for text in texts for found in OWN_ID.findall("".join(text.split()).upper())}


def _stated_ids(transaction: Transaction) -> set[tuple[str, str]]:
    return _ids_in(transaction.end_to_end_id, transaction.batch_id, transaction.message_id)


def signed(entry: Entry) -> Decimal:
    """As the operator's bank account shows it."""
    return entry.amount if isinstance(entry, Debit) else -entry.amount


def _total(entries: Iterable[Entry]) -> Decimal:
    return sum(map(signed, entries), ZERO)


def _batch(entry: Entry) -> Collection | RefundFile:
    assert entry.batch
    return entry.batch


def _is_near(entry: Entry, day: date) -> bool:
    return -EARLY <= day - _batch(entry).day <= LATE


def _read_entries(operator_id: int, transactions: Sequence[Transaction]) -> list[Entry]:
    """All of each batch that is named or near, and the older entries that a return without ids may mean."""
    named = {key for each in transactions for key, _ in _stated_ids(each) | _ids_in(each.text)}
    first, last = min(each.day for each in transactions), max(each.day for each in transactions)
    batches = Q(batch__message_id__in=named) | Q(batch__day__range=(first - LATE, last + EARLY))
    unnamed = [each for each in transactions if each.is_return and not _stated_ids(each)]
    by_iban = Q(iban__in={each.iban for each in unnamed})
    by_mandate = Q(mandate_reference__in={each.mandate_id for each in unnamed})
    found: list[Entry] = []
    for model, older in ((Debit, by_iban | by_mandate), (Refund, by_iban)):
        rows = model.objects.filter(batches | (older & Q(batch__day__gte=first - LATEST_RETURN)), operator=operator_id)
        days = {"paid_on": F("payment__day"), "returned_on": F("return_payment__day")}
        found += attach(fetch(rows.annotate(**days).order_by("pk")), "batch")
    return found


class _Finder:
    def __init__(self, operator_id: int, transactions: Sequence[Transaction]) -> None:
        entries = _read_entries(operator_id, transactions)
        self.by_id = {each.end_to_end_id: each for each in entries}
        self.by_batch = grouped(entries, lambda each: _batch(each).message_id)
        self.by_iban = grouped(entries, lambda each: each.iban)
        self.by_mandate = grouped(entries, lambda each: getattr(each, "mandate_reference", "").upper())
        self.by_last_word = grouped(entries, lambda each: fold(each.text.rpartition(" ")[2]))
        self.naming = grouped(transactions, lambda each: frozenset(_stated_ids(each)))
        #: By reference: the day and the evidence of what is booked, or was found earlier in this statement.
        self.paid = {
            key: (vars(each)["paid_on"], each.payment_evidence) for key, each in self.by_id.items() if each.payment_id
        }
        self.returned = {
            key: (vars(each)["returned_on"], each.return_evidence)
            for key, each in self.by_id.items()
            if each.return_payment_id
        }
        self._by_total: dict[Decimal, list[list[Entry]]] | None = None

    def find(self, transaction: Transaction, admit: Admit) -> Match | None:
        if not (match := self._find(transaction)) or not admit(transaction, match):
            return None
        for known, outcomes in ((self.paid, match.paid), (self.returned, match.returned)):
            for each in outcomes:
                known[each.entry.end_to_end_id] = each.day, each.evidence
            self._by_total = None
        return match

    def _find(self, transaction: Transaction) -> Match | None:
        stated = _stated_ids(transaction)
        ids = stated or _ids_in(transaction.text)
        if singles := {batch + place for batch, place in ids if place}:
            entry = self.by_id.get(singles.pop())
            # A payer may quote a debit's reference in a transfer, but only a bank fills the fields.
            if entry and not singles and (stated or self._may_be(entry, transaction)):
                return self._single(entry, transaction)
            return None
        if transaction.mandate_id and (
            match := self._among(self.by_mandate[transaction.mandate_id.upper()], transaction)
        ):
            return match
        if len(ids) == 1:
            return self._named_batch(self.by_batch.get(next(iter(ids))[0], []), transaction)
        if ids or transaction.end_to_end_id or transaction.mandate_id:
            return None
        # Money in from a payer's IBAN may as well be a transfer.
        is_telling = transaction.iban and (transaction.is_return or transaction.amount < 0)
        for entries in (self._quoted(transaction), self.by_iban[transaction.iban] if is_telling else []):
            if match := self._among(entries, transaction):
                return match if transaction.is_return or match.paid else None
        return None if transaction.is_return else self._bare_sum(transaction)

    def _quoted(self, transaction: Transaction) -> list[Entry]:
        """A table may have none of our ids, but it repeats the text that our file gave the debit or refund."""
        text, words = fold(transaction.text), set(map(fold, re.split(r"[\s|]", transaction.text)))
        return [
            entry
            for word in words & self.by_last_word.keys()
            for entry in self.by_last_word[word]
            if transaction.iban in ("", entry.iban) and fold(for_bank(entry.text, TEXT_LENGTH)) in text
        ]

    def _single(self, entry: Entry, transaction: Transaction) -> Match | None:
        day, amount = transaction.day, transaction.amount
        if amount == signed(entry):
            return None if transaction.is_return else Match([Paid(entry, day, Evidence.REFERENCE)])
        fee = -amount - signed(entry)
        is_fee = transaction.is_return and (fee == transaction.fee or 0 < fee <= LARGEST_UNSTATED_FEE)
        if amount * signed(entry) < 0 and (not fee or is_fee):
            return Match(returned=[Returned(entry, day, Evidence.REFERENCE, transaction.return_code, fee)])
        return None

    def _may_be(self, entry: Entry, transaction: Transaction, shift: timedelta = timedelta(0)) -> bool:
        """Whether days allow it. What a statement has shown once can come again only that close to its day."""
        is_back = transaction.amount * signed(entry) < 0
        day, evidence = (self.returned if is_back else self.paid).get(entry.end_to_end_id, (None, ""))
        if day and evidence != Evidence.ASSUMED:
            # After a return, the same money once more is the payer making up for it.
            is_made_up = not is_back and entry.end_to_end_id in self.returned and day != transaction.day
            return bool(abs(day - transaction.day) <= shift) and not is_made_up
        if is_back:
            return _batch(entry).day - EARLY <= transaction.day
        return _is_near(entry, transaction.day)

    def _among(self, entries: list[Entry], transaction: Transaction) -> Match | None:
        """The one entry of a mandate, a text or a bank account that fits. Of several, the one that is near its day."""
        fitting = [
            (entry, match)
            for entry in entries
            if self._is_sent(entry) and self._may_be(entry, transaction, SHIFT)
            if (match := self._single(entry, transaction))
        ]
        if len(fitting) > 1:
            fitting = [pair for pair in fitting if _is_near(pair[0], transaction.day)]
        return fitting[0][1] if len(fitting) == 1 else None

    def _is_sent(self, entry: Entry) -> bool:
        return not entry.withdrawn_on or entry.end_to_end_id in self.paid

    def _parts(self, entries: list[Entry]) -> list[list[Entry]]:
        """What a batch's total may stand for: all that was sent, that less the returns, or what is still to come."""
        sent = [each for each in entries if self._is_sent(each)]
        kept = [each for each in sent if each.end_to_end_id not in self.returned]
        return [sent, kept, [each for each in kept if each.end_to_end_id not in self.paid]]

    def _named_batch(self, entries: list[Entry], transaction: Transaction) -> Match | None:
        day, amount = transaction.day, transaction.amount
        sent, kept, awaited = self._parts(entries)
        if transaction.is_return:
            whole = [Returned(each, day, Evidence.REFERENCE, transaction.return_code) for each in sent]
            return Match(returned=whole) if sent and _total(sent) == -amount else None
        # The last is for a withdrawal that the bank never heard of.
        for part in (sent, kept, awaited, entries):
            if part and _total(part) == amount:
                return Match([Paid(each, day, Evidence.REFERENCE) for each in part])
        lacking = _total(kept) - amount
        missing = [each for each in kept if signed(each) == lacking]
        evidence = {self.paid[each.end_to_end_id][1] for each in kept if each.end_to_end_id in self.paid}
        # Several transactions for one batch are its parts, and not a total from which a return was taken.
        is_alone = len(self.naming[frozenset(_stated_ids(transaction))]) == 1 or not _stated_ids(transaction)
        if len(missing) == 1 and is_alone and evidence <= {Evidence.ASSUMED}:
            paid = [Paid(each, day, Evidence.REFERENCE) for each in kept]
            return Match(paid, [Returned(missing[0], day, Evidence.ASSUMED)])
        return None

    def _bare_sum(self, transaction: Transaction) -> Match | None:
        """A batch has no other party, so money from someone's account is a transfer that happens to be as much."""
        if self._by_total is None:
            self._by_total = {}
            for entries in self.by_batch.values():
                for total, part in {_total(part): part for part in reversed(self._parts(entries)) if part}.items():
                    self._by_total.setdefault(total, []).append(part)
        fitting = [
            part
            for part in self._by_total.get(transaction.amount, ())
            if transaction.iban in ("", _batch(part[0]).iban) and transaction.batch_count in (None, len(part))
            if all(_is_near(each, transaction.day) and self._may_be(each, transaction) for each in part)
            if not any(self.paid.get(each.end_to_end_id, (None, ""))[1] == Evidence.SUM for each in part)
        ]
        return Match([Paid(each, transaction.day, Evidence.SUM) for each in fitting[0]]) if len(fitting) == 1 else None
