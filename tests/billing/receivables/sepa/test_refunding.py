from datetime import date
from decimal import Decimal

import pytest
from django.contrib.auth.models import Permission

from billing.models import Payment, Posting, Refund
from billing.receivables.ledger.adjusting import reverse_entry
from billing.receivables.matching import remove_payment
from billing.receivables.sepa.batches import mark_settled, withdraw, write_file
from billing.receivables.sepa.refunding import approve_refunds, request_refund, request_refunds, write_refunds
from core.models import User
from core.refusals import Refusal
from tests import factories as make
from tests.billing.receivables.accounts import open_items
from tests.billing.receivables.sepa import schemas
from tests.billing.receivables.sepa.debits import (
    DAY,
    LATER,
    WRITTEN,
    give_mandate,
    line,
    operator,
    owe,
    sample_iban,
    settle,
    states,
)


def staff(name, **fields):
    user, is_new = User.objects.get_or_create(username=name, is_staff=True, **fields)
    if is_new:
        user.user_permissions.add(Permission.objects.get(codename="approve_refund"))
    return user


def request(euros, credit=None):
    payer = make.make_customer()
    owe(payer, -(credit or euros))
    refund = Refund(operator=operator(), payer=payer, amount=Decimal(euros), iban=sample_iban(payer.pk).lower())
    return request_refund(refund, user=staff("anna"), today=WRITTEN)


def approve(name="bert"):
    return approve_refunds(Refund.objects.all(), user=staff(name), today=WRITTEN)


def write():
    return write_refunds(Refund.objects.all(), DAY, today=WRITTEN)[0]


def file_of(*euros):
    for amount in euros:
        request(amount)
    approve()
    return write()


def test_no_more_than_the_free_credit_is_requested():
    first = request(30, credit=50)
    second = Refund(operator=operator(), payer=first.payer, amount=Decimal(21), iban=first.iban)
    with pytest.raises(Refusal, match="free credit is only"):
        request_refund(second, user=staff("anna"), today=WRITTEN)


def test_the_credit_is_held_until_the_refund_is_withdrawn():
    owe(request(30, credit=50).payer, 100)
    assert [amount for _, amount in open_items()] == [-30, 80]
    withdraw(Refund.objects.all(), today=WRITTEN)
    assert [amount for _, amount in open_items()] == [50]


def test_many_are_requested_where_the_iban_is_known():
    known, unknown = make.make_customer(), make.make_customer()
    mandate = give_mandate(known)
    keys = [owe(payer, -40).account for payer in (known, unknown)]
    for _ in range(2):
        request_refunds(keys, user=staff("anna"), today=WRITTEN)
    assert list(Refund.objects.values_list("payer", "iban", "amount")) == [(known.pk, mandate.iban, 40)]


def test_a_second_person_must_approve():
    request(30)
    staff("bert")
    with pytest.raises(Refusal, match="second person"):
        approve("anna")


def test_the_only_person_who_may_approves_alone():
    request(30)
    staff("bert", is_active=False)
    assert approve("anna") == 1


def test_approving_needs_the_permission():
    request(30)
    with pytest.raises(Refusal, match="may not approve"):
        approve_refunds(Refund.objects.all(), user=User.objects.create(username="carl"), today=WRITTEN)


@pytest.mark.parametrize(
    ("change", "state"),
    [({"amount": Decimal(20)}, "requested"), ({"iban": sample_iban(5)}, "requested"), ({"note": "x"}, "approved")],
)
def test_another_amount_or_iban_needs_approval_anew(change, state):
    refund = request(30)
    approve()
    vars(refund).update(change)
    assert request_refund(refund, user=staff("bert"), today=WRITTEN).state == state


@pytest.mark.parametrize("is_approved", [False, True])
def test_it_is_refused_when_the_credit_has_gone(is_approved):
    request(30)
    if is_approved:
        approve()
    reverse_entry(Posting.objects.get(), reason="Irrtum", today=WRITTEN)
    with pytest.raises(Refusal, match="credit is gone"):
        write() if is_approved else approve()


def test_only_approved_refunds_are_written():
    request(30)
    with pytest.raises(Refusal, match="is approved"):
        write()


def test_a_written_refund_cannot_be_changed():
    refund = file_of(30).entries.get()
    refund.amount = Decimal(20)
    with pytest.raises(Refusal, match="cannot be changed"):
        request_refund(refund, user=staff("anna"), today=WRITTEN)


@pytest.mark.parametrize("is_older", [False, True])
def test_its_file_is_valid(is_older):
    operator(uses_older_sepa=is_older)
    schemas.validate(write_file(file_of(30, 20)))


@pytest.mark.parametrize("form", ["batch", "sum", "singly", "iban"])
@pytest.mark.parametrize("is_marked", [False, True])
def test_a_statement_pays_them_once(form, is_marked):
    batch = file_of(30, 20)
    if is_marked:
        mark_settled(batch.entries.all(), DAY, today=LATER)
    lines = {
        "batch": [line(-50, batch_id=batch.message_id)],
        "sum": [line(-50)],
        "singly": [line(-each.amount, end_to_end_id=each.end_to_end_id) for each in batch.entries.all()],
        "iban": [line(-each.amount, iban=each.iban) for each in batch.entries.all()],
    }
    assert sum(map(sum, settle(*lines[form]))) == -50
    assert (states(batch), open_items()) == (["paid", "paid"], [])


def test_a_refund_that_comes_back_is_a_credit_again():
    batch = file_of(30)
    reference = {"end_to_end_id": batch.entries.get().end_to_end_id}
    settle(line(-30, **reference), line(30, date(2020, 2, 21), is_return=True, return_code="AC04", **reference))
    assert (states(batch), open_items()) == (["returned"], [("payment", -30)])


def test_deleting_its_payment_holds_the_credit_again():
    batch = file_of(30)
    settle(line(-30))
    owe(batch.entries.get().payer, 100)
    remove_payment(Payment.objects.get(), today=LATER)
    assert (states(batch), [amount for _, amount in open_items()]) == (["written"], [-30, 100])
