"""Mandates for the electricity customers, October's collections, and a refund that waits for approval."""

from datetime import date
from decimal import Decimal

from stdnum import iban
from stdnum.eu import at_02

from billing.models import AccountSettings, Contract, Mandate, Payment, Refund
from billing.receivables.matching import record_payment
from billing.receivables.sepa.batches import mark_settled
from billing.receivables.sepa.collecting import store_collection
from billing.receivables.sepa.previewing import preview_collection
from billing.receivables.sepa.refunding import request_refund
from core.clock import Commodity
from core.history import changes_by
from core.models import User
from tariffs.models import Operator

SIGNED_ON, WRITTEN_ON, COLLECTED_ON = date(2026, 9, 15), date(2026, 11, 16), date(2026, 11, 19)
OVERPAID_ON, OVERPAID = date(2026, 11, 27), Decimal("42.50")
#: Its collection is left for the clerk to follow up.
UNSETTLED = "mno"
#: The others pay by transfer, or not at all.
UNDER_MANDATE = "^Muster(haushalt|betrieb|garage)"
FIRST_ACCOUNT = 500_000


def create_mandates() -> None:
    """Before October is issued, so that its invoices announce the debit."""
    contracts = Contract.objects.filter(
        metering_point__commodity=Commodity.ELECTRICITY, customer__name__regex=UNDER_MANDATE
    ).exclude(terms__payer="supplier")
    for place, contract in enumerate(contracts.select_related("customer", "metering_point").order_by("pk"), 1):
        if place % 8:
            Mandate.objects.create(
                operator_id=contract.metering_point.operator_id,
                payer=contract.customer,
                reference=f"MUSTER-{contract.customer.code}",
                iban=_account_of(contract.customer_id),
                signed_on=SIGNED_ON,
            )
    for number, operator in enumerate(_collecting(), 1):
        rest = f"ZZZ{number:011}"
        creditor_id = f"AT{at_02.calc_check_digits('AT00' + rest)}{rest}"
        AccountSettings.objects.update_or_create(operator=operator, defaults={"creditor_id": creditor_id})


def collect_october() -> None:
    with changes_by(_clerk()):
        for operator in _collecting():
            if preview_collection(operator, COLLECTED_ON, today=WRITTEN_ON).taken:
                collection = store_collection(operator, COLLECTED_ON, today=WRITTEN_ON)
                if operator.code != UNSETTLED:
                    mark_settled(collection.entries.all(), COLLECTED_ON, today=COLLECTED_ON)


def request_sample_refund() -> None:
    """A customer who pays by transfer has paid too much."""
    contract = Contract.objects.get(customer__name__startswith="Musterverein")
    account = {"operator": contract.metering_point.operator, "payer": contract.customer, "amount": OVERPAID}
    record_payment(Payment(day=OVERPAID_ON, reference="Muster, zu viel überwiesen", **account), today=OVERPAID_ON)
    refund = Refund(iban=_account_of(contract.customer_id), note="Muster: zu viel überwiesen", **account)
    request_refund(refund, user=_clerk(), today=OVERPAID_ON)


def _collecting() -> list[Operator]:
    return list(Operator.objects.filter(pk__in=Mandate.objects.values("operator")).order_by("pk"))


def _clerk() -> User:
    """The logins are completed later."""
    return User.objects.get_or_create(username="clerk", defaults={"is_staff": True})[0]


def _account_of(payer_id: int) -> str:
    number = f"{FIRST_ACCOUNT + payer_id:016}"
    return f"AT{iban.calc_check_digits('AT00' + number)}{number}"
