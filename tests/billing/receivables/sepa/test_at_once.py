"""Two clerks, each in a thread with a connection of its own."""

import pytest

from billing.models import Debit, Payment, Refund
from billing.receivables.sepa.batches import mark_settled
from billing.receivables.sepa.collecting import store_collection
from billing.receivables.sepa.refunding import request_refund
from billing.receivables.sepa.settling import settle_sepa
from core.models import User
from core.refusals import Refusal
from tests import factories as make
from tests.billing.receivables.dunning.test_at_once import at_once, template  # noqa: F401 - they are fixtures
from tests.billing.receivables.sepa import debits
from tests.billing.receivables.sepa.debits import DAY, LATER, WRITTEN

pytestmark = pytest.mark.services


@pytest.fixture
def together(at_once):  # noqa: F811
    """A refusal counts as None."""

    def unless_refused(work):
        try:
            return work()
        except Refusal:
            return None

    return lambda *works: at_once(*(lambda work=work: unless_refused(work) for work in works))


def test_only_one_of_two_collections_is_stored(together):
    (operator,) = together(lambda: debits.debtors(50, 30) and debits.operator())
    stored = together(*[lambda: store_collection(operator, DAY, today=WRITTEN, told=None)] * 2)
    assert (stored.count(None), together(Debit.objects.count)) == (1, [2])


def test_a_statement_beside_a_clerks_mark_books_once(together):
    ((collection, _),) = together(lambda: debits.collection_of(50, 30))
    together(
        lambda: mark_settled(Debit.objects.all(), DAY, today=LATER),
        lambda: settle_sepa(collection.operator_id, [debits.line(80, batch_id=collection.message_id)], today=LATER),
    )
    assert together(Payment.objects.count) == [2]


def test_one_credit_is_refunded_once(together):
    ((credit, user),) = together(lambda: (debits.owe(make.make_customer(), -40), User.objects.create(username="anna")))
    fields = {
        "operator_id": credit.operator_id,
        "payer_id": credit.payer_id,
        "amount": 40,
        "iban": debits.sample_iban(5),
    }
    together(*[lambda: request_refund(Refund(**fields), user=user, today=WRITTEN)] * 2)
    assert together(Refund.objects.count) == [1]
