"""Monthly part payments on a contract that is billed once a year, and their deduction."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from billing.models import BilledPartPayment, BilledPeriod
from billing.rating.lines import Line, WorkingTable, percent_of
from billing.rating.vocabulary import Unit
from billing.sources.contracts.records import ContractRecord
from core.money import ZERO, rounded, to_cents, trimmed
from core.periods import Period, add_months
from core.refusals import InvalidInput
from core.text import Month, Text
from tariffs.book import TariffBook
from tariffs.vocabulary import Component

#: Fewer days would take one season for the whole year.
LEAST_DAYS = 270


def part_payment_line(record: ContractRecord, month: Period, billed: Sequence[BilledPeriod]) -> Line | None:
    """In whole euros, so that the VAT deducted later is to the cent what was charged."""
    terms, last_day = record.terms.on(month.last_day), month.last_day
    if not (terms and terms.part_payments and not terms.is_monthly) or month.end not in record.contract.billable_period:
        return None
    if any(last_day in row.period for row in billed) or any(row.month == month.start for row in record.part_payments):
        return None
    if terms.part_payment is not None:
        net, working = Decimal(terms.part_payment), Text("As agreed.")
    else:
        net, working = _from_last_year(billed)
    return replace(_line(month, net), working=working) if net > 0 else None


def _from_last_year(billed: Sequence[BilledPeriod]) -> tuple[Decimal, Text]:
    latest = max((row.period.end for row in billed), default=None)
    recent = [row for row in billed if latest and row.period.end > add_months(latest, -12)]
    if (days := sum(row.period.days for row in recent)) < LEAST_DAYS:
        reason = Text("Too little has been billed to set a part payment from. Enter an agreed one in the terms.")
        raise InvalidInput(reason)
    net, energy = (sum((getattr(row, name) for row in recent), ZERO) for name in ("net", "energy"))
    working = Text(
        "{energy} kWh in {days} days cost {net} EUR. This is a twelfth of a year at that rate.",
        energy=trimmed(energy),
        days=days,
        net=net,
    )
    return rounded(Fraction(net) * 365 / days / 12, 0), working


def _line(month: Period, net: Decimal) -> Line:
    return Line(
        component=Component.PART_PAYMENT,
        description=Text("Part payment for {month}", month=Month(month.start)),
        period=month,
        quantity=Decimal(1),
        unit=Unit.PIECE,
        rate=net,
        legal_basis="",
    )


def deduction_line(row: BilledPartPayment) -> Line:
    line = _line(Period.month_of(row.month), to_cents(row.net))
    return replace(line, quantity=Decimal(-1), vat_treatment=row.vat_treatment)


def deduction_table(rows: Sequence[BilledPartPayment], book: TariffBook) -> WorkingTable:
    def cells(row: BilledPartPayment) -> tuple[object, ...]:
        percent = book.vat(row.vat_treatment, Period.month_of(row.month).last_day).percent
        vat = to_cents(percent_of(percent, row.net))
        return Month(row.month), to_cents(row.net), vat, to_cents(row.net + vat)

    columns = [Text("Month"), Text("Net (EUR)"), Text("VAT (EUR)"), Text("Gross (EUR)")]
    note = Text("They are deducted as invoiced. One that is not yet paid is still due.")
    return WorkingTable(Text("Part payments deducted"), columns, [cells(row) for row in rows], note)
