from billing.models import Invoice
from billing.receivables.matching import record_payment
from tests import factories as make


def test_a_payment_whose_reference_is_corrected_goes_to_the_other_payer():
    for _ in range(2):
        make.add_reading(make.make_household()[1], "2020-01-31", 100)
    mistaken, meant = make.issue_month("2020-01")
    payment = make.pay(meant.gross, mistaken.number)
    payment.reference = meant.number
    record_payment(payment)
    assert [each.open_amount for each in Invoice.objects.order_by("pk")] == [mistaken.gross, 0]
