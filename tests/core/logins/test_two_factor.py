from types import SimpleNamespace

import pytest
from django.test import Client

from core.admin.display import record_url
from core.models import User
from tests.billing.made_invoices import make_invoice
from tests.logins import PASSWORD, app_code, log_in

PAGE, CODE_PAGE = "/portal/two-factor/", "/portal/login/code/"


def set_up(client, password=PASSWORD):
    secret = client.get(PAGE).context["secret"]
    answer = client.post(PAGE, {"code": (used := app_code(secret)), "password": password})
    return SimpleNamespace(secret=secret, used=used, codes=answer.context.get("codes"), client=client)


@pytest.fixture
def factor(anna):
    User.objects.filter(pk=anna.pk).update(is_staff=True, is_superuser=True)
    client = Client()
    log_in(client)
    return set_up(client)


def is_in(client):
    return client.get("/portal/").status_code == 200


@pytest.mark.parametrize("page", ["/portal/login/", "/admin/login/"])
def test_the_password_alone_opens_nothing(factor, visitor, page):
    log_in(visitor, page=page)
    for address in ("/portal/", f"/portal/invoices/{make_invoice().uuid}/pdf/", "/admin/", "/portal/password/", PAGE):
        assert visitor.get(address).url == visitor.post(address).url == f"{CODE_PAGE}?next={address}"
    assert visitor.post(f"{CODE_PAGE}?next=/admin/", {"code": app_code(factor.secret, 1)}).url == "/admin/"
    assert visitor.get("/admin/").status_code == 200


def test_a_used_code_is_refused_and_slows_the_next_try(factor, visitor, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 3600
    log_in(visitor)
    for code in (factor.used, app_code(factor.secret, 1)):
        assert "wrong or already used" in visitor.post(CODE_PAGE, {"code": code}).text
    assert not is_in(visitor)


def test_a_recovery_code_works_once_and_leads_to_no_other_site(factor):
    for expected in (True, False):
        log_in(client := Client())
        answer = client.post(f"{CODE_PAGE}?next=//example.org/", {"code": factor.codes[0].upper()})
        assert (is_in(client), answer.get("Location", "/portal/")) == (expected, "/portal/")


def test_turning_it_on_needs_the_password_and_shuts_out_other_sessions(anna, visitor):
    log_in(visitor)
    log_in(other := Client())
    assert set_up(visitor, "wrong").codes is None
    assert len(set_up(visitor).codes) == 10
    assert (is_in(visitor), is_in(other)) == (True, False)


def test_the_user_removes_it_with_the_password(factor, visitor):
    for password in ("wrong", PASSWORD):
        factor.client.post(PAGE, {"password": password, "turn_off": ""})
        log_in(visitor)
        assert is_in(visitor) == (password == PASSWORD)


def test_staff_remove_it_for_a_lost_phone(factor, anna, boss, visitor):
    boss.post(record_url(anna, "remove_two_factor"))
    log_in(visitor)
    assert is_in(visitor)


def test_an_installation_can_require_it_for_staff(anna, visitor, settings):
    settings.STAFF_NEED_TWO_FACTOR = True
    log_in(visitor)
    assert is_in(visitor)
    User.objects.update(is_staff=True)
    assert visitor.get("/admin/").url == f"{PAGE}?next=/admin/"
    set_up(visitor)
    assert visitor.get("/admin/").status_code == 200
