import pytest
from django.test import Client

from core.models import ApiKey, Right
from tests.billing.made_invoices import make_operator


@pytest.fixture
def secret(db):
    return ApiKey.objects.create_key(name="test", party=make_operator(), rights=list(Right))[1]


@pytest.fixture
def api(secret):
    return Client(headers={"Authorization": f"Api-Key {secret}"})
