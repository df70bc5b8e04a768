import pytest
from django.db import OperationalError
from psycopg.errors import DeadlockDetected

from billing.models import Customer
from core.admin.display import record_url
from tests import factories as make
from tests.browsing import submit
from tests.clients import client_for, send


@pytest.fixture
def contract(db, monkeypatch):
    def lose_a_deadlock(*args, **options):
        raise OperationalError from DeadlockDetected()

    contract = make.make_contract()
    monkeypatch.setattr(Customer, "save", lose_a_deadlock)
    return contract


def test_a_clerk_is_asked_to_try_again(contract, clerk):
    page = submit(clerk, record_url(contract.customer), {"name": "Neu"})
    assert (page.status_code, "Please try again" in page.text) == (409, True)


def test_a_partner_is_asked_to_try_again(contract):
    api = client_for(contract.metering_point.operator)
    answer = send(api, f"customers/{contract.customer.code}/", {"name": "Neu"}, "patch")
    assert (answer.status_code, "Please try again" in answer.json()["error"]["message"]) == (409, True)
