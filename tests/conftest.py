from pathlib import Path

import pytest
from django.contrib.auth.models import Group
from django.core.cache import cache
from django.core.management import call_command
from django.test import Client
from django.utils import translation

from config import roles
from core.models import ApiKey, Membership, Right, User
from tests.billing.made_invoices import make_operator
from tests.logins import PASSWORD
from tests.records import make_records


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """Every database test starts from a freshly set-up installation."""
    with django_db_blocker.unblock():
        call_command("setup", verbosity=0)


@pytest.fixture(autouse=True)
def english(monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    with translation.override("en"):
        yield


@pytest.fixture(autouse=True)
def own_document_folder(settings, tmp_path: Path):
    settings.MEDIA_ROOT = tmp_path / "documents"


@pytest.fixture(autouse=True)
def empty_cache():
    """Ids come round again after a rollback, and a job would find an earlier one's progress."""
    cache.clear()


@pytest.fixture
def login(db):
    def client_for(role=None, language="en"):
        user = User.objects.create(username=f"user-{User.objects.count()}", is_staff=True, is_superuser=role is None)
        if role:
            user.groups.add(Group.objects.get(name=role))
        client = Client(headers={"Accept-Language": language})
        client.force_login(user)
        return client

    return client_for


@pytest.fixture
def boss(login):
    return login()


@pytest.fixture
def clerk(login):
    return login(roles.BILLING_CLERK)


@pytest.fixture
def made(db):
    return make_records(1)


@pytest.fixture
def secret(db):
    return ApiKey.objects.create_key(name="test", party=make_operator(), rights=list(Right))[1]


@pytest.fixture
def api(secret):
    return Client(headers={"Authorization": f"Api-Key {secret}"})


@pytest.fixture
def visitor(db):
    return Client(headers={"Accept-Language": "en"})


@pytest.fixture
def anna(db):
    user = User.objects.create_user("anna", "anna@example.org", PASSWORD)
    Membership.objects.create(user=user, party=make_operator())
    return user
