from dataclasses import asdict
from datetime import date

import pytest
from django.urls import reverse

from billing.receivables.bank.formats import read_statements
from config.demo.sample_statement import sample_statement
from core.admin.display import record_url
from core.models import Installation
from tests.billing.receivables.accounts import open_items
from tests.billing.receivables.sepa.debits import WRITTEN, collection_of, line, settle
from tests.browsing import text_of


@pytest.mark.parametrize("today", [WRITTEN, date(2026, 12, 25)])
def test_it_settles_the_collection_and_returns_the_largest_debit(today):
    collection, _ = collection_of(30, 50, 20)
    (statement,) = read_statements(sample_statement(collection, today))
    settle(*(line(row.pop("amount"), **row) for row in map(asdict, statement.transactions)), today=today)
    assert (statement.adds_up, open_items()) == (True, [("opening-balance", 50), ("bank-fee", 3)])


@pytest.mark.parametrize("is_demo", [True, False])
def test_only_a_demo_offers_it(clerk, is_demo):
    collection, _ = collection_of(30)
    Installation.objects.update_or_create(pk=1, defaults={"holds_samples": is_demo})
    assert ("Sample statement" in text_of(clerk.get(record_url(collection)))) == is_demo
    assert clerk.get(reverse("sample-statement", args=[collection.pk])).status_code == (200 if is_demo else 404)
