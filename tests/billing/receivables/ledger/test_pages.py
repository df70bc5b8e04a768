"""The account's page, and what a clerk books from it."""

from datetime import timedelta

from billing.models import Account, AccountSettings, Posting
from config import roles
from core.admin.display import admin_url, record_url
from tests.billing.receivables.ledger.books import START, open_on, posting_of
from tests.browsing import delete_selected, filled_in, submit, text_of


def account_page(client, books, **query):
    return text_of(client.get(record_url(Account(pk=books.payer.pk)), query))


def test_the_account_shows_a_past_day(books, clerk):
    invoice = books.bill(100)
    books.today += timedelta(days=5)
    books.pay(30, invoice.number)
    assert "Balance 70.00" in account_page(clerk, books)
    assert "Balance 100.00" in account_page(clerk, books, day=START)


def test_a_search_finds_a_settled_account(books, clerk):
    books.pay(100, books.bill(100).number)
    found = [
        list(clerk.get(admin_url(Account), query).context["cl"].result_list) for query in ({}, {"q": books.payer.code})
    ]
    assert found == [[], [books.payer]]


def test_the_account_leads_to_all_of_its_postings(books, clerk):
    books.bill(100)
    books.neighbour().bill(5)
    url = admin_url(Posting, payer__id__exact=books.payer.pk, operator__party_ptr__exact=books.operator.pk)
    assert url.replace("&", "&amp;") in clerk.get(record_url(Account(pk=books.payer.pk))).text
    assert list(clerk.get(url).context["cl"].result_list) == list(books.postings)


def test_the_export_gives_a_past_day(books, clerk):
    invoice = books.bill(100)
    books.today += timedelta(days=5)
    books.pay(30, invoice.number)
    assert b";100,00;" in clerk.post(admin_url(Account, "export_past"), {"day": START}, follow=True).getvalue()


def test_a_clerk_writes_off_part_of_an_invoice(books, clerk):
    invoice = books.bill(100)
    submit(clerk, record_url(posting_of(invoice), "write_off"), {"reason": "Kulanz", "amount": "40"})
    entry = Posting.objects.get(kind="write-off")
    assert (open_on(invoice), entry.text, entry.entered_by.username) == ([60], "Kulanz", "user-0")


def test_a_clerk_writes_off_all_small_debts_after_a_confirmation(books, clerk):
    invoices = books.bill("0.07", "4.20", 100)
    url, chosen = admin_url(Posting, open="small"), {"_selected_action": posting_of(invoices[0]).pk}
    asked = clerk.post(url, chosen | {"action": "write_off_chosen", "select_across": 1, "index": 0})
    assert "Open debts chosen: 2, for 4.27" in text_of(asked)
    clerk.post(url, filled_in(asked) | {"reason": "Kleinbetrag"})
    assert open_on(*invoices) == [0, 0, 100]


def test_an_auditor_writes_nothing_off(books, login):
    url = record_url(posting_of(books.bill(100)), "write_off")
    assert login(roles.AUDITOR).post(url, {"reason": "x", "amount": "1"}).status_code == 403


def test_a_clerk_books_an_opening_balance_and_reverses_it(books, clerk):
    entered = {"number": "ALT-1", "amount": "12.50", "day": "2026-01-01", "due_date": "2026-01-15"}
    submit(clerk, admin_url(Posting, "add", operator=books.operator.pk, payer=books.payer.pk), entered)
    assert books.open_items() == [("opening-balance", 12.5)]
    submit(clerk, record_url(books.postings.get(), "reverse"), {"reason": "Irrtum"})
    assert books.open_items() == []


def test_a_clerk_deletes_a_payment_and_the_account_shows_the_reversal(books, clerk):
    delete_selected(clerk, books.pay(100, books.bill(100).number))
    assert ("Reversal" in account_page(clerk, books), books.balance()) == (True, 100)


def test_saving_a_payment_says_whose_account_it_is_on(books, clerk):
    payment, meant = books.pay(100, books.bill(100).number), books.neighbour().bill(100)
    page = submit(clerk, record_url(payment), {"reference": meant.number}, follow=True)
    assert f"booked on the account of {meant.recipient.name}" in text_of(page)


def test_turning_the_setting_on_sets_off_what_stands(by_hand, clerk):
    by_hand.pay(30)
    invoice = by_hand.bill(100)
    submit(clerk, record_url(AccountSettings.objects.get()), {"sets_off_credit": "on"})
    assert open_on(invoice) == [70]


def test_setting_off_twice_does_not_claim_success_for_nothing(by_hand, clerk):
    by_hand.pay(30)
    by_hand.bill(100)
    first, again = (text_of(clerk.post(record_url(Account(pk=by_hand.payer.pk), "offset"), follow=True)) for _ in "12")
    assert ("Credit set off: 30.00" in first, "Nothing was set off" in again) == (True, True)
