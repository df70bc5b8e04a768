import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from django.db.models import F

from billing.effects.rerating import latest_job
from billing.models import Invoice
from config import roles
from core.admin.display import record_url
from core.clock import Commodity
from core.periods import Period
from tariffs.loading import load_book_with
from tariffs.models import GasBand, LossRate, Parameter
from tariffs.vocabulary import ParameterName
from tests import factories as make
from tests.browsing import submit, text_of
from tests.tariffs.versions import draft_of


@pytest.fixture
def households(db):
    """In Vienna and Tyrol, each billed 10,000 kWh for 2016. Vienna pays 177.74 for energy and 12 × 3.00 flat."""
    made = [make.make_household("2016-01-01", point=make.make_point(area=area)) for area in ("vienna", "tyrol")]
    for _, meter in made:
        make.add_reading(meter, "2016-12-31", 10000)
    make.issue_month("2016-12")
    return [contract for contract, _ in made]


def effect_of(client, draft):
    submit(client, record_url(draft, "effect"))
    make.work(latest_job(draft))
    return text_of(client.get(record_url(draft, "effect")))


def first_band(draft, area):
    return GasBand.objects.filter(version=draft, area__code=area, level=3, band="1")


def test_next_years_rates_are_laid_over_past_consumption(boss, households, settings):
    settings.JOB_CHUNK_SIZE = 1
    draft, invoices = draft_of("gas-2016", 2017), list(Invoice.objects.values())
    first_band(draft, "vienna").update(energy_rate=F("energy_rate") + Decimal("0.1"))
    first_band(draft, "tyrol").update(flat_rate=F("flat_rate") - 50)
    page = effect_of(boss, draft)
    revenue, _, ranking = page.partition("Would pay most in addition")
    losers, _, winners = ranking.partition("Would save most")
    assert "Vienna 213.74 € 223.74 € +10.00 € +4.7 %" in revenue
    assert "+4.00 €" in revenue
    assert (households[0].number in losers, households[1].number in losers) == (True, False)
    assert "-6.00 €" in winners
    assert list(Invoice.objects.values()) == invoices
    sheet = openpyxl.load_workbook(io.BytesIO(boss.get(record_url(draft, "effect_export")).getvalue()))
    assert round(sum(row[5] - row[4] for row in list(sheet.active.values)[1:]), 2) == 4
    first_band(draft, "tyrol").update(flat_rate=1)
    assert "has changed since" in text_of(boss.get(record_url(draft, "effect")))


def test_an_amendment_changes_only_its_own_days(boss, households):
    draft = draft_of("gas-2016")
    draft.first_day = date(2016, 7, 1)
    draft.save()
    first_band(draft, "vienna").update(flat_rate=F("flat_rate") + 100)
    assert "Vienna 213.74 € 219.74 € +6.00 €" in effect_of(boss, draft)


def test_a_contract_that_the_draft_cannot_price_is_named_and_left_out(login, households):
    draft = draft_of("gas-2016", 2017)
    first_band(draft, "tyrol").update(energy_rate=None)
    first_band(draft, "vienna").update(flat_rate=1)
    page = effect_of(login(roles.TARIFF_EDITOR), draft)
    assert "left out of all sums: 1." in page
    assert "Sum 213.74 €" in page
    assert households[0].number in page
    assert households[0].customer.name not in page


def test_load_metered_electricity_is_priced_again(boss):
    contract = make.make_electricity_contract("2026-01-01", level=6, tariff="load-metered")
    make.add_series(contract, "2026-01-01", "2026-01-31", 1)
    make.issue_month("2026-01")
    draft = draft_of("electricity-2026", 2027)
    LossRate.objects.filter(version=draft).update(rate=F("rate") + 1)
    assert "+29.76 €" in effect_of(boss, draft)  # 31 × 96 kWh at one cent more


def test_a_rows_own_days_move_with_it(db):
    draft = draft_of("gas-2016", 2017)
    Parameter.objects.filter(version=draft, name="excess-factor").update(first_day=date(2017, 3, 1))
    Parameter.objects.create(version=draft, name="excess-factor", value=2, last_day=date(2017, 2, 28))
    book = load_book_with(draft, laid_over=Period.year_of(date(2016, 1, 1)))
    days = (date(2016, 2, 29), date(2016, 3, 1))
    assert [book.parameter(Commodity.GAS, ParameterName.EXCESS_FACTOR, day).value for day in days] == [2, 5]


def test_it_needs_invoices_and_the_right_to_edit_or_publish(login, households):
    url, days = record_url(draft_of("gas-2016", 2017), "effect"), {"first_day": "2010-01-01", "last_day": "2010-12-31"}
    assert login(roles.AUDITOR).post(url, days).status_code == 403
    assert "No issued invoice ends within" in text_of(login(roles.APPROVER).post(url, days))
