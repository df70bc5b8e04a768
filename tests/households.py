"""Stores many gas households quickly. Each was read in June 2015 and June 2016, across a change of tariff."""

import random
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from billing.models import Contract, ContractTerms
from core.db.bulk import insert_rows
from core.models import Party
from metering.models import LoadProfile, Meter, MeteringPoint, Reading
from tariffs.models import FeeItem, Municipality, NetworkArea

MONTH = date(2016, 6, 1)
AREAS = ("vienna", "lower-austria", "upper-austria", "tyrol", "burgenland", "carinthia", "salzburg", "styria")
ADDRESS = {"street": "Musterweg 1", "postcode": "0000", "city": "Musterstadt"}
AT_ONCE = 5000


def add_households(count, operators):
    """The same `count` gives the same households, so that two sets can be compared."""
    chance, first = random.Random(count), Contract.objects.count()
    for start in range(0, count, AT_ONCE):
        _add(range(first + start, first + min(start + AT_ONCE, count)), first, operators, chance)


def _stored(rows):
    insert_rows(rows, with_ids=True)
    return rows


@transaction.atomic
def _add(numbers, first, operators, chance):
    areas, vienna = NetworkArea.objects.in_bulk(AREAS, field_name="code"), Municipality.objects.get(code="vienna")
    profile, item = LoadProfile.objects.get(code="heating"), FeeItem.objects.get(code="gas-diaphragm-g4")
    customers = _stored([Party(role="customer", code=f"H{n}", name=f"Musterhaushalt {n}", **ADDRESS) for n in numbers])
    points = _stored(
        [
            MeteringPoint(
                code=f"AT{0:011}HAUS{n:016}",
                operator_id=operators[(n - first) // 1000 % len(operators)].pk,
                area_id=areas[area].pk,
                municipality_id=vienna.pk if area == "vienna" else None,
                level=3,
                load_profile_id=profile.pk,
                **ADDRESS,
            )
            for n in numbers
            for area in [chance.choice(AREAS)]
        ]
    )
    starts = [date(2015, 6, 1) + timedelta(days=chance.randrange(30)) for _ in numbers]
    contracts = _stored(
        [
            Contract(number=customer.code, customer_id=customer.pk, metering_point_id=point.pk, first_day=start)
            for customer, point, start in zip(customers, points, starts, strict=True)
        ]
    )
    insert_rows(
        [ContractTerms(contract_id=each.pk, tariff="non-load-metered", first_day=each.first_day) for each in contracts]
    )
    kind = {"item_id": item.pk, "unit": "m3", "state_factor": Decimal("0.9486")}
    meters = _stored(
        [
            Meter(metering_point_id=each.metering_point_id, serial=each.number, first_day=each.first_day, **kind)
            for each in contracts
        ]
    )
    readings, now = [], timezone.now()
    for meter in meters:
        opening, read_on = chance.randrange(20_000), MONTH + timedelta(days=chance.randrange(30))
        closing = opening + chance.randrange(300, 4500)
        for day, occasion, value in ((meter.first_day, "opening", opening), (read_on, "billing", closing)):
            when = {"day": day, "occasion": occasion, "boundary": Reading.boundary_of(day, occasion)}
            readings.append(Reading(meter_id=meter.pk, value=value, recorded_at=now, **when))
    insert_rows(readings)
