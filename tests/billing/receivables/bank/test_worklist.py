from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from lxml import html

from billing.admin import bank_upload
from billing.models import BankStatement, BankTransaction, Payment, Posting
from billing.receivables.bank import jobs, matching
from billing.receivables.bank.suggestions import suggest
from billing.receivables.matching import record_payment
from config import roles
from core.admin.display import admin_url, record_url
from core.models import Job
from tests import factories as make
from tests.billing.receivables.bank.statements import (
    ANNA,
    balance_of,
    camt,
    causes,
    csv,
    load,
    open_by_number,
    operator,
    owing,
    paid,
    single,
    waiting,
)
from tests.browsing import delete_selected, submit, text_of


@pytest.fixture(autouse=True)
def anna(db):
    return owing(("ALT-001", 54), ("ALT-002", 46), name="Anna Müller", code="1001")


@pytest.fixture
def row(db):
    load(csv((15, "46,00", "Strom <b>Oktober</b>", "MUELLER ANNA", ANNA)))
    return waiting()[0]


def click(client, label, url=None):
    """The first such button of the page, or of the worklist."""
    page = html.fromstring(client.get(url or admin_url(BankTransaction)).content.decode())
    button = page.xpath(f"//button[@form='bank-decisions'][normalize-space()='{label}']")[0]
    return client.post(button.get("formaction"), {"choice": button.get("value")}, follow=True)


def act(client, action, shown="all"):
    chosen = {"action": action, "_selected_action": list(BankTransaction.objects.values_list("pk", flat=True))}
    return client.post(admin_url(BankTransaction, shown=shown), chosen, follow=True)


def upload(client, content, **fields):
    url = f"{admin_url(BankStatement)}upload/"
    return client.post(url, {"import_file": SimpleUploadedFile("Muster.csv", content), **fields})


def confirm(client, preview):
    return client.post(preview.request["PATH_INFO"], {"ticket": preview.context["ticket"]}, follow=True)


def test_suggestions_are_ranked_and_say_why(row, anna):
    other = owing(("ALT-003", 46))
    found = [(each.payer.pk, each.signs, each.number) for each in suggest([row])[row.pk].payers]
    assert found == [(anna.pk, ["name", "amount"], "ALT-002"), (other.pk, ["amount"], "ALT-003")]


def test_one_click_assigns(clerk, row):
    click(clerk, "Assign")
    assert (open_by_number(), waiting()) == ({"ALT-001": 54}, [])


def test_a_second_click_books_nothing(clerk, row, anna):
    pages = [clerk.post(record_url(row, "decide"), {"choice": f"payer {anna.pk}"}, follow=True) for _ in range(2)]
    assert ("no longer waiting" in text_of(pages[1]), len(paid())) == (True, 1)


def test_a_transactions_text_stays_text(clerk, row):
    for url in (admin_url(BankTransaction), record_url(row), record_url(row, "assign")):
        assert "Strom <b>Oktober</b>" in text_of(clerk.get(url))


def test_a_split_goes_to_several_payers(clerk, row, anna):
    bert = owing(("ALT-003", 30))
    item = Posting.objects.get(number="ALT-003")
    submit(clerk, record_url(row, "assign"), {"form-0-item": item.pk, "form-1-payer": anna.pk})
    assert [(payer.pk, amount) for payer, amount in paid()] == [(bert.pk, 30), (anna.pk, 16)]


def test_equal_parts_for_one_payer_are_both_booked(clerk, row, anna):
    parts = {f"form-{n}-{name}": value for n in (0, 1) for name, value in (("payer", anna.pk), ("amount", 23))}
    submit(clerk, record_url(row, "assign"), parts)
    assert balance_of(anna) == 54


def test_parts_must_add_up(clerk, row, anna):
    page = submit(clerk, record_url(row, "assign"), {"form-0-payer": anna.pk, "form-0-amount": "40"})
    assert ("The parts come to 40 EUR, but 46.00 EUR are to assign." in text_of(page), paid()) == (True, [])


def test_items_are_found_by_their_payer(clerk, row):
    found = clerk.get(record_url(row, "items"), {"term": "anna 002"}).json()["results"]
    assert [each["id"] for each in found] == [str(Posting.objects.get(number="ALT-002").pk)]


def test_undoing_books_a_reversal_and_is_not_matched_again(clerk, anna):
    load(csv((15, "54,00", "ALT-001")))
    clerk.post(record_url(BankTransaction.objects.get(), "undo"))
    act(clerk, "match_again")
    assert (causes(), balance_of(anna), Posting.objects.filter(kind="reversal").count()) == (["undone"], 100, 1)


def test_undoing_leaves_a_payment_that_was_entered(clerk):
    make.pay(54, "ALT-001", on="2026-10-13")
    load(csv((15, "54,00", "ALT-001")))
    click(clerk, "It is this payment")
    assert waiting() == []
    act(clerk, "undo")
    assert (causes(), len(paid())) == (["undone"], 1)


def test_a_doubted_repeat_can_be_booked_after_all(clerk):
    load(camt(single(15, "54.00", "ALT-001")))
    load(csv((16, "54,00", "ALT-001")))
    click(clerk, "It is a further payment")
    assert (waiting(), len(paid())) == ([], 2)


def test_a_selection_is_ignored_and_brought_back(clerk, row):
    act(clerk, "ignore")
    assert waiting() == []
    act(clerk, "undo")
    assert waiting() == [row]


def test_deleting_a_payment_puts_its_transaction_back(clerk):
    load(csv((15, "54,00", "ALT-001")))
    delete_selected(clerk, Payment.objects.get())
    assert causes() == ["undone"]


def test_what_is_taken_off_a_payment_is_left_to_assign(clerk, anna):
    load(csv((15, "54,00", "ALT-001")))
    payment = Payment.objects.get()
    payment.amount = Decimal(50)
    record_payment(payment)
    submit(clerk, record_url(waiting()[0], "assign"), {"form-0-payer": anna.pk})
    assert [amount for _, amount in paid()] == [50, 4]


def test_an_auditor_only_looks(login, row, anna):
    auditor = login(roles.AUDITOR)
    assert b'name="choice"' not in auditor.get(admin_url(BankTransaction)).content
    urls = [*(record_url(row, page) for page in ("decide", "assign", "undo")), f"{admin_url(BankStatement)}upload/"]
    assert {auditor.post(url, {"choice": "ignore"}).status_code for url in urls} == {403}


def test_the_list_takes_as_many_queries_for_many_as_for_one(clerk, row):
    def queries():
        with CaptureQueriesContext(connection) as made:
            clerk.get(admin_url(BankTransaction))
        return len(made)

    queries()
    few = queries()
    for number in range(20):
        owing((f"ALT-1{number:02}", 100 + number), name=f"Muster {number}")
    load(csv(*((16, f"{100 + number},00", "Strom", f"Muster {number}") for number in range(20))))
    assert queries() == few


def test_the_home_page_counts_what_waits(clerk, row):
    assert "1 Waiting bank transactions" in text_of(clerk.get("/admin/"))


def test_the_preview_tells_each_transactions_fate_and_stores_nothing(clerk):
    load(csv((14, "1,00", "alt")))
    page = text_of(upload(clerk, csv((14, "1,00", "alt"), (15, "54,00", "ALT-001"), (15, "2,00", "?")), operator="mn"))
    assert "Known already: 1. To be booked: 1. To wait: 1." in page
    assert (BankTransaction.objects.count(), paid()) == (1, [])


def test_confirming_imports_for_the_chosen_operator(clerk):
    confirm(clerk, upload(clerk, csv((15, "54,00", "ALT-001")), operator="mn"))
    assert (BankStatement.objects.get().operator, open_by_number()) == (operator(), {"ALT-002": 46})


def test_a_warning_shows_in_the_preview_and_on_the_statement(clerk):
    preview = upload(clerk, camt(single(15, "1.00"), balances=("0", "10")))
    confirm(clerk, preview)
    for page in (preview, clerk.get(record_url(BankStatement.objects.get()))):
        assert "The difference is 9.00 EUR" in text_of(page)


def test_the_page_refers_a_huge_file_to_the_command(clerk, monkeypatch):
    monkeypatch.setattr(bank_upload, "MOST_TRANSACTIONS", 1)
    assert "import_bank" in text_of(upload(clerk, csv((15, "1,00", "a"), (15, "2,00", "b")), operator="mn"))


def test_a_long_file_is_booked_and_undone_by_jobs(clerk, anna, monkeypatch):
    monkeypatch.setattr(jobs, "UNDONE_AT_ONCE", 5)
    days = range(matching.STEP_DAYS + 2, 0, -1)
    confirm(clerk, upload(clerk, csv(*((day, "1,00", "ALT-001") for day in days)), operator="mn"))
    assert paid() == []
    make.work(Job.objects.get(kind="match-bank"))
    assert [each.day.day for each in Payment.objects.order_by("pk")] == sorted(days)
    act(clerk, "undo")
    make.work(Job.objects.get(kind="undo-bank"))
    assert (balance_of(anna), len(waiting())) == (100, len(days))


def test_a_search_finds_an_amount_in_any_state(clerk, row):
    load(csv((16, "1.054,00", "ALT-001")))
    found = clerk.get(admin_url(BankTransaction, q="1.054,00")).context["cl"].result_list
    assert [each.text for each in found] == ["ALT-001"]


def test_a_statements_page_leads_to_its_transactions(clerk, row):
    load(csv((16, "2,00", "?")))
    (url,) = html.fromstring(clerk.get(record_url(row.statement)).content).xpath("//a[.='Waiting']/@href")
    assert list(clerk.get(url).context["cl"].result_list) == [row]


def test_matching_an_undone_link_again_finds_the_entered_payment(clerk):
    make.pay(54, "ALT-001", on="2026-10-15")
    load(csv((15, "54,00", "ALT-001")))
    act(clerk, "undo")
    click(clerk, "Match again", record_url(waiting()[0]))
    assert (waiting(), len(paid())) == ([], 1)
