import re

import pytest
from django.contrib.auth.models import Group

from config import roles
from core.admin.display import admin_url, record_url
from core.models import ApiKey, User
from tests.browsing import new_row, submit, text_of


def granted(role):
    permissions = Group.objects.get(name=role).permissions.values_list("content_type__app_label", "codename")
    return {f"{app}.{codename}" for app, codename in permissions}


@pytest.mark.parametrize(
    ("permission", "holders"),
    [
        ("tariffs.change_gasband", {roles.TARIFF_EDITOR}),
        ("tariffs.publish_tariffversion", {roles.APPROVER}),
        ("tariffs.view_gasband", set(roles.ROLES)),
        ("tariffs.change_operatorprice", {roles.TARIFF_EDITOR, roles.BILLING_CLERK}),
        ("billing.issue_run", {roles.APPROVER, roles.BILLING_CLERK}),
        ("billing.add_customer", {roles.BILLING_CLERK}),
        ("billing.view_invoice", {roles.APPROVER, roles.BILLING_CLERK, roles.AUDITOR}),
        ("core.change_user", set()),
        ("core.add_apikey", set()),
    ],
)
def test_who_holds_a_permission(db, permission, holders):
    assert {role for role in roles.ROLES if permission in granted(role)} == holders


def test_an_auditor_only_views(login, made):
    assert all(".view_" in permission for permission in granted(roles.AUDITOR))
    auditor = login(roles.AUDITOR)
    for record in (made.contract, made.meter, made.operator, made.key):
        assert auditor.get(record_url(record)).status_code == 200
        assert auditor.post(record_url(record)).status_code == 403
    for record, page in [
        (made.reading, "withdraw"),
        (made.meter, "exchange"),
        (made.key, "revoke"),
        (made.job, "resume"),
    ]:
        assert auditor.post(record_url(record).replace("change/", f"{page}/")).status_code == 403


def test_setting_up_again_keeps_what_staff_changed(db):
    Group.objects.get(name=roles.AUDITOR).permissions.clear()
    Group.objects.filter(name=roles.APPROVER).delete()
    roles.create_roles()
    assert granted(roles.AUDITOR) == set()
    assert "billing.issue_run" in granted(roles.APPROVER)


def test_a_user_is_added_with_portal_access(boss, made):
    password = {"password1": "a long pass phrase", "password2": "a long pass phrase"}
    access = new_row("memberships", 0, party=made.operator.pk)
    submit(boss, admin_url(User, "add"), {"username": "new"} | password | access)
    assert User.objects.get(username="new").memberships.get().party_id == made.operator.pk


def test_an_api_key_is_shown_once_and_can_be_revoked(boss, made):
    answer = submit(boss, admin_url(ApiKey, "add"), {"name": "Shop", "party": made.supplier.pk})
    secret = re.search(r'id="api-key">([^<]+)', answer.content.decode())[1]
    key = ApiKey.objects.get_from_key(secret)
    assert secret not in boss.get(record_url(key)).content.decode() + str(answer.cookies)
    revoke = record_url(key, "revoke")
    assert revoke in boss.get(record_url(key)).content.decode()
    boss.get(revoke)
    assert ApiKey.objects.is_valid(secret)
    boss.post(revoke)
    assert not ApiKey.objects.is_valid(secret)


def test_a_failed_job_shows_its_error_and_is_resumed_by_post_only(clerk, made):
    page = text_of(clerk.get(record_url(made.job)))
    assert "Failed" in page
    assert "0 of 1 steps" in page
    clerk.get(record_url(made.job, "resume"))
    assert "out of gas" in text_of(clerk.get(record_url(made.job)))
    assert "Running" in text_of(clerk.post(record_url(made.job, "resume"), follow=True))
    assert made.job.progress().state == "running"
