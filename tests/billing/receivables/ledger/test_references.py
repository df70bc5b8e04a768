import pytest

from billing.models import NumberSeries
from billing.receivables.references import find_named
from tests import factories as make
from tests.billing.receivables.ledger.books import Books, posting_of


def items(reference, operator_id=None):
    return [named.items for named in find_named([reference], operator_id)[0]]


@pytest.mark.parametrize(
    "reference",
    [
        "RechnungMN-2026-000001",
        "MN-2026-000001Kunde 2",
        "Netzrechnung MN-2026-000 001",
        "M N-20 26-\n000001",
        "mn–2026–000001",
        "1001MN2026000001 15.10.2026",
    ],
)
def test_a_number_is_found_however_it_is_glued_or_wrapped(books, reference):
    invoice = books.bill(10)
    assert items(reference) == [(posting_of(invoice).pk,)]


@pytest.mark.parametrize("reference", ["MN-2026-0000011", "MN-2025-000001", "MN-2026-00001", "2026-000001"])
def test_a_number_with_a_slip_in_it_is_not_guessed(books, reference):
    books.bill(*[10] * 11)
    assert items(reference) == []


@pytest.mark.parametrize("prefix", ["", "N"])
def test_a_longer_number_is_not_also_read_as_another_operators_shorter_one(books, prefix):
    other = Books(operator=make.make_operator(invoice_prefix=prefix))
    other.bill(10)
    invoice = books.bill(10)
    assert [items(invoice.number), items(invoice.number, other.operator.pk)] == [[(posting_of(invoice).pk,)], []]


def test_a_bare_number_must_stand_alone(books):
    NumberSeries.objects.create(issuer=books.operator, year=2026, pattern="{number}", first_number=4711)
    books.bill(10)
    assert [len(items(text)) for text in ("Rg 4711", "AT4711", "47 11")] == [1, 0, 0]
