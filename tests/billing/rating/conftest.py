import pytest

from billing.quotes import price_request
from tariffs.loading import load_book


@pytest.fixture(scope="session")
def book(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        return load_book()


@pytest.fixture(scope="session")
def quote(book):
    return lambda request: price_request(request, book)
