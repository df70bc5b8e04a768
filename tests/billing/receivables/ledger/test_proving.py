"""The database keeps the ledger from changing, and `verify` finds what got past it."""

from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from billing.models import Clearing, Payment, Posting
from billing.receivables.ledger.proving import find_flaws
from tests.billing.receivables.ledger.books import START, posting_of


@pytest.fixture
def paid(books):
    return books.pay(60, books.bill(100).number)


@pytest.mark.parametrize("model", [Posting, Clearing])
@pytest.mark.parametrize("change", [{"amount": 70}, {"day": "2026-01-01"}, None], ids=str)
def test_the_database_refuses_to_change_or_delete(paid, model, change):
    rows = model.objects.filter(pk=model.objects.latest("pk").pk)
    with pytest.raises(IntegrityError, match="is_frozen"), transaction.atomic():
        rows.update(**change) if change else rows._raw_delete("default")


def clear_across_accounts(books):
    debit, credit = posting_of(books.neighbour().bill(5)), books.postings.get(kind="payment")
    Clearing.objects.create(debit=debit, credit=credit, amount=0, day=START)


TAMPERINGS = {
    "does not follow from its clearings": lambda books: books.postings.filter(kind="invoice").update(open_amount=1),
    "does not hold this payment": lambda books: Payment.objects.update(amount=Decimal(61)),
    "is deleted, but it is not reversed": lambda books: Payment.objects.all().delete(),
    "posting of another account": clear_across_accounts,
}


@pytest.mark.tampers
@pytest.mark.parametrize("problem", TAMPERINGS)
def test_what_was_changed_past_the_ledger_is_found(books, paid, problem):
    TAMPERINGS[problem](books)
    (flaw,) = find_flaws()
    assert problem in str(flaw[2])
