"""A refund is requested, approved, and written into a file for the bank."""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet

from billing.models import Mandate, Refund, RefundFile
from billing.models.ledger import AccountKey
from billing.models.sepa import PENDING
from billing.receivables.ledger import holds
from billing.receivables.ledger.locks import lock_ledgers
from billing.receivables.matching import offset_freed_credit
from billing.receivables.sepa.batches import check_batch, end_to_end_id, locked, new_batch, write_file
from billing.receivables.sepa.credit import free_credits, undisputed_credits
from billing.receivables.sepa.files import LARGEST_AMOUNT, BankAccount
from core.db.bulk import attach, fetch, id_list, insert_rows, new_row, update_rows
from core.history import ADDED, CHANGED, take_snapshots
from core.i18n import speaker
from core.models import User
from core.money import ZERO, to_cents
from core.refusals import InvalidInput, Refusal
from core.text import Text
from tariffs.models import Operator

APPROVE = "billing.approve_refund"
UNAPPROVED = PENDING & Q(approved_by=None)
UNWRITTEN = PENDING & Q(approved_by__isnull=False, batch=None)


def known_accounts(keys: Collection[AccountKey]) -> dict[AccountKey, BankAccount]:
    """The bank account of each payer's active mandates if they agree, or else that of its last refund."""
    payers = Q(payer__in=id_list(key[1] for key in keys))
    names = ("operator", "payer", "holder", "iban", "bic")
    refunds = Refund.objects.filter(payers).exclude(payment=None).order_by("pk")
    found: dict[AccountKey, BankAccount | None] = {
        (operator, payer): None if returned else BankAccount(*account)
        for operator, payer, *account, returned in refunds.values_list(*names, "return_payment")
    }
    failed = set(refunds.exclude(return_payment=None).values_list("payer", "iban"))
    mandated: dict[AccountKey, BankAccount | None] = {}
    for operator, payer, *account in Mandate.objects.filter(payers, state=Mandate.State.ACTIVE).values_list(*names):
        earlier = mandated.setdefault((operator, payer), own := BankAccount(*account))
        if not earlier or earlier.iban != own.iban or (payer, own.iban) in failed:
            mandated[operator, payer] = None
    found |= {key: account for key, account in mandated.items() if account}
    return {key: account for key, account in found.items() if account and key in keys}


def check_refund(refund: Refund, today: date) -> None:
    """Whether a new or changed refund could be stored now."""
    before = Refund.objects.filter(pk=refund.pk).first() if refund.pk else None
    if before and (before.batch_id or not before.is_pending):
        raise Refusal(Text("This refund is written or withdrawn, so it cannot be changed."))
    if not 0 < refund.amount <= LARGEST_AMOUNT:
        raise InvalidInput(Text("Enter an amount above 0."))
    credit = undisputed_credits(_of([refund.account]), today).get(refund.account, ZERO)
    others = holds.reserved_credit([refund.account]).get(refund.account, ZERO) - (before.amount if before else ZERO)
    if refund.amount > credit - others:
        raise InvalidInput(Text("The payer's free credit is only {amount} EUR.", amount=max(credit - others, ZERO)))


@transaction.atomic
def request_refund(refund: Refund, *, user: User, today: date) -> Refund:
    """Takes a new or changed one. Whoever changes its amount or bank account requests it anew."""
    lock_ledgers([refund.operator_id])
    refund.clean_fields({field.name for field in Refund._meta.fields if not field.editable})
    check_refund(refund, today)
    before = Refund.objects.filter(pk=refund.pk).first() if refund.pk else None
    if before and _approved_part(before) == _approved_part(refund):
        refund.approved_by, refund.requested_by = before.approved_by, before.requested_by
    else:
        refund.approved_by, refund.requested_by, refund.requested_on = None, user, today
    refund.save()
    if before and refund.amount < before.amount:
        offset_freed_credit(today, [refund.operator_id])
    return refund


def refundable(postings: Q, today: date) -> dict[AccountKey, tuple[Decimal, BankAccount | None]]:
    """For each account of these postings, its free credit beyond its open debts, and where that would go."""
    credits = free_credits(postings, today, less_debts=True)
    accounts = known_accounts(credits)
    return {key: (amount, accounts.get(key)) for key, amount in sorted(credits.items())}


@transaction.atomic
def request_refunds(keys: Collection[AccountKey], *, user: User, today: date) -> list[Refund]:
    """For all that is `refundable` on each account with a known IBAN. The others are left out."""
    lock_ledgers(key[0] for key in keys)
    shared, wanted = {"requested_by_id": user.pk, "requested_on": today}, set(keys)
    refunds = [
        new_row(Refund, operator_id=key[0], payer_id=key[1], amount=amount, **vars(account), **shared)
        for key, (amount, account) in refundable(_of(keys), today).items()
        if account and key in wanted
    ]
    insert_rows(refunds, with_ids=True)
    take_snapshots(Refund, refunds, ADDED)
    return refunds


def is_only_approver(user: User) -> bool:
    approvers = User.objects.with_perm(APPROVE, backend="django.contrib.auth.backends.ModelBackend")
    return not approvers.filter(is_staff=True).exclude(pk=user.pk).exists()


@transaction.atomic
def approve_refunds(refunds: QuerySet[Refund], *, user: User, today: date) -> int:
    """Approves those that wait for it, all or none. Returns how many."""
    if not user.has_perm(APPROVE):
        raise Refusal(Text("You may not approve refunds."))
    if not (waiting := fetch(locked(refunds).filter(UNAPPROVED))):
        raise Refusal(Text("No refund here waits for approval."))
    if (own := [each for each in waiting if each.requested_by_id == user.pk]) and not is_only_approver(user):
        raise Refusal(Text("You have requested “{refund}”, so a second person must approve it.", refund=str(own[0])))
    _require_credit(waiting, today)
    for each in waiting:
        each.approved_by_id = user.pk
    update_rows(waiting, ["approved_by"])
    take_snapshots(Refund, waiting, CHANGED)
    return len(waiting)


@transaction.atomic
def write_refunds(refunds: QuerySet[Refund], day: date, *, today: date) -> list[RefundFile]:
    """Puts those that are approved into one file for each operator."""
    if not (approved := attach(fetch(locked(refunds).filter(UNWRITTEN)), "payer")):
        raise Refusal(Text("No refund here is approved and waits for a file."))
    _require_credit(approved, today)
    written = []
    for operator in Operator.objects.filter(pk__in={each.operator_id for each in approved}):
        check_batch(operator, day, today=today, is_debit=False)
        written.append(batch := new_batch(RefundFile, operator, day))
        for place, each in enumerate((each for each in approved if each.operator_id == operator.pk), 1):
            text = Text("Refund of your credit, customer number {code}", code=each.payer.code)
            each.batch_id, each.end_to_end_id = batch.pk, end_to_end_id(batch, place)
            each.holder, each.text = each.holder or each.payer.name, speaker(each.payer.language)(text)
    update_rows(approved, ["batch", "end_to_end_id", "holder", "text"])
    take_snapshots(Refund, approved, CHANGED)
    for batch in written:
        write_file(batch)  # nothing is stored that could not be downloaded
    return written


def lacking_credit(refunds: Sequence[Refund], today: date) -> list[Refund]:
    """Those whose account no longer has the credit for all of its refunds, as after a correction or a return."""
    keys = {each.account for each in refunds}
    credits, reserved = undisputed_credits(_of(keys), today), holds.reserved_credit(keys)
    return [each for each in refunds if credits.get(each.account, ZERO) < reserved.get(each.account, ZERO)]


def _require_credit(refunds: Sequence[Refund], today: date) -> None:
    if lacking := lacking_credit(refunds, today):
        names = "; ".join(str(each) for each in lacking[:5]) + " …" * (len(lacking) > 5)
        raise Refusal(Text("The credit is gone or disputed for: {refunds}. Lessen or withdraw these.", refunds=names))


def _approved_part(refund: Refund) -> list[Any]:
    return [to_cents(refund.amount), refund.iban, refund.bic, refund.holder]


def _of(keys: Collection[AccountKey]) -> Q:
    return Q(operator__in=id_list({key[0] for key in keys}), payer__in=id_list({key[1] for key in keys}))
