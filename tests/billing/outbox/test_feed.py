from datetime import timedelta

import pytest
from django.utils import timezone

from billing.models import Invoice
from billing.outbox import feed
from tests import factories as make
from tests.clients import client_for


class Poller:
    def __init__(self, party, **query):
        self.client, self.query = client_for(party), query

    def new(self):
        found, page = [], {"has_more": True}
        while page["has_more"]:
            page = self.client.get("/api/v1/invoices/feed/", self.query).json()
            found += [invoice["uuid"] for invoice in page["results"]]
            self.query |= {"after": page["after"]} if page["after"] else {}
        return found


@pytest.fixture
def supplier(db):
    return make.make_supplier()


def household(supplier, day, operator=None):
    _, meter = make.make_household(point=make.make_point(operator=operator), supplier=supplier, payer="supplier")
    make.add_reading(meter, day, 1000)


def uuids(invoices):
    return [str(invoice.uuid) for invoice in invoices]


def test_an_invoice_that_commits_after_newer_ones_still_comes(supplier, monkeypatch):
    household(supplier, "2020-11-30", make.make_operator())
    slow_run, poller = make.draft_month("2020-11"), Poller(supplier)
    assert poller.new() == []
    household(supplier, "2020-12-31")
    (quick,) = make.issue_month("2020-12")
    assert poller.new() == uuids([quick])

    an_hour_ago = timezone.now() - timedelta(hours=1)
    with monkeypatch.context() as patch:
        patch.setattr(timezone, "now", lambda: an_hour_ago)
        late = make.issue_run(slow_run).invoices.get()
    assert (late.pk, late.issue_date, late.issued_at) < (quick.pk, quick.issue_date, quick.issued_at)
    assert poller.new() == uuids([late])
    assert poller.new() == []


def test_a_backlog_comes_once_and_in_the_order_of_its_numbers(supplier, monkeypatch):
    monkeypatch.setattr(feed, "MOST_AT_ONCE", 2)
    for payer in (supplier, make.make_supplier(), make.make_supplier(), make.make_supplier(), supplier, supplier):
        household(payer, "2020-12-31")
    operator = make.issue_month("2020-12")[0].issuer
    in_order = Invoice.objects.order_by("sequence")
    assert Poller(supplier, page_size=1).new() == uuids(in_order.filter(recipient=supplier))
    assert Poller(operator, page_size=4).new() == uuids(in_order)
