"""Two clerks collect, settle or refund at the same moment. It runs inside an installation."""

from contextlib import suppress

from billing.models import Debit, Payment, Refund
from billing.receivables.sepa.batches import mark_settled
from billing.receivables.sepa.collecting import store_collection
from billing.receivables.sepa.refunding import request_refund
from billing.receivables.sepa.settling import settle_sepa
from core.models import User
from core.refusals import Refusal
from tests import factories as make
from tests.billing.receivables.sepa import debits
from tests.billing.receivables.sepa.debits import DAY, LATER, WRITTEN
from tests.processes.cashiers import at_once


def _unless_refused(work):
    def attempt():
        with suppress(Refusal):
            work()

    return attempt


def collect_twice():
    payers = debits.debtors(50, 30)
    operator = debits.operator()
    at_once(*[_unless_refused(lambda: store_collection(operator, DAY, today=WRITTEN, told=None))] * 2)
    return Debit.objects.filter(payer__in=payers).count()


def settle_by_statement_and_by_hand():
    (collection, _), before = debits.collection_of(50, 30), Payment.objects.count()
    line = debits.line(80, batch_id=collection.message_id)
    at_once(
        _unless_refused(lambda: mark_settled(collection.entries.all(), DAY, today=LATER)),
        lambda: settle_sepa(collection.operator_id, [line], today=LATER),
    )
    return Payment.objects.count() - before


def refund_twice():
    credit, user = debits.owe(make.make_customer(), -40), User.objects.create(username="anna")
    fields = {"operator_id": credit.operator_id, "payer_id": credit.payer_id, "iban": debits.sample_iban(5)}
    at_once(*[_unless_refused(lambda: request_refund(Refund(amount=40, **fields), user=user, today=WRITTEN))] * 2)
    return Refund.objects.filter(payer=credit.payer_id).count()
