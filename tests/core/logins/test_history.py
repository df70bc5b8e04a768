from io import StringIO

import pytest
from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import Group, Permission
from django.core.management import call_command
from django.test import RequestFactory
from django_otp.plugins.otp_totp.models import TOTPDevice

from config import roles
from core.admin.display import record_url
from core.history import own_snapshots
from core.logins import two_factor
from core.logins.invitations import password_link
from core.models import ApiKey, User
from tests import factories as make
from tests.browsing import history_of, new_row, submit
from tests.logins import PASSWORD, log_in

NEW_PASSWORD = "another-long-one-0815"


@pytest.fixture
def auditors(db):
    return Group.objects.get(name=roles.AUDITOR)


@pytest.fixture
def key(secret):
    return ApiKey.objects.get()


def test_a_new_role_names_who_gave_it(boss, anna, auditors):
    submit(boss, record_url(anna), {"groups": [auditors.pk]})
    assert f"user-0 – Useranna Groups: + {roles.AUDITOR}" in history_of(boss, anna)


@pytest.mark.parametrize("take", [lambda group: group.user_set.clear(), lambda group: group.delete()])
def test_a_role_that_is_taken_from_the_groups_side_shows(boss, anna, auditors, take):
    auditors.user_set.add(anna)
    take(auditors)
    assert f"Groups: − {roles.AUDITOR}" in history_of(boss, anna)


def test_a_users_own_permission_shows(boss, anna):
    anna.user_permissions.add(permission := Permission.objects.get(codename="issue_run"))
    assert f"User permissions: + {permission}" in history_of(boss, anna)


def test_portal_access_shows_on_the_user(boss, anna):
    submit(boss, record_url(anna), new_row("memberships", 1, party=make.make_supplier(name="Strom AG").pk))
    assert "user-0 – Portal accessanna · Strom AG new" in history_of(boss, anna)


def test_a_password_that_staff_set_names_them(boss, anna):
    boss.post(f"/admin/core/user/{anna.pk}/password/", {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD})
    assert "user-0 – Useranna Password changed" in history_of(boss, anna)


def test_a_password_from_a_link_names_the_user_and_the_link(boss, visitor, anna):
    page = visitor.get(password_link(RequestFactory().get("/"), anna)).url
    visitor.post(page, {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD})
    assert "anna Password link Useranna Password changed" in history_of(boss, anna)


def test_a_user_made_on_the_command_line_names_the_command(boss):
    call_command("createsuperuser", interactive=False, username="root", email="", stdout=StringIO())
    assert "Command “createsuperuser” Userroot new" in history_of(boss, User.objects.get(username="root"))


def test_a_second_factor_shows_as_added_and_removed(boss, anna):
    two_factor.turn_on(anna, TOTPDevice(user=anna))
    boss.post(record_url(anna, "remove_two_factor"))
    page = history_of(boss, anna)
    assert "user-0 – Useranna Second factor removed" in page
    assert page.count("Second factor added") == 1


def test_a_login_leaves_no_trace_even_if_it_renews_the_hash(visitor, anna):
    User.objects.filter(pk=anna.pk).update(password=(weak := make_password(PASSWORD, salt="short")))
    log_in(visitor)
    assert User.objects.get(pk=anna.pk).password != weak
    assert own_snapshots(anna).count() == 1


def test_no_hash_is_kept(anna, key):
    kept = repr([*own_snapshots(anna).values(), *own_snapshots(key).values()])
    assert key.prefix in kept
    assert anna.password not in kept
    assert key.hashed_key not in kept


def test_a_group_shows_the_permission_that_it_lost(boss, auditors):
    lost = Permission.objects.get(codename="view_contract")
    kept = list(auditors.permissions.exclude(pk=lost.pk).values_list("pk", flat=True))
    submit(boss, record_url(auditors), {"permissions": kept})
    assert f"user-0 – Group{roles.AUDITOR} Permissions: − {lost}" in history_of(boss, auditors)


def test_a_repeated_setup_adds_nothing_to_a_group(auditors):
    before = own_snapshots(auditors).count()
    call_command("setup", verbosity=0)
    assert own_snapshots(auditors).count() == before


def test_a_key_shows_a_lost_right_in_words(boss, key):
    submit(boss, record_url(key), {"rights": [right for right in key.rights if right != "payments:write"]})
    assert "user-0 – API keytest Rights: − Report payments received" in history_of(boss, key)


def test_a_key_shows_who_revoked_it(boss, key):
    boss.post(record_url(key, "revoke"))
    assert "user-0 – API keytest Revoked: no → yes" in history_of(boss, key)
