"""Translates stored records into rating's inputs."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from billing.contracts.due import Due, load_metered_spans
from billing.contracts.records import ContractRecord
from billing.contracts.registers import Registers
from billing.models import Charge, ContractTerms
from billing.rating.charges import OneOff
from billing.rating.devices import Device
from billing.rating.gas.supply import Curtailment, District, GasSupply, Terms
from billing.rating.vocabulary import FreeReason, Notice
from core.money import ZERO
from core.periods import ALWAYS, Period, Timeline
from core.series import Series
from metering.models import Equipment, Meter
from metering.profiles import Profile
from tariffs.book import TariffBook
from tariffs.vocabulary import Tariff


def load_metered_span(record: ContractRecord, due: Due) -> Period:
    return next((span for span in load_metered_spans(record) if due.period.start in span), ALWAYS)


def series_period(record: ContractRecord, due: Due) -> Period:
    """With load metering, from the start of the year for the bands to the end of the month for the peak."""
    if not due.terms.is_load_metered:
        return due.period
    wanted = Period(date(due.period.start.year, 1, 1), Period.month_of(due.period.last_day).end)
    return wanted & load_metered_span(record, due) & record.contract.billable_period


def provided_capacity(record: ContractRecord, billed_provision: Decimal) -> Decimal | None:
    """What is paid for. It counts the invoices, since terms can be edited after their days are billed."""
    contract = record.contract
    capacities = [
        (days.start, row.contracted_capacity) for days, row in record.terms.entries if row.contracted_capacity
    ]
    if not capacities:
        return None
    at_first = capacities[0][1] if contract.provided_capacity is None else contract.provided_capacity
    billed_elsewhere = (capacity for day, capacity in capacities if day < contract.billable_period.start)
    return max([at_first, *billed_elsewhere]) + billed_provision


def gas_supply(
    record: ContractRecord,
    due: Due,
    *,
    registers: Registers,
    series: Series | None,
    profile: Profile | None,
    billed_provision: Decimal,
    book: TariffBook,
) -> GasSupply:
    contract, point, district = record.contract, record.point, record.point.calorific_district
    taken_over = series is not None and series.period.start == contract.billed_from
    return GasSupply(
        period=due.period,
        area=book.area(point.area.code),
        level=point.level,
        terms=Timeline((days, _terms(terms)) for days, terms in record.terms.entries),
        metered=tuple(registers.metered),
        series=series,
        profile=profile,
        load_metered_span=load_metered_span(record, due),
        energy_before=contract.energy_before if taken_over else ZERO,
        balancing_days=frozenset(row.day for row in record.balancing_days),
        curtailments=tuple(Curtailment(row.day, row.capacity, Notice(row.notice)) for row in record.curtailments),
        provided_capacity=provided_capacity(record, billed_provision),
        district=District(district.code, district.name) if district else None,
    )


def devices(record: ContractRecord, book: TariffBook) -> Iterator[Device]:
    for entry in record.meters:
        meter = entry.meter
        rows: list[Meter | Equipment] = [meter, *entry.equipment]
        for row in rows:
            if row.item:
                yield Device(
                    item=book.item(row.item.code, record.commodity),
                    period=row.period & meter.period,
                    quantity=row.quantity if isinstance(row, Equipment) else 1,
                    description=row.description if isinstance(row, Equipment) else meter.serial,
                    value=row.device_value,
                    in_service_since=row.in_service_since or row.first_day,
                    provided_by_customer=row.provided_by_customer,
                    exempt_from_recalibration=meter.exempt_from_recalibration,
                    last_checked_on=meter.last_checked_on,
                    read_remotely=meter.read_remotely,
                )


def one_off(record: ContractRecord, charge: Charge, book: TariffBook) -> OneOff:
    return OneOff(
        item=book.item(charge.item.code, record.commodity),
        day=charge.day,
        quantity=charge.quantity,
        description=charge.description,
        price=charge.price,
        free_reason=FreeReason(charge.free_reason) if charge.free_reason else None,
        instalments=charge.instalments,
    )


def _terms(terms: ContractTerms) -> Terms:
    return Terms(
        tariff=Tariff(terms.tariff),
        contracted_capacity=terms.contracted_capacity,
        seasonal=terms.seasonal,
        system_operator=terms.system_operator,
        online_readings=terms.online_readings,
        excess_waived=terms.excess_waived,
    )
