from decimal import Decimal

from tests import factories as make
from tests.billing.reading import amounts, reasons, standing


def test_part_payments_follow_last_year_and_are_deducted_with_their_vat():
    contract, meter = make.make_household("2015-02-01", part_payments=True)
    assert "Enter an agreed one" in reasons(make.draft_month("2015-03"))[0]
    make.add_reading(meter, "2016-01-31", 15_000)
    (last_year,) = make.issue_month("2016-01")
    parts = [*make.issue_month("2016-02"), *make.issue_month("2016-03")]
    assert make.issue_month("2016-03") == parts[1:]
    assert [(each.kind, each.net) for each in parts] == [("part-payment", round(last_year.net / 12))] * 2
    make.add_reading(meter, "2016-04-15", 20_000)
    yearly, next_part = make.issue_month("2016-04")
    _, twin = make.make_household("2015-02-01")
    make.add_reading(twin, "2016-01-31", 15_000)
    make.add_reading(twin, "2016-04-15", 20_000)
    plain = make.issue_month("2016-04")[-1]
    assert (yearly.vat, yearly.gross) == tuple(
        getattr(plain, name) - 2 * getattr(parts[0], name) for name in ("vat", "gross")
    )
    make.end_contract(contract, "2016-05-10")
    make.add_reading(meter, "2016-05-10", 20_100)
    (final,) = make.issue_month("2016-05")
    assert Decimal(amounts(final)["part-payment"]) == -next_part.net


def test_a_correction_deducts_each_part_payment_that_still_stands_once():
    _, meter = make.make_household(part_payments=True, part_payment=30)
    first, _second = (make.issue_month(month)[0] for month in ("2020-01", "2020-02"))
    make.add_reading(meter, "2020-03-31", 5000)
    (yearly,) = make.issue_month("2020-03")
    assert "deducts this part payment" in str(make.correct(first, manner="cancel-only").cases.get())
    make.correct(yearly, manner="always")
    assert amounts(standing()[-1])["part-payment"] == "-60.00"
    make.correct(first, manner="always")
    assert [amounts(each)["part-payment"] for each in standing()] == ["30.00", "-30.00"]
