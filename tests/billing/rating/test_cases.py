"""Whole requests. A model worked out their unrounded amounts from the rules, apart from this code."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from core.refusals import Refusal
from tests.billing.rating.examples import column

pytestmark = pytest.mark.django_db

FILES = sorted((Path(__file__).parent / "cases").glob("*.json"))
CASES = [case for file in FILES for case in json.loads(file.read_text())]


def cases_with(key):
    return pytest.mark.parametrize("case", [case for case in CASES if key in case], ids=lambda case: case["name"])


@cases_with("expected")
def test_each_component_is_right_but_for_the_rounding_of_its_lines(quote, case):
    result = quote(case["request"])
    assert {line["component"] for line in result["lines"]} - {"levy"} == set(case["expected"])
    for component, expected in case["expected"].items():
        amounts = [Decimal(amount) for amount in column(result, component)]
        assert abs(sum(amounts) - Decimal(expected)) <= Decimal("0.0051") * len(amounts)


@cases_with("refused")
def test_refusals(quote, case):
    with pytest.raises(Refusal) as refusal:
        quote(case["request"])
    assert refusal.value.code == case["refused"]
