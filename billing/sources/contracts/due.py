"""Which of a contract's unbilled days are due, and how they divide into invoices."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from billing.models import ContractTerms
from billing.sources.contracts.records import ContractRecord
from core.periods import DAY, Period, add_months, merge_equal
from core.refusals import InvalidInput, Refusal
from core.text import Text
from metering.models import Reading

#: A yearly reading may come this late before the contract is held for want of it.
MONTHS_WITHOUT_READING = 13


@dataclass(frozen=True)
class Due:
    period: Period
    terms: ContractTerms
    #: The days are billed already. Only the bands are to be settled, since the end became known afterwards.
    settles_only: bool = False
    #: For an invoice that is worked out again, and was issued before the end was known.
    stays_open: bool = False


def due_periods(record: ContractRecord, until: date) -> Iterator[Due]:
    """In order of time, for the days before `until`. Stops with a refusal where something is missing."""
    yield from _late_closings(record, until)
    for unbilled in record.contract.billable_period.without(row.period for row in record.billed_periods):
        if unbilled.start < until:
            _require_terms(record, unbilled & Period(date.min, until))
            for stretch, terms in _stretches(record, unbilled):
                if stretch.start < until:
                    yield from (Due(period, terms) for period in _periods(record, stretch, terms, until))


def first_due(record: ContractRecord, until: date, drafted: Iterable[Period]) -> Period | None:
    """The earliest period that is due and on no invoice or draft. Days without terms are passed over."""
    billed = [*(row.period for row in record.billed_periods), *drafted]
    with suppress(Refusal):  # an overdue reading has ended no period yet
        for unbilled in record.contract.billable_period.without(billed):
            for stretch, terms in _stretches(record, unbilled):
                if stretch.start < until and (period := next(_periods(record, stretch, terms, until), None)):
                    return period
    return None


def load_metered_spans(record: ContractRecord) -> list[Period]:
    """A span that an invoice has settled stays closed, even if the contract goes on after all."""
    pieces, taken_over = record.terms.over(record.contract.period), record.contract.billed_from
    if taken_over and len(pieces) > 1 and pieces[0][1] is None and pieces[0][0].end <= taken_over:
        # Nobody enters terms for the days that another system billed, but the band year began with them.
        pieces[0] = (pieces[0][0], pieces[1][1])
    flags = merge_equal((days, bool(terms and terms.is_load_metered)) for days, terms in pieces)
    closings = [closing.day + DAY for closing in record.billed_closings]
    return [span for days, load_metered in flags if load_metered for span in days.cut_at(closings)]


def _late_closings(record: ContractRecord, until: date) -> Iterator[Due]:
    unclosed = {row.last_day for row in record.issued_periods} - {closing.day for closing in record.billed_closings}
    for span in load_metered_spans(record):
        last_day = span.last_day
        ends_early = span.end <= until and (last_day.month, last_day.day) != (12, 31)
        if ends_early and last_day in unclosed and _really_ends(record, span):
            days = span & record.contract.billable_period & Period.year_of(last_day)
            yield Due(days, record.terms.within(days)[-1][1], settles_only=True)


def _really_ends(record: ContractRecord, span: Period) -> bool:
    """Terms that merely have no successor yet are no end."""
    return span.end not in record.contract.period or record.terms.on(span.end) is not None


def _require_terms(record: ContractRecord, days: Period) -> None:
    next_day_too = Period(days.start, days.end + DAY) & record.contract.period
    for gap in next_day_too.without(period for period, _ in record.terms.entries):
        raise InvalidInput(Text("The contract has no terms from {day}. Enter them, or end it.", day=gap.start))


def _stretches(record: ContractRecord, days: Period) -> Iterator[tuple[Period, ContractTerms]]:
    """Terms that can share an invoice are joined."""

    def manner(terms: ContractTerms | None) -> object:
        return terms and (
            terms.is_load_metered or terms.tariff,
            record.recipient_under(terms).pk,
            terms.is_monthly,
            terms.uses_intervals,
        )

    for stretch, _ in merge_equal((period, manner(terms)) for period, terms in record.terms.over(days)):
        if terms := record.terms.on(stretch.start):
            yield stretch, terms


def _periods(record: ContractRecord, stretch: Period, terms: ContractTerms, until: date) -> Iterator[Period]:
    if terms.is_monthly or terms.uses_intervals:
        reach = stretch & Period(date.min, Period.year_of(until).end)
        for period in reach.by_month() if terms.is_monthly else reach.by_year():
            # A month's peak is known only when the month is over.
            if min(Period.month_of(period.last_day).end, record.contract.period.end) <= until:
                yield period
        return
    read_on = (
        reading.boundary
        for meter in record.meters
        for reading in meter.readings
        if reading.is_current and reading.occasion == Reading.Occasion.BILLING
    )
    for period in stretch.cut_at(read_on):
        if period.end <= until:
            yield period
        elif period.end == stretch.end and add_months(period.start, MONTHS_WITHOUT_READING) <= until:
            reason = Text("The yearly reading is overdue: nothing is billed from {day}. Enter it.", day=period.start)
            raise InvalidInput(reason)
