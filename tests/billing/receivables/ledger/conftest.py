import pytest

from billing.receivables.ledger.proving import find_flaws
from tests.billing.receivables.ledger.books import Books


@pytest.fixture(autouse=True)
def database(db, request):
    """The invoices here come from no run, so only the ledger is proved."""
    yield
    if not request.node.get_closest_marker("tampers"):
        assert list(find_flaws()) == []


@pytest.fixture
def books(db):
    return Books()


@pytest.fixture
def by_hand(db):
    """Its operator leaves credit until a clerk sets it off."""
    return Books(sets_off=False)
