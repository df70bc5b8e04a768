"""Finds which of a statement's transactions are stored already. Each stored one accounts for only one of them."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from datetime import date
from itertools import islice

from django.db.models import Q

from billing.models import BankStatement, BankTransaction
from billing.receivables.bank import likeness
from billing.receivables.bank.likeness import NEAR_DAYS, Report, Verdict
from core.db.bulk import fetch, id_list, with_one_of
from core.grouping import grouped

State = BankTransaction.State
Keys = Callable[[Report], Iterable[Hashable]]
#: Thousands may pay the same amount on one day. The keys bring the likely ones to the front.
MOST_COMPARED = 20


class Overlap:
    """Sorts rows that are not stored yet. One that may be a repeat stays fresh, and gets its `twin`."""

    def __init__(self, statement: BankStatement, rows: Sequence[BankTransaction]) -> None:
        self._new = _without_doubled_ids([Report(row, statement) for row in rows])
        self._old = stored = _stored_near(statement, self._new)
        #: Stored totals that are not booked, and that these rows break down.
        self.broken_down: list[BankTransaction] = []
        if self._old:
            self._pair(_id_keys, likeness.by_id)
            self._pair(_exact_keys, likeness.on_same_day)
            self._pair(_day_keys, likeness.on_same_day)
            self._pair_totals_with_stored_parts()
            self._pair_parts_with_stored_totals()
            self._doubt(stored, _id_keys, likeness.by_id)
            self._doubt(self._old, _day_keys, likeness.on_same_day)
            self._doubt(self._old, _content_keys, likeness.on_near_day)
        self.fresh = [report.row for report in self._new]
        #: Fresh rows, each with an earlier fresh one of its id and amount. That is its twin once it is stored.
        self.repeated = [
            (each.row, first.row)
            for key, own in grouped(self._new, lambda each: (each.bank_id, each.row.amount)).items()
            if key[0] and (first := min(own, key=lambda each: each.day))
            for each in own
            if each is not first and not each.row.twin_id
        ]

    def _pair(self, keys: Keys, judge: Callable[[Report, Report], Verdict]) -> None:
        index, paired = _Index(self._old, keys), set()
        for new in self._new:
            if old := next((each for each in index.like(new) if judge(new, each) is Verdict.SAME), None):
                index.remove(old)
                paired |= {new, old}
        self._drop(paired)

    def _doubt(self, old: Sequence[Report], keys: Keys, judge: Callable[[Report, Report], Verdict]) -> None:
        index = _Index(old, keys)
        for new in self._new:
            if not new.row.twin_id:
                found = (each.row.pk for each in index.like(new) if judge(new, each) is not Verdict.OTHER)
                new.row.twin_id = next(found, None)

    def _pair_totals_with_stored_parts(self) -> None:
        paired: set[Report] = set()
        for total, parts, verdict in _batches(self._new, self._old):
            if verdict is Verdict.SAME:
                paired |= {total, *parts}
            else:
                total.row.twin_id = parts[0].row.pk
        self._drop(paired)

    def _pair_parts_with_stored_totals(self) -> None:
        paired: set[Report] = set()
        for total, parts, verdict in _batches(self._old, self._new):
            is_booked = total.row.state == State.BOOKED or total.row.links.exists()
            if total.row.state == State.BROKEN_DOWN and verdict is not Verdict.SAME:
                continue
            if verdict is not Verdict.SAME:
                for part in parts:
                    part.row.twin_id = total.row.pk
            elif is_booked or total.row.twin_id or total.row.state == State.BROKEN_DOWN:
                paired |= {total, *parts}
            else:
                paired.add(total)
                self.broken_down.append(total.row)
        self._drop(paired)

    def _drop(self, reports: set[Report]) -> None:
        self._new = [each for each in self._new if each not in reports]
        self._old = [each for each in self._old if each not in reports]


class _Index:
    def __init__(self, reports: Iterable[Report], keys: Keys) -> None:
        self.keys = keys
        self.buckets: dict[Hashable, dict[Report, None]] = defaultdict(dict)
        for report in reports:
            for key in keys(report):
                self.buckets[key][report] = None

    def like(self, report: Report) -> Iterator[Report]:
        """Those that share its rarest key come first."""
        for bucket in sorted(filter(None, map(self.buckets.get, self.keys(report))), key=len):
            yield from list(islice(bucket, MOST_COMPARED))

    def remove(self, report: Report) -> None:
        for key in self.keys(report):
            self.buckets[key].pop(report, None)


def _id_keys(report: Report) -> list[Hashable]:
    return [(report.row.amount, report.bank_id)] if report.bank_id else []


def _exact_keys(report: Report) -> list[Hashable]:
    return [(report.day, report.row.amount, report.text, report.name, report.row.iban, report.row.end_to_end_id)]


def _content_keys(report: Report) -> list[Hashable]:
    marks = (report.row.end_to_end_id, report.row.iban, report.name, report.text, *sorted(report.numbers)[:30])
    return [(report.row.amount, mark) for mark in (*filter(None, marks), "")]


def _day_keys(report: Report) -> list[Hashable]:
    return [(report.day, key) for key in _content_keys(report)]


def _without_doubled_ids(reports: Sequence[Report]) -> list[Report]:
    """Downloads that were joined into one file have some rows twice."""
    return list({(each.bank_id, each.day) if each.bank_id else each: each for each in reports}.values())


def _stored_near(statement: BankStatement, reports: Sequence[Report]) -> list[Report]:
    """The account's transactions around these days, and those with one of these ids."""
    if not reports:
        return []
    same_account = Q(account=statement.account) if statement.account else Q()
    others = BankStatement.objects.filter(Q(operator=statement.operator_id) | same_account)
    accounts = others.order_by().values_list("account", flat=True).distinct()
    others = others.filter(
        account__in=[each for each in accounts if likeness.may_be_same_account(each, statement.account)]
    )
    stored = BankTransaction.objects.filter(statement__in=others).order_by("pk")
    days = [each.day for each in reports]
    first, last = max(min(days) - NEAR_DAYS, 1), min(max(days) + NEAR_DAYS, date.max.toordinal())
    near = Q(day__range=(date.fromordinal(first), date.fromordinal(last)))
    rows, ids = fetch(stored.filter(near)), [each.bank_id for each in reports if each.bank_id]
    for chosen in with_one_of(stored.filter(~near), "bank_id", ids):
        rows += fetch(chosen)
    statements = {each.pk: each for each in others.filter(pk__in=id_list({row.statement_id for row in rows}))}
    return [Report(row, statements[row.statement_id]) for row in rows]


def _batches(totals: Sequence[Report], singles: Sequence[Report]) -> Iterator[tuple[Report, list[Report], Verdict]]:
    """Each of `totals` that is, or may be, the sum of several `singles`."""
    if not totals or not singles:
        return
    by_id = _Index(singles, lambda each: [(each.row.amount > 0, key) for key in _batch_ids(each.row)])
    by_sum: dict[Hashable, list[list[Report]]] = defaultdict(list)
    for source_of in (_entry_of, _statement_of, _format_of):
        keys = {each: (each.day, each.row.amount > 0, source_of(each)) for each in singles}
        for (day, *_), parts in grouped(singles, keys.__getitem__).items():
            if len(parts) > 1:
                by_sum[day, sum(part.row.amount for part in parts)].append(parts)
    used: set[Report] = set()
    for total in totals:
        named = (by_id.buckets.get(key, ()) for key in by_id.keys(total) if total.row.batch_count)
        for group in (*named, *by_sum.get((total.day, total.row.amount), ())):
            parts = [part for part in group if part not in used and abs(part.day - total.day) <= NEAR_DAYS]
            if parts and (verdict := _as_total(total, parts)) is not Verdict.OTHER:
                used.update(parts if verdict is Verdict.SAME else ())
                yield total, parts, verdict
                break


def _batch_ids(row: BankTransaction) -> set[str]:
    return {row.entry_id, row.batch_id} - {""}


def _format_of(report: Report) -> Hashable:
    return report.statement.format


def _statement_of(report: Report) -> Hashable:
    return report.statement.digest


def _entry_of(report: Report) -> Hashable:
    return report.statement.digest, report.row.position


def _as_total(total: Report, parts: Sequence[Report]) -> Verdict:
    adds_up = sum(part.row.amount for part in parts) == total.row.amount
    is_same_format = total.statement.format == parts[0].statement.format
    if total.row.batch_count and _batch_ids(total.row) & _batch_ids(parts[0].row):
        if adds_up and (not is_same_format or total.day == parts[0].day):
            return Verdict.SAME
        return Verdict.OTHER if is_same_format else Verdict.MAYBE
    if not adds_up or (is_same_format and not total.row.batch_count):
        return Verdict.OTHER
    is_one_entry = len(set(map(_entry_of, parts))) == 1
    if total.row.batch_count:
        return Verdict.SAME if total.row.batch_count == len(parts) and not is_same_format else Verdict.MAYBE
    if total.row.iban:  # a total has no other party, unless a CSV file gives the account's own
        return Verdict.MAYBE if is_one_entry else Verdict.OTHER
    return Verdict.SAME if is_one_entry else Verdict.MAYBE
