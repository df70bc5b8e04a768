"""One record of every kind that a set-up installation lacks."""

from datetime import date
from decimal import Decimal
from types import SimpleNamespace

from django.utils import timezone

from billing import models as billing
from billing.receivables.dunning.plans import agree_plan
from billing.receivables.ledger.adjusting import book_opening_balance
from billing.sources.bookings.storage_hours import Movements, store_hours
from core.models import ApiKey, Job, JobStep, Membership, User
from metering import models as metering
from settlements.models import InstalmentCap, Scenario
from tariffs import models as tariffs
from tests.tariffs.versions import draft_of

START = date(2020, 1, 1)


def make_records(n):
    made = SimpleNamespace()
    made.operator = tariffs.Operator.objects.create(code=f"netz-{n}", name=f"Musternetz {n}")
    made.customer = billing.Customer.objects.create(code=f"K-{n}", name=f"Erika <b>Beispiel</b> {n}")
    made.supplier = billing.Supplier.objects.create(code=f"L-{n}", name=f"Musterenergie {n}")
    district = tariffs.CalorificDistrict.objects.create(code=f"district-{n}", name_de=f"Bezirk {n}")
    tariffs.PublishedCalorificValue.objects.create(month=START, district=district, value=Decimal("11.3"))
    made.item = tariffs.FeeItem.objects.filter(category="meter", pricing="ceiling").first()
    made.price = tariffs.OperatorPrice.objects.create(operator=made.operator, item=made.item, amount=1, first_day=START)
    tariffs.OperatorProration.objects.create(operator=made.operator, first_day=START)
    made.point = metering.MeteringPoint.objects.create(
        code=f"AT99999900000{n:020}",
        operator=made.operator,
        area=tariffs.NetworkArea.objects.get(code="vienna"),
        level=3,
        street="Musterweg 1",
        postcode="9999",
        city="Musterstadt",
    )
    made.meter = metering.Meter.objects.create(
        metering_point=made.point,
        serial=f"Z-{n}",
        item=made.item,
        first_day=START,
        gas_temperature=15,
        air_pressure=992,
        gauge_pressure=22,
    )
    accessory = tariffs.FeeItem.objects.filter(category="accessory").first()
    metering.Equipment.objects.create(meter=made.meter, item=accessory, first_day=START)
    made.reading = metering.Reading.objects.create(meter=made.meter, day=START, occasion="opening", value=Decimal(4711))
    made.contract = billing.Contract.objects.create(
        number=f"V-{n}", customer=made.customer, metering_point=made.point, first_day=START
    )
    on_contract = {"contract": made.contract}
    made.terms = billing.ContractTerms.objects.create(
        tariff="non-load-metered", supplier=made.supplier, first_day=START, **on_contract
    )
    service = tariffs.FeeItem.objects.filter(category="service", pricing="fixed").first()
    made.charge = billing.Charge.objects.create(day=START, item=service, **on_contract)
    billing.BalancingDay.objects.create(day=START, **on_contract)
    billing.Curtailment.objects.create(day=START, capacity=1000, notice="day", **on_contract)
    billing.TaxException.objects.create(levy=tariffs.Levy.objects.first(), first_day=START, **on_contract)
    billing.ZoneOfftake.objects.create(day=START, energy=1000, **on_contract)
    points = tariffs.NetworkPoint.objects
    parties = {"shipper": made.customer, "operator": made.operator, "point": points.get(code="baumgarten")}
    made.booking = billing.Booking.objects.create(
        reference=f"B-{n}", direction="entry", product="day", first_day=START, last_day=START, capacity=100, **parties
    )
    start, end = made.booking.times
    billing.Outage.objects.create(booking=made.booking, kind="restriction", start=start, end=end, capacity=1)
    billing.BookedEnergy.objects.create(booking=made.booking, month=START.replace(day=1), energy_kwh=0)
    billing.Overrun.objects.create(booking=made.booking, day=START, highest_hour=101)
    billing.ConnectionCharge.objects.create(kind="admission", day=START, price=100, **parties)
    made.facility = billing.StorageFacility.objects.create(
        code=f"speicher-{n}",
        name=f"Musterspeicher {n}",
        storage_operator=made.customer,
        transmission_operator=made.operator,
        point=points.get(code="storage-mab"),
        first_day=START,
    )
    account = billing.StorageAccount.objects.create(facility=made.facility, code="A", first_day=START)
    store_hours(account, {start: Movements(actual_change=Decimal(5))})
    opening = {"number": f"ALT-{n}", "day": START, "due_date": START, "today": START}
    made.posting = book_opening_balance((made.operator.pk, made.customer.pk), Decimal(12), **opening)
    billing.AccountSettings.objects.create(operator=made.operator)
    billing.OddAccount.objects.create(operator=made.operator, payer=made.customer, cause="twice")
    billing.Block.objects.create(operator=made.operator, payer=made.customer, reason="Muster", last_day=START)
    agree_plan(made.posting.account, [made.posting.pk], count=2, first_day=START, today=START)
    statement = billing.BankStatement.objects.create(operator=made.operator, format="csv", file_name="Muster.csv")
    statement.transactions.create(operator=made.operator, day=START, amount=1, name=made.customer.name, state="ignored")
    user = User.objects.create(username=f"portal-{n}")
    Membership.objects.create(user=user, party=made.operator)
    _add_sepa_records(made, user, n)
    made.key = ApiKey.objects.create_key(name=f"Key {n}", party=made.supplier)[0]
    made.job = Job.objects.create(kind="example", subject_id=n, started_by=user)
    JobStep.objects.create(job=made.job, error="ValueError: out of gas")
    return made


def _add_sepa_records(made, user, n):
    account = {"operator": made.operator, "payer": made.customer, "iban": "AT180000000000000000"}
    head = {"operator": made.operator, "day": START, "iban": account["iban"], "created_at": timezone.now()}
    made.mandate = billing.Mandate.objects.create(reference=f"M-{n}", signed_on=START, **account)
    collection = billing.Collection.objects.create(message_id=f"LS-{n}", scheme="CORE", **head)
    debit = {"mandate": made.mandate, "signed_on": START, "end_to_end_id": f"LS-{n}-1", "withdrawn_on": START}
    collection.entries.create(amount=12, **debit, **account)
    refund = {"amount": 5, "requested_by": user, "approved_by": user, "requested_on": START, "withdrawn_on": START}
    billing.RefundFile.objects.create(message_id=f"RZ-{n}", **head).entries.create(**refund, **account)


def make_editable_records():
    """Adds the rest of what staff can edit, with draft versions that have rows in every table."""
    made = make_records(1)
    billing.Payment.objects.create(day=START, amount=1, reference="Zahlung")
    in_credit = billing.Customer.objects.create(code="K-credit", name="Musterkunde")
    book_opening_balance(
        (made.operator.pk, in_credit.pk), Decimal(-9), number="A", day=START, due_date=START, today=START
    )
    asked = {"requested_by": User.objects.first(), "requested_on": START, "iban": made.mandate.iban}
    billing.Refund.objects.create(operator=made.operator, payer=in_credit, amount=5, **asked)
    billing.NumberSeries.objects.create(issuer=made.operator, year=2030)
    billing.HoldLimits.objects.create(operator=made.operator)
    billing.StandingText.objects.create(operator=made.operator, topic="advice", text_de="Mustertext")
    billing.AverageConsumption.objects.create(operator=made.operator, group="household", energy=3000, source="Muster")
    for code in ("gas-2016", "gas-2025", "electricity-2018", "electricity-2026"):
        draft = draft_of(code, 2040 + int(code[-2:]))
        draft.code = f"draft-of-{code}"
        draft.save()
    tariffs.CapacityBand.objects.create(version=draft, tariff="load-metered", above=10, rate=100, legal_basis="§ 5")
    capped = tariffs.OrdainedPayment.objects.get(version__code="gas-2026", kind="equalisation", area=None)
    parties = {"payer": capped.payer, "payee": capped.payee}
    InstalmentCap.objects.create(month=date(2026, 11, 1), kind=capped.kind, amount=4_000_000, **parties)
    Scenario.objects.create(name="Plan", year=2021, version=draft)
    return made
