from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.models import Contract, Posting
from billing.reports import due
from config.dashboard.coverage import Coverage
from core.admin.display import record_url
from tariffs.models import GapFilling
from tests import factories as make
from tests.billing.gaps import PAGE, enter, household
from tests.browsing import submit, text_of
from tests.tariffs.versions import draft_of

pytestmark = pytest.mark.django_db


def test_the_end_of_the_tariffs_is_announced():
    assert list(Coverage(date(2015, 12, 1)).warnings()) == [
        "Electricity: no published version covers today. Publish one."
    ]
    assert "Gas: the tariffs end on 2016-12-31. Enter the next ordinance." in Coverage(date(2016, 11, 15)).warnings()


def test_a_gas_version_without_distribution_rates_is_set_apart():
    partial = [bar.title for bar in Coverage(date(2021, 6, 1)).bars() if bar.status == "partial"]
    assert partial == ["Gas 2021, 2021-01-01 – 2021-12-31, Published, no distribution rates"]


def test_a_version_is_pale_until_the_figures_that_contracts_need_are_published(clerk, boss):
    def bar():
        (found,) = (
            each
            for each in clerk.get("/admin/").context["coverage"].bars()
            if "2026-01-01" in each.title and "Gas" in each.title and "Published" in each.title
        )
        return found.status, found.title.partition("Published, ")[2]

    household()
    assert bar() == ("partial", "no distribution rates, lacks figures that your contracts need")
    assert "missing in: Gas 2026. Enter them" in text_of(clerk.get("/admin/"))
    enter(clerk)
    assert "missing in" not in text_of(clerk.get("/admin/"))
    submit(boss, record_url(GapFilling.objects.get()))
    assert bar() == ("published", "rates for 4 of 126 bands")


def test_a_draft_is_named_where_it_would_cover_the_days():
    draft_of("gas-2016", year=2017)
    warnings = " ".join(Coverage(date(2016, 11, 15)).warnings())
    assert "Gas: nothing can be billed from 2017-01-01, since Entwurf is still a draft." in warnings


def test_a_deadline_that_waits_for_a_rate_leads_to_the_missing_figures(clerk):
    household()
    make.draft_month("2026-01")
    assert PAGE in clerk.get("/admin/?list=deadlines").text


def test_a_reading_is_missing_after_a_year_and_interval_data_after_a_month():
    household, meter = make.make_household()
    plant = make.make_plant()
    make.add_series(plant, "2020-01-01", "2020-01-31", 10)
    assert list(due.contracts_lacking_readings(date(2020, 2, 5))) == []
    assert list(due.contracts_lacking_readings(date(2020, 3, 5))) == [plant]
    assert list(due.contracts_lacking_readings(date(2021, 1, 5))) == [household, plant]
    make.add_reading(meter, "2020-12-31", 100)
    assert list(due.contracts_lacking_readings(date(2021, 1, 5))) == [plant]


def test_a_deadline_runs_from_the_reading_until_the_invoice_is_issued():
    def deadlines(today):
        return {Contract.objects.get(pk=each.contract_id): each.day for each in due.deadlines_near(today)}

    direct, meter = make.make_household()
    supplied, other_meter = make.make_household(supplier=make.make_supplier(), payer="supplier")
    for each in (meter, other_meter):
        make.add_reading(each, "2020-03-31", 100)
    assert deadlines(date(2020, 4, 5)) == {}
    assert deadlines(date(2020, 4, 15)) == {supplied: date(2020, 4, 21)}
    run = make.draft_month("2020-03")
    assert deadlines(date(2020, 5, 5)) == {direct: date(2020, 5, 12), supplied: date(2020, 4, 21)}
    make.issue_run(run)
    assert deadlines(date(2020, 5, 5)) == {}


def test_a_reading_counts_for_the_contract_that_held_on_its_day(clerk):
    left, meter = make.make_household("2020-01-01", "2020-03-31")
    make.make_contract("2020-04-01", point=left.metering_point)
    make.add_reading(meter, "2020-03-31", 100)
    assert [each.contract_id for each in due.deadlines_near(date(2020, 6, 1))] == [left.pk]
    assert f"{left} {left.customer} 2020-03-31 2020-05-12" in text_of(clerk.get("/admin/?list=deadlines"))


def test_the_page_sums_what_is_overdue_in_a_fixed_number_of_queries(clerk):
    def bill_and_count(households):
        for _ in range(households):
            make.add_reading(make.make_household()[1], "2020-03-31", 100)
        make.issue_month("2020-03")
        Posting.objects.update(open_amount=10)
        with CaptureQueriesContext(connection) as queries:
            clerk.get("/admin/")
        return len(queries)

    assert bill_and_count(1) == bill_and_count(6)
    page = text_of(clerk.get("/admin/"))
    assert "7 Overdue items: 70.00 €" in page
    assert "The first 5 of 7." in page
    assert text_of(clerk.get("/admin/?list=overdue")).count("10.00 €") == 7
