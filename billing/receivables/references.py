"""Finds the open items that payments' references name, however the bank has glued or wrapped them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Q
from django.db.models.functions import Upper

from billing.models import (
    CollectiveStatement,
    Deduction,
    InstalmentPlan,
    Invoice,
    NumberSeries,
    Posting,
    Reminder,
    ReminderItem,
)
from billing.models.ledger import AccountKey
from billing.models.numbers import FIELD
from billing.receivables.ledger.adjusting import unreversed
from core.db.bulk import id_list, with_one_of
from core.grouping import grouped

GAP = r"[ /._-]*"
DASHES = str.maketrans(dict.fromkeys("\u2010\u2012\u2013\u2014\u2015\u2212", "-") | dict.fromkeys("\u200b\xad"))
LETTERS: tuple[Any, ...] = (CollectiveStatement, Reminder, InstalmentPlan)
#: An old system's number that is shorter could be anything in a text.
SHORTEST_OLD_NUMBER = 5


@dataclass(frozen=True)
class Named:
    account: AccountKey
    #: The ids of postings, whether they are open or not.
    items: tuple[int, ...]


@dataclass(frozen=True)
class _Spelling:
    """How the numbers of a series, or of a kind of letter, are written."""

    source: Any
    pattern: str

    @cached_property
    def pieces(self) -> list[str | int]:
        """Its fixed parts, and the number as its width."""
        found: list[str | int] = []
        for piece in re.findall(r"\{.*?\}|[A-Z0-9]+", self.pattern, re.IGNORECASE):
            if not (field := FIELD.fullmatch(piece)):
                found.append(piece.upper())
            else:
                found.append(int(field[2] or 1) if "number" in piece else str(self.source.year)[-len(field[1]) :])
        return found

    @cached_property
    def hallmark(self) -> str:
        return max((piece for piece in self.pieces if isinstance(piece, str)), key=len, default="")

    @cached_property
    def expression(self) -> re.Pattern[str]:
        """With no fixed part to go by, a number must stand alone and in one piece."""
        if not self.hallmark:
            return re.compile(rf"(?<![A-Z0-9])(\d{{{self.pieces[0]},10}})(?![A-Z0-9])", re.ASCII)
        parts = [
            " ?".join(piece) if isinstance(piece, str) else rf"([1-9]\d{{{piece},9}}|\d(?: ?\d){{{piece - 1}}})"
            for piece in self.pieces
        ]
        first, last = str(self.pieces[0])[0], str(self.pieces[-1])[-1]
        return re.compile(r"(?<!\d)" * first.isdigit() + GAP.join(parts) + r"(?!\d)" * last.isdigit(), re.ASCII)


def find_named(references: Sequence[str], operator_id: int | None) -> list[list[Named]]:
    """For each reference, an entry for every account that it names items of. More than one makes it a guess."""
    texts = [" ".join(unicodedata.normalize("NFKC", each).translate(DASHES).upper().split()) for each in references]
    spellings = [_Spelling(series, series.pattern) for series in NumberSeries.objects.exclude(last_number=None)]
    spellings += [_Spelling(model, f"{model.PREFIX}-{{number:6}}") for model in LETTERS]
    quoted = [list(_quoted(text, spellings, operator_id)) for text in texts]
    documents: dict[tuple[Any, object], list[Named]] = {}
    for source, own in grouped((key for keys in quoted for key in keys), lambda key: key[0]).items():
        found = _look_up(source, {number for _, number in own}, operator_id)
        documents |= {(source, number): [named] for number, named in found}
    words = [_words(text) for text in texts]
    documents |= {(Posting, number): named for number, named in _opening_balances(words, operator_id).items()}
    return [
        _joined(named for key in (*keys, *((Posting, word) for word in own)) for named in documents.get(key, ()))
        for keys, own in zip(quoted, words, strict=True)
    ]


def items_of_invoices(invoices: Iterable[Invoice]) -> dict[int, Named]:
    """By the id of each invoice, all that a payment which names it is meant for."""
    rows = [(each.pk, each.issuer_id, each.recipient_id) for each in invoices]
    return dict(_with_items(rows, {key: [key] for key, *_ in rows}))


def _quoted(text: str, spellings: Sequence[_Spelling], operator_id: int | None) -> Iterator[tuple[Any, int]]:
    """Where two spellings fit the same place, the longer is meant. Another operator's hides only a shorter one."""
    squeezed = text.replace(" ", "")
    found = [
        (each, match) for each in spellings if each.hallmark in squeezed for match in each.expression.finditer(text)
    ]
    spans = {match.span() for _, match in found}
    for spelling, match in found:
        is_inside = any(start <= match.start() and match.end() <= end for start, end in spans - {match.span()})
        is_foreign = isinstance(spelling.source, NumberSeries) and operator_id not in (None, spelling.source.issuer_id)
        if not (is_inside or is_foreign):
            yield spelling.source, int(match[1].replace(" ", ""))


def _look_up(source: Any, numbers: set[int], operator_id: int | None) -> Iterable[tuple[int, Named]]:
    if isinstance(source, NumberSeries):
        invoices = Invoice.objects.filter(issuer=source.issuer_id, number_year=source.year)
        rows = list(invoices.filter(sequence__in=id_list(numbers)).values_list("sequence", "issuer", "recipient", "pk"))
        return _with_items([row[:3] for row in rows], {row[0]: [row[3]] for row in rows})
    letters = list(
        source.objects.filter(Q(issuer=operator_id) if operator_id else Q(), pk__in=id_list(numbers)).only(
            "issuer", "recipient", *(["run"] if source is CollectiveStatement else [])
        )
    )
    parties, ids = (
        [(each.pk, each.issuer_id, each.recipient_id) for each in letters],
        id_list(each.pk for each in letters),
    )
    if source is CollectiveStatement:
        return _with_items(parties, {each.pk: list(each.invoices.values_list("pk", flat=True)) for each in letters})
    listed: Iterable[tuple[int, int, int]]
    if source is Reminder:
        listed = ReminderItem.objects.filter(reminder__in=ids).values_list("reminder", "posting", "posting__invoice")
    else:
        listed = InstalmentPlan.objects.filter(pk__in=ids).values_list("pk", "items", "items__invoice")
    invoice_ids: dict[int, list[int]] = defaultdict(list)
    posting_ids: dict[int, list[int]] = defaultdict(list)
    for key, posting_id, invoice_id in listed:
        (invoice_ids if invoice_id else posting_ids)[key].append(invoice_id or posting_id)
    return (
        (key, Named(named.account, (*named.items, *filter(None, posting_ids[key]))))
        for key, named in _with_items(parties, invoice_ids, with_part_payments=False)
    )


def _with_items(
    documents: Sequence[Any], invoice_ids: dict[Any, list[int]], *, with_part_payments: bool = True
) -> Iterator[tuple[int, Named]]:
    """Takes each document's key, issuer and recipient, and its invoices by that key.

    Whoever pays a cancelled invoice means what replaced it, and a yearly invoice asks for its part payments too.
    A reminder or a plan lists those itself, if it means them.
    """
    wanted = {key for own in invoice_ids.values() for key in own}
    successors = _successors(wanted)
    wanted.update(*successors.values())
    deductions = Deduction.objects.filter(invoice__in=id_list(wanted)).values_list("invoice", "part_payment__invoice")
    deducted = grouped(deductions if with_part_payments else (), lambda row: row[0])
    wanted.update(row[1] for rows in deducted.values() for row in rows if row[1])
    rows = Posting.objects.filter(invoice__in=id_list(wanted)).values_list("invoice", "pk", "operator", "payer")
    postings = {invoice_id: (pk, (operator, payer)) for invoice_id, pk, operator, payer in rows}
    for key, issuer_id, recipient_id in documents:
        own = {
            each for invoice_id in invoice_ids.get(key, ()) for each in (invoice_id, *successors.get(invoice_id, ()))
        }
        own |= {row[1] for invoice_id in own for row in deducted.get(invoice_id, ())}
        found = (postings[invoice_id] for invoice_id in own if invoice_id in postings)
        account = (issuer_id, recipient_id)
        yield key, Named(account, tuple(sorted(pk for pk, its_account in found if its_account == account)))


def _successors(invoice_ids: set[int]) -> dict[int, list[int]]:
    """For each that is cancelled, the later invoices for the same subject and days."""
    names = ("pk", "source", "subject_id", "first_day", "last_day")
    named = Invoice.objects.filter(pk__in=id_list(invoice_ids), cancellation__isnull=False)
    if not (cancelled := list(named.values_list(*names, named=True))):
        return {}
    later = Invoice.objects.filter(
        source__in={old.source for old in cancelled},
        subject_id__in=id_list({old.subject_id for old in cancelled}),
        pk__gt=min(old.pk for old in cancelled),
        status=Invoice.Status.ISSUED,
        cancels=None,
    )
    by_subject = grouped(later.values_list(*names, named=True), lambda row: row[1:3])
    return {
        old.pk: [
            new.pk
            for new in by_subject.get(old[1:3], ())
            if new.pk > old.pk and new.first_day <= old.last_day and new.last_day >= old.first_day
        ]
        for old in cancelled
    }


def _words(text: str) -> set[str]:
    words = (word.strip("./-") for word in re.findall(r"[\w/.-]+", text))
    return {word for word in words if len(word) >= SHORTEST_OLD_NUMBER and re.search(r"\d", word)}


def _opening_balances(words: Sequence[set[str]], operator_id: int | None) -> dict[str, list[Named]]:
    """Their numbers follow no known pattern, so each must stand as a word of its own."""
    balances = unreversed(Posting.Kind.OPENING).filter(Q(operator=operator_id) if operator_id else Q())
    found, wanted = defaultdict(list), sorted(set().union(*words))
    for rows in with_one_of(balances.alias(upper=Upper("number")), "upper", wanted):
        for pk, number, operator, payer in rows.values_list("pk", "number", "operator", "payer"):
            found[number.upper()].append(Named((operator, payer), (pk,)))
    return found


def _joined(found: Iterable[Named]) -> list[Named]:
    return [
        Named(account, tuple(sorted({item for named in own for item in named.items})))
        for account, own in grouped(found, lambda named: named.account).items()
    ]
