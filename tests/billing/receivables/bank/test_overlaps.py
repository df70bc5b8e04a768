import pytest
from django.db import IntegrityError, transaction

from billing.models import BankStatement, BankTransaction
from tests.billing.receivables.bank.statements import (
    ANNA,
    BERT,
    balance_of,
    camt,
    causes,
    csv,
    detail,
    entry,
    load,
    owing,
    paid,
    single,
    waiting,
)

ROW = (15, "54,00", "ALT-001")
PARTS = (detail("54.00", "ALT-001"), detail("46.00", "ALT-002"))


@pytest.fixture(autouse=True)
def anna(db):
    return owing(("ALT-001", 54), ("ALT-002", 46))


def test_the_same_file_adds_nothing():
    content = camt(single(15, "54.00", "ALT-001"))
    assert (load(content), load(content), BankStatement.objects.count()) == (["booked"], ["known"], 1)


def test_two_equal_rows_are_two_payments_and_not_four(anna):
    assert load(csv(ROW, ROW)) == ["booked", "booked"]
    assert load(csv(ROW, ROW, (16, "46,00", "ALT-002"))) == ["known", "known", "booked"]
    assert balance_of(anna) == -54


def test_a_later_download_brings_the_second_of_two_equal_rows():
    load(csv(ROW))
    assert load(csv(ROW, ROW)) == ["known", "booked"]


def test_a_row_with_an_id_that_stands_twice_in_a_file_counts_once():
    assert sorted(load(csv(*[(*ROW, "", "", "TX-1")] * 2))) == ["booked", "known"]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (("Strom", "Anna"), ("Strom", "Bert")),
        (("Strom", "", ANNA), ("Strom", "", BERT)),
        (("Strom", "", "", "TX-1"), ("Strom", "", "", "TX-2")),
        (("Rate 1",), ("Rate 12",)),
    ],
)
def test_payments_of_one_day_and_amount_are_told_apart(first, second):
    load(csv((15, "54,00", *first)))
    load(csv((15, "54,00", *second)))
    assert causes() == ["unknown", "unknown"]


@pytest.mark.parametrize("again", [(16, "54,00", "ALT-001"), (15, "54,00", "Gutschrift Kunde")])
def test_a_bank_id_is_known_with_another_day_or_text(again):
    load(csv((*ROW, "", "", "TX-1")))
    assert load(csv((*again, "", "", "TX-1"))) == ["known"]


def test_a_bank_id_with_another_day_and_text_waits():
    load(csv((*ROW, "", "", "TX-1")))
    load(csv((16, "54,00", "ALT-002", "", "", "TX-1")))
    assert causes() == ["repeat"]


def test_a_bank_id_that_comes_again_weeks_later_waits():
    load(csv((1, "54,00", "ALT-001", "", "", "TX-1")))
    load(csv((31, "54,00", "ALT-001", "", "", "TX-1")))
    assert causes() == ["repeat"]


@pytest.mark.parametrize("has_first", [False, True])
@pytest.mark.parametrize(
    "file_of",
    [
        lambda *days: csv(*((day, "54,00", "ALT-001", "", "", "TX-1") for day in days)),
        lambda *days: camt(*(single(day, "54.00", "ALT-001", bank_id="TX-1") for day in days)),
    ],
    ids=["csv", "camt"],
)
def test_a_bank_id_that_comes_again_in_the_same_file_waits(file_of, has_first):
    if has_first:
        load(file_of(1))
    load(file_of(31, 1))
    assert ([(row.day.day, row.twin.day.day) for row in waiting()], len(paid())) == ([(31, 1)], 1)


def test_entries_of_one_day_that_share_an_id_are_all_booked():
    assert load(camt(*[single(15, "54.00", "ALT-001", bank_id="TX-1")] * 2)) == ["booked", "booked"]


@pytest.mark.parametrize("kind", [52, 54])
def test_the_statement_repeats_a_report_under_another_id(kind):
    load(camt(single(15, "54.00", "ALT-001", bank_id="A-0001"), kind=kind))
    assert load(camt(single(15, "54.00", "ALT-001", bank_id="B-0001"))) == ["known"]


def test_successive_statements_of_one_day_may_hold_equal_payments():
    load(camt(single(15, "54.00", "ALT-001"), number=1, balances=("0", "54")))
    assert load(camt(single(15, "54.00", "ALT-001"), number=2, balances=("54", "108"))) == ["booked"]


def test_another_account_of_the_operator_repeats_nothing():
    load(camt(single(15, "54.00", "ALT-001")))
    assert load(camt(single(15, "54.00", "ALT-001"), account=BERT)) == ["booked"]


@pytest.mark.parametrize("step", [1, -1])
def test_camt_and_csv_of_the_same_day_are_one(step):
    files = [camt(single(15, "54.00", "ALT-001", iban=ANNA)), csv((15, "54,00", "Zahlungsreferenz: ALT-0 01 Anna"))]
    assert [load(content) for content in files[::step]][1] == ["known"]


@pytest.mark.parametrize("row", [(15, "54,00", "Gutschrift ALT-002"), (16, "54,00", "ALT-001")])
def test_what_may_be_a_repeat_waits(row):
    load(camt(single(15, "54.00", "ALT-001")))
    load(csv(row))
    assert (causes(), len(paid())) == (["repeat"], 1)


def test_the_same_payment_on_the_next_day_is_another():
    load(csv(ROW))
    assert load(csv((16, *ROW[1:]))) == ["booked"]


@pytest.mark.parametrize(
    "total",
    [
        camt(entry(15, "100.00", bank_id="E-0001", batch_of=2)),
        camt(entry(15, "100.00", batch_of=2)),
        csv((15, "100,00", "Sammler")),
    ],
    ids=["by id", "by count", "csv"],
)
class TestBatches:
    notice = camt(entry(15, "100.00", *PARTS, bank_id="E-0001"), kind=54)

    def test_a_total_is_known_from_its_parts(self, total):
        load(self.notice)
        assert load(total) == ["known"]

    def test_parts_replace_a_total_that_waits(self, total, anna):
        assert (load(total), load(self.notice)) == (["waiting"], ["booked", "booked"])
        assert (causes(), balance_of(anna)) == ([], 0)


def test_parts_are_known_from_a_total_that_is_booked(anna):
    load(csv((15, "100,00", "ALT-001 ALT-002")))
    assert load(camt(entry(15, "100.00", *PARTS), kind=54)) == ["known", "known"]


def test_a_total_waits_if_only_some_of_its_parts_are_known():
    load(camt(entry(15, "100.00", *PARTS, bank_id="E-0001"), kind=54))
    load(camt(entry(15, "130.00", bank_id="E-0001", batch_of=3)))
    assert causes() == ["repeat"]


def test_many_equal_amounts_find_their_own_in_another_format():
    load(camt(*(single(15, "54.00", f"Muster {number:04}") for number in range(200))))
    assert set(load(csv(*((15, "54,00", f"Zweck: Muster {number:04}") for number in range(199, -1, -1))))) == {"known"}


@pytest.mark.parametrize(("model", "change"), [(BankTransaction, {"amount": 1}), (BankStatement, {"account": "X"})])
def test_what_the_bank_reported_cannot_change(model, change):
    load(csv(ROW))
    with pytest.raises(IntegrityError), transaction.atomic():
        model.objects.update(**change)
