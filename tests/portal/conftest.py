import pytest
from django.test import Client

from core.models import Membership, User
from tests.billing.made_invoices import make_operator
from tests.portal.logins import PASSWORD


@pytest.fixture
def visitor(db):
    return Client(headers={"Accept-Language": "en"})


@pytest.fixture
def anna(db):
    user = User.objects.create_user("anna", "anna@example.org", PASSWORD)
    Membership.objects.create(user=user, party=make_operator())
    return user
