import pytest
from django.core.exceptions import ValidationError

from billing.models import Supplier


def test_it_is_stored_without_spaces_and_in_capitals(db):
    supplier = Supplier(code="L1", name="Musterenergie", role="supplier", ec_number="at 000001")
    supplier.full_clean()
    assert supplier.ec_number == "AT000001"


@pytest.mark.parametrize(("number", "reason"), [("AT1", "six digits"), ("AT000001", "Musterenergie has this")])
def test_a_malformed_or_taken_one_is_refused(db, number, reason):
    Supplier.objects.create(code="L1", name="Musterenergie", ec_number="AT000001")
    with pytest.raises(ValidationError, match=reason):
        Supplier(code="L2", name="Mustergas", role="supplier", ec_number=number).full_clean()
