from decimal import Decimal

from billing.models import Curtailment
from tests import factories


def test_a_curtailment_is_capped_by_the_whole_month_when_the_payer_changes(db):
    point = factories.make_point(area="salzburg", level=2)
    plant = factories.make_plant("2016-01-01", point=point, capacity=80_000, online_readings=True)
    factories.change_terms(plant, "2016-01-04", supplier=factories.make_supplier(), payer="supplier")
    factories.add_series(plant, "2016-01-01", "2016-01-31", 100, peak=60_000)
    Curtailment.objects.create(contract=plant, day="2016-01-02", capacity=40_000, notice="week")
    first, second = factories.issue_month("2016-01")
    assert first.lines.get(component="reduction").amount == Decimal("-12600.00")  # 40,000 × 3.78 / 12
    assert not second.lines.filter(component="reduction").exists()
