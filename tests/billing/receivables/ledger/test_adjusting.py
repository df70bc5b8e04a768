"""Opening balances, write-offs and their reversals."""

from datetime import timedelta
from decimal import Decimal

import pytest

from billing.models import Posting
from billing.models.printed import PrintedVat
from billing.receivables.ledger.adjusting import book_opening_balance, reverse_entry, write_off
from billing.receivables.ledger.invoices import issue_invoices
from billing.resources import OpenItemResource
from core.refusals import Refusal
from tests.billing.made_invoices import FLAT, make_invoice
from tests.billing.receivables.ledger.books import START, open_on, posting_of
from tests.files import load, refusal

HEADER = "operator;party;number;day;due_date;amount"


def give_up(item, **options):
    return write_off([item], reason="Insolvenz", today=START, **options)[0]


def opening(books, amount, number="ALT-4711"):
    return book_opening_balance(books.key, Decimal(amount), number=number, day=START, due_date=START, today=START)


def vat_in_the_ledger():
    return sum(Decimal(row["vat"]) for each in Posting.objects.all() for row in each.vat_shares or ())


def test_a_write_off_takes_back_its_share_of_the_vat(books):
    invoice = books.bill(120)
    books.pay(60, invoice.number)
    assert give_up(posting_of(invoice)).vat_shares == [{"percent": "20.00", "net": "-50.00", "vat": "-10.00"}]


def test_a_write_off_is_spread_over_the_invoices_rates(books):
    rates = [PrintedVat(Decimal(20), Decimal(100), Decimal(20)), PrintedVat(Decimal(0), Decimal(30), Decimal(0))]
    parties, lines = {"issuer": books.operator, "recipient": books.payer}, [FLAT | {"amount": Decimal(130)}]
    issue_invoices([invoice := make_invoice(**parties, lines=lines, printed={"vat": rates}, issued=False)], START)
    shares = give_up(posting_of(invoice), amount=Decimal(75)).vat_shares
    assert [list(row.values()) for row in shares] == [["20.00", "-50.00", "-10.00"], ["0.00", "-15.00", "0.00"]]


def test_a_debt_is_not_written_off_twice(books):
    give_up(item := posting_of(books.bill(120)))
    with pytest.raises(Refusal, match="nothing to write off"):
        give_up(item)


def test_more_than_is_open_is_not_written_off(books):
    with pytest.raises(Refusal, match=r"up to the open 120\.00"):
        give_up(posting_of(books.bill(120)), amount=Decimal(121))


def test_a_payment_after_all_takes_the_write_off_back_as_far_as_it_goes(books):
    give_up(posting_of(invoice := books.bill(120)))
    books.pay(48, invoice.number)
    assert (books.open_items(), vat_in_the_ledger()) == ([], -12)


def test_cancelling_an_invoice_reverses_its_write_off(books):
    give_up(posting_of(invoice := books.bill(120)))
    books.correct(invoice)
    assert (books.open_items(), vat_in_the_ledger()) == ([], 0)


def test_a_reversed_write_off_reopens_the_debt_from_that_day(books):
    entry = give_up(posting_of(invoice := books.bill(120)))
    reverse_entry(entry, reason="Irrtum", today=START + timedelta(days=1))
    assert (open_on(invoice), books.balance(START)) == ([120], 0)


def test_an_entry_is_reversed_once(books):
    reverse_entry(item := opening(books, 50), reason="Irrtum", today=START)
    with pytest.raises(Refusal, match="reversed already"):
        reverse_entry(item, reason="Irrtum", today=START)


def test_the_vat_of_an_opening_balance_is_not_guessed(books):
    with pytest.raises(Refusal, match="VAT in the opening balance ALT-4711"):
        give_up(opening(books, 120))


def test_an_opening_balance_is_paid_under_its_old_number(books):
    opening(books, 10, "ALT-1")
    opening(books, 50)
    books.pay(50, "Rg. alt-4711.", payer=None)
    assert books.open_items() == [("opening-balance", 10)]


def test_open_items_are_imported_once(books):
    row = f"{books.operator.code};{books.payer.code};2025/17;01.12.2025;15.12.2025;-1.200,50"
    assert [load(OpenItemResource, HEADER, row) for _ in range(2)] == [{"new": 1}, {"skip": 1}]
    assert books.balance() == Decimal("-1200.50")


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ("ALT-4711;01.10.2026;01.10.2026;51", "booked with other figures"),
        ("MN-2026-000001;01.10.2026;01.10.2026;5", "an invoice of this system"),
        ("A;01.10.2062;01.10.2062;5", "in the future"),
        ("A;01.10.2026;01.10.2026;0", "cannot be zero"),
        ("A;01.10.2026;01.10.2026;1,2345", "decimal places"),
        (";01.10.2026;01.10.2026;5", "must be filled in"),
    ],
)
def test_a_bad_open_item_is_refused(books, cells, reason):
    opening(books, 50)
    books.bill(5)
    assert reason in refusal(OpenItemResource, HEADER, f"{books.operator.code};{books.payer.code};{cells}")
