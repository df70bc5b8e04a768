import pytest


@pytest.fixture(autouse=True)
def database():
    """The readers need none."""
