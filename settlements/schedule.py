"""A year of ordained payments, month by month."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing.invoices.succession import acting_operator
from billing.models import Invoice
from billing.runs.sources import Replay
from core.clock import Commodity
from core.money import ZERO, to_cents
from core.periods import Period, add_months
from core.text import Month, Text
from settlements.models import BilledInstalment, Stream
from tariffs.book import TariffBook
from tariffs.in_force import days_in_force
from tariffs.loading import rows_in_force
from tariffs.models import Operator, OrdainedPayment, TariffVersion
from tariffs.vocabulary import ParameterName, PaymentKind


@dataclass(frozen=True)
class Instalment:
    stream: Stream
    month: date
    #: After any legal succession, and in the direction in which the money flows.
    payer: Operator
    payee: Operator
    net: Decimal
    #: In that same direction, so negative while an amendment has reversed it.
    annual: Decimal
    signed_amount: Decimal
    row: OrdainedPayment
    #: The ordinance's parties for whom a successor acts.
    succeeded: tuple[Operator, ...]

    def due_date(self, book: TariffBook) -> date:
        day = int(book.parameter(self.stream.commodity, ParameterName.SETTLEMENT_DUE_DAY, self.month).value)
        following = Period.month_of(add_months(self.month, 1))
        return following.start.replace(day=min(max(day, 1), following.days))


def twelfth(annual: Decimal) -> Decimal:
    return to_cents(Fraction(annual) / 12)


def instalment_amount(annual: Decimal, month: int, paid_before: Decimal) -> Decimal:
    """A twelfth, and an equal part of whatever the earlier months fall short of theirs. December takes the rest."""
    if month == 12:
        return annual - paid_before
    return twelfth(annual) + to_cents(Fraction(twelfth(annual) * (month - 1) - paid_before) / (13 - month))


class Schedule:
    """An issued instalment stands as it was billed. Every other follows the version in force as its month begins."""

    def __init__(self, year: int, replay: Replay | None = None) -> None:
        as_of = replay.as_of if replay else None
        self.months = [date(year, month, 1) for month in range(1, 13)]
        self.operators = Operator.objects.in_bulk()
        self.in_force = days_in_force(as_of)
        of_year = OrdainedPayment.objects.filter(version__first_day__year__lte=year, version__last_day__year__gte=year)
        self.rows = list(rows_in_force(of_year.select_related("area"), self.in_force))
        issued = BilledInstalment.objects.filter(month__year=year, invoice__status=Invoice.Status.ISSUED)
        if replay:
            issued = issued.exclude(invoice__in=replay.by_id)
            issued = issued.filter(invoice__issued_at__lte=as_of) if as_of else issued
        self.issued = {(row.stream, row.month): row for row in issued.select_related("invoice")}
        self.amounts = self._amounts()

    def instalments(self, month: date) -> list[Instalment]:
        """A zero amount makes none, and neither does a payment whose parties have merged."""
        found = []
        for stream, by_month in self.amounts.items():
            if month in by_month:
                amount, annual, row = by_month[month]
                first, second = (self.acting(party, month) for party in (stream.first, stream.second))
                payer, payee, sign = (first, second, 1) if amount > 0 else (second, first, -1)
                named = (self.operators[stream.first], self.operators[stream.second])
                succeeded = tuple(party for party in named if party not in (payer, payee))
                if amount and payer != payee:
                    found.append(
                        Instalment(stream, month, payer, payee, amount * sign, annual * sign, amount, row, succeeded)
                    )
        return found

    def acting(self, operator_id: int, month: date) -> Operator:
        """The operator, or whoever has succeeded it by the month's last day."""
        return acting_operator(self.operators, operator_id, Period.month_of(month).last_day)

    def gaps(self, month: date) -> Iterator[Text]:
        """What is not known about the month's payments."""
        yield from self.missing_versions([month], Commodity)
        yield from self.missing_amounts(month, Commodity)

    def missing_versions(self, months: Sequence[date], commodities: Iterable[Commodity]) -> Iterator[Text]:
        for commodity in commodities:
            if uncovered := [month for month in months if commodity not in self._versions(month)]:
                shown = Month(uncovered[0]) if len(uncovered) == 1 else tuple(map(Month, uncovered))
                yield Text(
                    "No published tariff version for {kind} covers {month}, so its payments are not included.",
                    kind=commodity,
                    month=str(months[0].year) if uncovered == self.months else shown,
                )

    def missing_amounts(self, month: date, commodities: Iterable[Commodity]) -> Iterator[Text]:
        for version in filter(None, map(self._versions(month).get, commodities)):
            rows = [row for row, days in self.rows if month in days and row.version == version]
            if not rows:
                yield Text("{version} is incomplete: it has no payments between operators.", version=version.name)
            for row in rows:
                if row.annual_amount is None:
                    yield Text(
                        "{version} is incomplete: the amount for {what} is missing.",
                        version=version.name,
                        what=(PaymentKind(row.kind), *([row.area.name] if row.area else ()), row.legal_basis),
                    )

    def _versions(self, month: date) -> dict[str, TariffVersion]:
        in_force = (version for version, parts in self.in_force.items() if any(month in days for days in parts))
        return {version.ordinance.commodity: version for version in in_force}

    def _amounts(self) -> dict[Stream, dict[date, tuple[Decimal, Decimal, OrdainedPayment]]]:
        """For each stream and month: the instalment, the annual amount and the row that ordains it."""
        rows: dict[Stream, list[tuple[OrdainedPayment, Period]]] = defaultdict(list)
        for row, days in self.rows:
            if row.payer_id and row.payee_id:
                commodity = Commodity(row.version.ordinance.commodity)
                rows[Stream(commodity, PaymentKind(row.kind), *sorted((row.payer_id, row.payee_id)))].append(
                    (row, days)
                )
        for (stream, _), billed in self.issued.items():
            rows.setdefault(stream, [(billed.payment, Period(date.min, date.min))])  # an amendment has dropped it
        return {stream: dict(self._walk(stream, found)) for stream, found in rows.items()}

    def _walk(
        self, stream: Stream, rows: list[tuple[OrdainedPayment, Period]]
    ) -> Iterator[tuple[date, tuple[Decimal, Decimal, OrdainedPayment]]]:
        paid, unknown_months = ZERO, 0
        for month in self.months:
            current = [row for row, days in rows if month in days]
            known = [
                row.annual_amount * (1 if row.payer_id == stream.first else -1)
                for row in current
                if row.annual_amount is not None
            ]
            annual, billed = to_cents(sum(known)), self.issued.get((stream, month))
            if not billed and (len(known) < len(current) or stream.commodity not in self._versions(month)):
                unknown_months += 1
                continue
            # A month without a known amount is not caught up on: it is billed when its amount is known.
            paid, unknown_months = paid + twelfth(annual) * unknown_months, 0
            amount = billed.amount if billed else instalment_amount(annual, month.month, paid)
            paid += amount
            yield month, (amount, annual, (current or [rows[0][0]])[0])
