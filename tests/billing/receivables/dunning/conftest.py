import pytest

from tests import factories as make
from tests.billing.receivables.ledger.conftest import database  # noqa: F401 - it applies to every test here


@pytest.fixture
def contract(db):
    """Gas, for a customer who reads English, and with no usage levy."""
    return make.make_household(point=make.make_point(area="tyrol"), customer=make.make_customer(language="en"))[0]
