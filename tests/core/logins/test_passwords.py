import re

import pytest
from django.contrib.auth import authenticate
from django.core.cache import cache

from config import roles
from core.admin.display import admin_url, record_url
from core.logins import invitations
from core.logins.passwords import NewPasswordForm
from core.models import User
from core.web import limits
from tests.billing.made_invoices import make_customer, make_invoice, make_operator
from tests.logins import PASSWORD, log_in

NEW = "another-one-0815"


def link_in(text):
    return re.search(r"http://testserver/portal/password/set/[^\s<]+", text)[0]


def set_password(client, link):
    return client.post(client.get(link).url, {"new_password1": NEW, "new_password2": NEW}, follow=True)


def invite(boss, email="Neu@example.org", party=None, **more):
    form = {"email": email, "organisations": [(party or make_operator()).pk], **more}
    return boss.post(admin_url(User, "invite"), form, follow=True)


def test_without_e_mail_staff_pass_the_link_on_and_it_works_once(boss, visitor, mailoutbox):
    invoice, link = make_invoice(), link_in(invite(boss).text)
    assert "Your password is set." in set_password(visitor, link).text
    assert invoice.number in log_in(visitor, NEW, name="neu@example.org", follow=True).text
    assert "has been used" in visitor.get(link, follow=True).text
    assert (mailoutbox, User.objects.get(username="neu@example.org").is_staff) == ([], False)


def test_with_e_mail_only_the_invited_see_the_link(boss, visitor, settings, mailoutbox):
    settings.SENDS_EMAIL = True
    assert "/password/set/" not in invite(boss, language="de").text
    (mail,) = mailoutbox
    assert (mail.to, mail.subject) == (["Neu@example.org"], "Ihr Zugang zum Netzentgelt-Portal")
    assert "Your password is set." in set_password(visitor, link_in(mail.body)).text


def test_staff_get_the_link_if_the_mail_server_refuses(boss, settings, monkeypatch):
    def refuse(*args):
        raise ConnectionRefusedError

    settings.SENDS_EMAIL = True
    monkeypatch.setattr(invitations, "send_mail", refuse)
    assert "No e-mail was sent" in invite(boss, language="de").text


def test_inviting_a_known_address_adds_the_organisation_and_gives_no_link(boss, anna):
    assert "/password/set/" not in invite(boss, "ANNA@example.org", make_customer()).text
    assert anna.memberships.count() == 2


@pytest.mark.parametrize("role", [roles.BILLING_CLERK, roles.AUDITOR])
def test_only_those_who_manage_users_get_links(login, anna, role):
    for url in (admin_url(User, "invite"), record_url(anna, "password_link"), record_url(anna, "remove_two_factor")):
        assert login(role).post(url).status_code == 403


def test_a_forgotten_password_by_e_mail(visitor, anna, settings, mailoutbox, monkeypatch):
    cache.clear()
    monkeypatch.setattr(limits, "time", lambda: 0)
    settings.SENDS_EMAIL, settings.RATE_LIMITS = True, settings.RATE_LIMITS | {"password-link": 1}
    for address in ("nobody@example.org", "Anna@example.org", "anna@example.org"):
        assert "on its way" in visitor.post("/portal/password/forgotten/", {"email": address}, follow=True).text
    (mail,) = mailoutbox
    set_password(visitor, link_in(mail.body))
    assert (log_in(visitor, PASSWORD).status_code, log_in(visitor, NEW).status_code) == (200, 302)


@pytest.mark.parametrize("page", ["/portal/login/", "/admin/login/"])
def test_wrong_passwords_lock_the_name_at_that_address_until_a_new_one_is_set(visitor, anna, boss, page):
    assert [log_in(visitor, "wrong", page=page).status_code for _ in range(5)] == [200] * 4 + [429]
    assert "Too many failed logins" in log_in(visitor).text
    assert log_in(type(visitor)(REMOTE_ADDR="192.0.2.1")).status_code == 302
    assert "Ask the billing staff" in visitor.get("/portal/password/forgotten/").text
    set_password(visitor, link_in(boss.post(record_url(anna, "password_link")).text))
    assert log_in(visitor, NEW).status_code == 302


def test_a_script_without_a_request_can_check_a_password(anna):
    assert [authenticate(username="anna", password=password) for password in ("wrong", PASSWORD)] == [None, anna]


def test_a_new_password_does_not_undo_a_deactivation(anna):
    form = NewPasswordForm(anna, {"new_password1": "another-long-one-0815", "new_password2": "another-long-one-0815"})
    assert form.is_valid()
    User.objects.filter(pk=anna.pk).update(is_active=False)
    form.save()
    assert not User.objects.get(pk=anna.pk).is_active
