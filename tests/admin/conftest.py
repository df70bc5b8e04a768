import pytest
from django.contrib.auth.models import Group
from django.test import Client

from config import roles
from core.models import User
from tests.admin.records import make_records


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
