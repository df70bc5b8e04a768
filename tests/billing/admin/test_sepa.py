"""The pages of mandates, collections and refunds."""

from datetime import timedelta

import pytest
from django.utils import timezone

from billing.models import Account, Collection, Debit, Mandate, Payment, Refund, RefundFile
from billing.receivables.sepa.batches import earliest_day
from config import roles
from core.admin.display import admin_url, record_url
from tests import factories as make
from tests.billing.receivables.accounts import open_items
from tests.billing.receivables.ledger.books import START, Books
from tests.billing.receivables.sepa import schemas
from tests.billing.receivables.sepa.debits import WRITTEN, collection_of, give_mandate, operator, owe, sample_iban
from tests.browsing import filled_in, history_of, submit, text_of

pytestmark = pytest.mark.django_db


def payer_with_mandate(euros):
    payer = make.make_customer(name="Erika <b>Beispiel</b>")
    give_mandate(payer, signed_on=timezone.localdate() - timedelta(days=300))
    owe(payer, euros)
    return payer


def preview_url(**more):
    day = earliest_day(timezone.localdate(), is_debit=True)
    return admin_url(Collection, "preview", operator=operator().pk, day=day, scheme="CORE", **more)


def act(client, action, records, changes=None):
    url = admin_url(type(records[0]))
    question = client.post(url, {"action": action, "_selected_action": [each.pk for each in records]})
    return client.post(url, filled_in(question) | (changes or {}), follow=True)


def enter_mandate(client, payer, **changes):
    url = admin_url(Mandate, "add", payer=payer.pk, operator=operator().pk)
    return submit(client, url, {"reference": "M-A", "iban": sample_iban(7), "signed_on": "2020-01-01"} | changes)


def request_refund(client, euros=40):
    url = admin_url(Refund, "add", payer=payer_with_mandate(-euros).pk, operator=operator().pk)
    submit(client, url)
    return Refund.objects.latest("pk")


def test_a_second_active_mandate_is_refused_on_the_form(clerk):
    payer = payer_with_mandate(1)
    assert "Revoke that one first" in text_of(enter_mandate(clerk, payer))


def test_a_mandate_is_suspended_with_a_reason_that_its_history_keeps(clerk):
    mandate = give_mandate(make.make_customer())
    submit(clerk, record_url(mandate, "suspend"), {"reason": "Anruf der Kundin"})
    assert Mandate.objects.get().state == "suspended"
    assert "Anruf der Kundin" in history_of(clerk, mandate)


def test_a_mandate_is_not_reactivated_beside_its_successor(clerk):
    old = give_mandate(payer_with_mandate(1), state="suspended")
    assert "are for the same debts" in text_of(submit(clerk, record_url(old, "reactivate")))


def test_a_selection_of_mandates_is_revoked(clerk):
    mandates = [give_mandate(make.make_customer()) for _ in range(3)]
    assert "Mandates changed: 2." in text_of(act(clerk, "revoke", mandates[:2], {"reason": "Gekündigt"}))


def test_a_used_mandate_keeps_its_reference(clerk):
    _, (debit,) = collection_of(50)
    assert "has been used" in text_of(submit(clerk, record_url(debit.mandate), {"reference": "ANDERS"}))


def test_ticking_a_payer_shows_the_preview_again_before_anything_is_stored(clerk):
    payer = payer_with_mandate(50)
    assert "Left out: No debit was announced for it" in text_of(clerk.get(preview_url()))
    page = submit(clerk, preview_url(), {"told": payer.pk}, follow=True)
    assert ("Debits: 1." in text_of(page), Collection.objects.count()) == (True, 0)


def test_a_collection_is_stored_and_downloaded(clerk):
    page = submit(clerk, preview_url(told=payer_with_mandate(50).pk), follow=True)
    assert "Erika <b>Beispiel</b>" in text_of(page)
    schemas.validate(clerk.get(record_url(Collection.objects.get(), "file")).content)


def test_a_preview_that_is_out_of_date_stores_nothing_until_it_is_confirmed_anew(clerk):
    payer = payer_with_mandate(50)
    answer = filled_in(clerk.get(url := preview_url(all_told=1)))
    owe(payer, 20)
    refused = clerk.post(url, answer)
    assert ("changed since the preview" in text_of(refused), Debit.objects.count()) == (True, 0)
    clerk.post(url, filled_in(refused))
    assert Debit.objects.get().amount == 70


def test_a_missing_creditor_id_leads_back_to_the_form(clerk):
    payer_with_mandate(50)
    operator(creditor_id="")
    assert "has no creditor ID" in text_of(clerk.get(preview_url(), follow=True))


def test_announced_debits_are_pointed_out_until_they_are_collected(clerk):
    books = Books(operator=operator())
    give_mandate(books.payer, signed_on=START, last_used_elsewhere=timezone.localdate())
    books.bill(60)
    assert "1 Invoices to collect" in text_of(clerk.get("/admin/"))
    assert "Preview for" in text_of(clerk.get(admin_url(Collection, "add")))
    submit(clerk, preview_url())
    assert "Invoices to collect" not in text_of(clerk.get("/admin/"))


def test_a_collection_points_out_a_debit_whose_item_was_paid_meanwhile(clerk):
    collection, (debit, _) = collection_of(50, 30)
    assert "Changed since" not in text_of(clerk.get(record_url(collection)))
    make.pay(50, debit.items.get().posting.number, on=WRITTEN)
    assert "Changed since the file was written" in text_of(clerk.get(record_url(collection)))


def test_a_collection_is_booked_and_one_debit_returned_without_a_statement(clerk):
    collection, (first, _) = collection_of(50, 30)
    submit(clerk, record_url(collection, "settle"))
    submit(clerk, record_url(first, "return"), {"code": "AM04", "fee": "3"})
    assert open_items() == [("opening-balance", 50), ("bank-fee", 3)]


def test_a_step_that_is_sent_twice_is_done_once(clerk):
    collection, _ = collection_of(50)
    answer = filled_in(clerk.get(url := record_url(collection, "settle")))
    pages = [text_of(clerk.post(url, answer, follow=True)) for _ in range(2)]
    assert ("Nothing waits" in pages[1], Payment.objects.count()) == (True, 1)


def test_a_withdrawn_collection_has_no_file(clerk):
    collection, _ = collection_of(50)
    submit(clerk, record_url(collection, "withdraw"))
    assert "there is no file" in text_of(clerk.get(record_url(collection, "file"), follow=True))


def test_an_auditor_only_views(login):
    auditor, (collection, (debit,)) = login(roles.AUDITOR), collection_of(50)
    steps = [(collection, "settle"), (collection, "withdraw"), (debit, "return"), (debit.mandate, "revoke")]
    urls = [
        *(record_url(*step) for step in steps),
        preview_url(),
        admin_url(Collection, "add"),
        admin_url(RefundFile, "add"),
    ]
    assert {auditor.post(url).status_code for url in urls} == {403}
    assert {auditor.get(record_url(each)).status_code for each in (collection, debit, debit.mandate)} == {200}


def test_a_refund_goes_from_the_account_to_the_bank(clerk, login):
    refund = request_refund(clerk)
    assert "Waits for approval" in text_of(clerk.get(record_url(Account(pk=refund.payer_id))))
    act(login(roles.APPROVER), "approve", [refund])
    submit(clerk, admin_url(RefundFile, "add"))
    schemas.validate(clerk.get(record_url(RefundFile.objects.get(), "file")).content)


def test_a_refund_file_warns_when_the_credit_has_gone_since(clerk, login):
    refund = request_refund(clerk)
    act(login(roles.APPROVER), "approve", [refund])
    submit(clerk, admin_url(RefundFile, "add"))
    url = record_url(RefundFile.objects.get())
    assert "gone or disputed" not in text_of(clerk.get(url))
    make.pay(-refund.amount, on=WRITTEN, payer=refund.payer, operator=refund.operator)
    assert "gone or disputed" in text_of(clerk.get(url))


def test_a_clerk_may_not_approve(clerk):
    assert clerk.post(record_url(request_refund(clerk), "approve")).status_code == 403


def test_an_approval_is_only_for_the_iban_that_was_shown(clerk, login):
    refund, approver = request_refund(clerk), login(roles.APPROVER)
    answer = filled_in(approver.get(url := record_url(refund, "approve")))
    submit(clerk, record_url(refund), {"iban": sample_iban(666)})
    assert "has changed since you opened" in text_of(approver.post(url, answer))
    assert Refund.objects.get().state == "requested"


def test_too_much_is_refused_on_the_form(clerk):
    assert "free credit is only 40.00" in text_of(submit(clerk, record_url(request_refund(clerk)), {"amount": "41"}))


def test_refunds_are_requested_for_many_above_an_amount(clerk):
    for euros in (-40, -30, -2):
        payer_with_mandate(euros)
    owe(make.make_customer(), -20)
    url = admin_url(Refund, "request_many")
    assert "Left out: no IBAN is known" in text_of(clerk.get(url))
    submit(clerk, url)
    assert sorted(Refund.objects.values_list("amount", flat=True)) == [30, 40]
