from datetime import timedelta
from smtplib import SMTPServerDisconnected

import pytest
from django.core.mail.backends.locmem import EmailBackend
from django.utils import timezone

from billing.delivery.sending import send_again, send_due
from billing.models import Email
from tests import factories as make

WANTS_EMAIL = {"gets_email": True, "email": "post@example.org"}


@pytest.fixture(autouse=True)
def mail_server(settings):
    settings.SENDS_EMAIL = True


def issue(customer=None, **terms):
    make.add_reading(make.make_household(customer=customer, **terms)[1], "2020-01-31", 1000)
    make.issue_month("2020-01")


def send(**later):
    return send_due(now=timezone.now() + timedelta(**later), most=10)


def test_an_invoice_goes_once_to_those_who_asked(mailoutbox):
    make.make_operator(code="mn", name="Netz\r\nBcc: x@example.org", invoice_prefix="MN")
    issue()
    issue(make.make_customer(**WANTS_EMAIL))
    assert (send(), send()) == (1, 0)
    (mail,) = mailoutbox
    assert (mail.recipients(), mail.subject) == (
        ["post@example.org"],
        "Rechnung MN-2020-000002 – Netz Bcc: x@example.org",
    )
    assert [each[0] for each in mail.attachments] == ["rechnung-mn-2020-000002.pdf", "rechnung-mn-2020-000002.xml"]


def test_a_supplier_gets_one_statement_when_the_run_is_quiet(mailoutbox):
    supplier = make.make_supplier(**WANTS_EMAIL)
    for _ in range(2):
        issue(supplier=supplier, payer="supplier")
    assert (send(), send(hours=1)) == (0, 1)
    assert [each[0][-4:] for each in mailoutbox[0].attachments] == [".pdf", "xlsx"]


def test_a_failure_is_tried_again_after_growing_pauses_and_then_shown(mailoutbox, monkeypatch):
    def refuse(*args):
        raise SMTPServerDisconnected("gone")

    issue(make.make_customer(**WANTS_EMAIL))
    with monkeypatch.context() as patch:
        patch.setattr(EmailBackend, "send_messages", refuse)
        assert [send(), send(minutes=4), *(send(days=2 * n) for n in range(1, 7))] == [1, 0, 1, 1, 1, 1, 1, 0]
    assert Email.objects.get(state="failed").error == "SMTPServerDisconnected: gone"
    send_again(Email.objects.all())
    assert (send(), len(mailoutbox), Email.objects.get().state) == (1, 1, "sent")
