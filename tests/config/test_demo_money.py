"""A clerk follows the demo's money through its pages."""

from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db.models import Sum
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from billing.models import BankStatement, Collection, Debit, Invoice, Posting, Reminder
from billing.receivables.ledger.balances import balance
from billing.receivables.ledger.proving import find_flaws
from billing.receivables.reminders import REMINDING
from core.admin.display import admin_url, record_url
from core.models import Job, User
from tests import factories as make
from tests.billing.receivables.sepa import schemas
from tests.browsing import filled_in, submit, text_of

pytestmark = pytest.mark.django_db
FEE = Decimal(3)


def import_sample_statement(clerk, collection):
    url = f"{admin_url(BankStatement)}upload/"
    content = clerk.get(reverse("sample-statement", args=[collection.pk])).getvalue()
    preview = clerk.post(url, {"import_file": SimpleUploadedFile("Muster.xml", content)})
    return text_of(clerk.post(url, {"ticket": preview.context["ticket"]}, follow=True))


def balances(collection):
    postings = Posting.objects.filter(operator=collection.operator_id)
    return {debit.payer_id: balance(postings.filter(payer=debit.payer_id)) for debit in collection.entries.all()}


def test_from_issued_invoices_through_a_collection_and_a_return_to_a_reminder():
    call_command("demo", "--contracts=40", "--no-serve")
    clerk = Client(headers={"Accept-Language": "en"})
    clerk.force_login(User.objects.get(username="clerk"))

    october = Collection.objects.get(operator__code="mno")
    returned = october.entries.order_by("amount").last()
    assert balances(october) == {debit.payer_id: debit.amount for debit in october.entries.all()}
    assert "Booked: 2. Waiting: 0." in import_sample_statement(clerk, october)
    owing = dict.fromkeys(balances(october), 0) | {returned.payer_id: returned.amount + FEE}
    assert balances(october) == owing

    submit(clerk, admin_url(Reminder, "add"))
    make.work(Job.objects.filter(kind=REMINDING.code).first())
    reminder = Reminder.objects.get(recipient__in=owing)
    assert (reminder.recipient_id, reminder.stage, reminder.amount) == (returned.payer_id, 1, returned.amount + FEE)
    make.pay(reminder.amount, reminder.reference, on=timezone.localdate().isoformat())
    assert set(balances(october).values()) == {0}

    call_command("bill", "2026-11", "--issue")
    announcing = Invoice.objects.filter(issuer=october.operator_id, run__month="2026-11-01", status="issued")
    announcing = announcing.filter(payment_data__has_key="debit")
    chosen = {"operator": october.operator_id, "day": announcing.first().payment_terms.debit.day}
    preview = submit(clerk, admin_url(Collection, "add"), chosen)
    clerk.post(preview.url, filled_in(clerk.get(preview.url)))
    november = Collection.objects.latest("pk")
    schemas.validate(clerk.get(record_url(november, "file")).getvalue())
    collected = Debit.objects.filter(batch=november).aggregate(sum=Sum("amount"))["sum"]
    assert round(collected, 2) == sum(each.gross for each in announcing) == sum(balances(november).values())

    import_sample_statement(clerk, november)
    assert sum(balances(november).values()) == november.entries.order_by("amount").last().amount + FEE
    assert list(find_flaws()) == []
