"""The inputs that belong to one contract, its customer or its metering point."""

from typing import Any

from django.db.models import Exists, OuterRef, Q

from billing.invoices.flags import Cause
from billing.invoices.inputs.watching import Input, always, during, watch_inputs
from billing.models import BalancingDay, Contract, ContractTerms, Curtailment, ZoneOfftake
from core.clock import Commodity
from core.db.locks import lock_rows
from core.models import Party
from core.periods import Period
from metering.models import Equipment, Meter, MeteringPoint
from metering.series import lock_points

ADDRESS = ("street", "postcode", "city")


def _locked_already(row: Any) -> None:
    """Writing the row has locked it, and a run locks that same row."""


def _of_contract(contract: Contract, days: Period) -> Q:
    return Q(during(days), contract=contract.pk)


def _of_its_contract(row: Any, days: Period) -> Q:
    return Q(during(days), contract=row.contract_id)


def _lock_its_contract(row: Any) -> None:
    lock_rows(Contract, [row.contract_id])


def _to_another_customer(contract: Contract) -> Q:
    return ~Q(recipient=contract.customer_id) & ~Q(recipient__role=Party.Role.SUPPLIER)


def _to_another_payer(terms: ContractTerms) -> Q:
    if terms.payer == ContractTerms.Payer.SUPPLIER:
        return ~Q(recipient=terms.supplier_id)
    return Q(recipient__role=Party.Role.SUPPLIER)


def _by_usual_levy_class(customer: Party, days: Period) -> Q:
    terms = ContractTerms.objects.filter(contract=OuterRef("contract"), levy_class="")
    return Q(Exists(terms), contract__customer=customer.pk, contract__metering_point__commodity=Commodity.ELECTRICITY)


def _at_point(point: MeteringPoint, days: Period) -> Q:
    return Q(contract__metering_point=point.pk)


def _at_gas_point(point: MeteringPoint, days: Period) -> Q:
    return Q(contract__metering_point=point.pk, contract__metering_point__commodity=Commodity.GAS)


def _of_meter(meter: Meter, days: Period) -> Q:
    return Q(during(days), contract__metering_point=meter.metering_point_id)


def _lock_meter(meter: Meter) -> None:
    lock_points([meter.metering_point_id])


def _since_its_check(meter: Meter) -> Period:
    """A check restarts the age of a meter that is exempt from recalibration."""
    counts = meter.exempt_from_recalibration and meter.last_checked_on
    return meter.period & Period.of(meter.last_checked_on, None) if counts else Period(meter.first_day, meter.first_day)


def _of_equipment(equipment: Equipment, days: Period) -> Q:
    return _of_meter(equipment.meter, days & equipment.meter.period)


OWN: dict[str, Any] = {"counts_when_new": False, "lock": _locked_already}
GAS_ONLY = ("load_profile", "calorific_district")

watch_inputs(
    Input(Contract, Cause.CONTRACT, _of_contract, ignored=("number", "customer"), **OWN),
    Input(Contract, Cause.CONTRACT, _of_contract, always, only=["customer"], misaddressed=_to_another_customer, **OWN),
    # Bands and levies count from the first day, so an earlier one bears on the first invoice too.
    Input(Contract, Cause.CONTRACT, _of_contract, lambda row: Period.day_of(row.first_day), only=["first_day"], **OWN),
    Input(
        ContractTerms,
        Cause.CONTRACT,
        _of_its_contract,
        ignored=("part_payments", "part_payment"),
        lock=_lock_its_contract,
        misaddressed=_to_another_payer,
    ),
    Input(BalancingDay, Cause.CONTRACT, _of_its_contract, lock=_lock_its_contract),
    Input(Curtailment, Cause.CONTRACT, _of_its_contract, lock=_lock_its_contract),
    Input(ZoneOfftake, Cause.CONTRACT, _of_its_contract, lambda row: Period.month_of(row.day), lock=_lock_its_contract),
    Input(Party, Cause.PARTY, _by_usual_levy_class, always, only=["is_business"], counts_when_new=False),
    Input(MeteringPoint, Cause.POINT, _at_point, always, ignored=("ownership_boundary", *ADDRESS, *GAS_ONLY), **OWN),
    Input(MeteringPoint, Cause.POINT, _at_gas_point, always, only=GAS_ONLY, refused_if_empty=GAS_ONLY, **OWN),
    Input(
        Meter,
        Cause.METER,
        _of_meter,
        ignored=("serial", "last_checked_on"),
        refused_if_empty=("digits", "device_value"),
        lock=_lock_meter,
    ),
    Input(
        Meter,
        Cause.METER,
        _of_meter,
        _since_its_check,
        only=["last_checked_on"],
        counts_when_new=False,
        lock=_lock_meter,
    ),
    Input(
        Equipment,
        Cause.METER,
        _of_equipment,
        ignored=["description"],
        refused_if_empty=["device_value"],
        lock=lambda equipment: _lock_meter(equipment.meter),
    ),
)
