import json
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from billing.models import BankStatement, BankTransaction, Invoice, Payment
from billing.receivables.bank.gaps import warnings_of
from tests import factories as make
from tests.billing.receivables.bank.formats.samples import OWN
from tests.billing.receivables.bank.statements import BERT, camt, csv, load, operator, owing, paid, single
from tests.needs import shared_file


@pytest.fixture
def run(tmp_path):
    def run(*contents, options=()):
        """Returns what it printed and what it remarked, with any error."""
        paths = [tmp_path / f"file{number}" for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content)
        out, err = StringIO(), StringIO()
        try:
            call_command("import_bank", *map(str, paths), *options, stdout=out, stderr=err)
        except CommandError as error:
            err.write(f"Error: {error}")
        return out.getvalue(), err.getvalue()

    return run


def test_a_dry_run_needs_no_master_data(run):
    out, err = run(camt(single(15, "-5.00", "Muster", returned="AM04")), options=["--dry-run", "--json"])
    ((account, (row,)),) = [(each["account"], each["transactions"]) for each in json.loads(out)]
    assert (account, "Error" in err) == (OWN, False)
    assert [row[name] for name in ("day", "amount", "text", "return_code")] == ["2026-10-15", "-5.00", "Muster", "AM04"]


def test_a_dry_run_tells_what_would_be_booked_and_stores_nothing(run):
    owing(("ALT-001", 54))
    _, err = run(camt(single(15, "54.00", "ALT-001")), options=["--dry-run"])
    assert ("To be booked: 1." in err, BankStatement.objects.count(), paid()) == (True, 0, [])


def test_an_unknown_account_is_refused_by_name(run):
    assert f"file0: No operator has the account {OWN}" in run(camt(single(15, "1.00")))[1]


def test_an_account_is_remembered(run):
    operator()
    run(camt(single(15, "1.00"), account=BERT), options=["--operator", "MN"])
    run(camt(single(16, "2.00"), account=BERT))
    assert BankTransaction.objects.filter(operator=operator()).count() == 2


def test_another_operators_account_is_refused(run):
    operator(), make.make_operator(code="other", name="Anderes Musternetz")
    _, err = run(camt(single(15, "1.00")), options=["--operator", "other"])
    assert f"The account {OWN} belongs to Musternetz, and not to Anderes Musternetz." in err


def test_a_bad_file_stores_nothing_of_itself(run):
    operator()
    _, err = run(csv((15, "1,00", "gut"), (15, "x", "")), csv((16, "2,00", "")), options=["--operator", "mn"])
    assert ("file0: Row 3" in err, "Error" in err) == (True, True)
    assert [row.amount for row in BankTransaction.objects.all()] == [2]


def test_files_count_in_the_order_of_their_days(run):
    payer = owing(("ALT-001", 54))
    run(camt(single(20, "-6.00", "ALT-001")), camt(single(15, "60.00", "ALT-001")))
    assert paid() == [(payer, 60), (payer, -6)]


def test_balances_that_do_not_add_up_are_pointed_out(run):
    operator()
    assert "The difference is 9.00 EUR" in run(camt(single(15, "1.00"), balances=("0", "10")))[1]


@pytest.mark.parametrize(("numbers", "words"), [((1, 2, 3), "is missing between"), ((None,) * 3, "begins with 2.00")])
def test_a_gap_is_pointed_out_until_it_is_filled(run, numbers, words):
    operator()
    first, second, third = (
        camt(single(day, "1.00"), number=number, day=day, balances=(str(day - 1), str(day)))
        for day, number in enumerate(numbers, 1)
    )
    load(first)
    assert words in run(third)[1]
    load(second)
    assert warnings_of(list(BankStatement.objects.all())) == [[], [], []]


def reference_cases():
    names = "bounce_newest_first part_refund_newest_first other_payer_2 other_payer_one_file bank_id_2_other_text"
    names += " bank_id_2_other_day two_text_columns booking_text_column bank_columns euro_sign zero_row line_break"
    return [f"pay_{name}.csv" for name in f"{names} long_text reference_glued reference_wrapped".split()]


@pytest.mark.parametrize("name", reference_cases())
def test_the_reference_files_come_out_right(run, name):
    wanted = json.loads(shared_file("faults", "expected.json").read_text())[name]
    point = {"area": "tyrol", "operator": operator()}
    for code, price in (("1001", "309.50"), ("1002", "342.40"), ("1003", "375.28")):
        contract, _ = make.make_household(
            "2026-01-01", point=make.make_point(**point), customer=make.make_customer(code=code)
        )
        make.add_charge(contract, "gas-admission", "2026-01-05", price=Decimal(price))
    make.issue_month("2026-01")
    for each in filter(None, (wanted.get("after"), name)):
        run(shared_file("faults", each).read_bytes(), options=["--operator", "mn"])
    found = dict(Invoice.objects.filter(number__in=wanted["open"]).values_list("number", "open_amount"))
    assert found == {number: Decimal(amount) for number, amount in wanted["open"].items()}
    assert Payment.objects.count() == wanted.get("payments", BankTransaction.objects.count())
    assert not Payment.objects.exclude(unassigned=0).exists()
