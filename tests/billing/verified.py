"""A fixture for the folders whose invoices come from real runs. Their conftest imports it."""

import pytest

from tests.billing.reading import findings


@pytest.fixture(autouse=True)
def database(db, request):
    """Whatever a test here has issued must also pass `verify`, unless the test says that it tampers."""
    yield
    if not request.node.get_closest_marker("tampers"):
        assert findings() == []
