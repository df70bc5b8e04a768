from datetime import date

import pytest

from billing.receivables.bank_days import next_bank_day


@pytest.mark.parametrize(
    ("day", "expected"),
    [
        pytest.param("2027-01-13", "2027-01-13", id="a Wednesday"),
        pytest.param("2027-01-16", "2027-01-18", id="a weekend"),
        pytest.param("2027-03-26", "2027-03-30", id="Good Friday to Easter Monday"),
        pytest.param("2025-12-25", "2025-12-29", id="Christmas"),
        pytest.param("2028-12-30", "2029-01-02", id="into a new year"),
        pytest.param("2026-10-26", "2026-10-26", id="a holiday in Austria alone"),
    ],
)
def test_the_next_bank_day_is_the_first_on_which_target_is_open(day, expected):
    assert next_bank_day(date.fromisoformat(day)) == date.fromisoformat(expected)
