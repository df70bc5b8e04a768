"""What a clerk decides about waiting transactions. Each decision locks the ledger, and then looks again."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from django.db import transaction
from django.db.models import QuerySet

from billing.models import BankTransaction, Posting
from billing.receivables.bank.booking import book_parts, link_payments, unassigned
from billing.receivables.bank.deciding import Part
from billing.receivables.bank.jobs import operators_of
from billing.receivables.bank.matching import match_day
from billing.receivables.bank.suggestions import suggest
from billing.receivables.ledger.locks import lock_ledgers
from core.db.bulk import id_list
from core.history import acting_user
from core.refusals import InvalidInput, Refusal
from core.text import Text

State, Cause = BankTransaction.State, BankTransaction.Cause
NOT_WAITING = Text("This transaction is no longer waiting. Someone else may have dealt with it.")
OUTDATED = Text("This suggestion no longer holds. Look at the transaction again.")


@transaction.atomic
def assign(row: BankTransaction, parts: Sequence[Part], *, today: date) -> None:
    """The parts must add up to what is not assigned yet."""
    _hold(row)
    if row.day > today:
        raise Refusal(Text("This transaction is dated {day}. It cannot be booked before that day.", day=row.day))
    rest, total = unassigned(row), sum(part.amount for part in parts)
    if total != rest or not parts:
        raise InvalidInput(Text("The parts come to {total} EUR, but {rest} EUR are to assign.", total=total, rest=rest))
    if any(part.amount * rest <= 0 for part in parts):
        raise InvalidInput(Text("No part can be zero, or have another sign than the transaction."))
    items = Posting.objects.filter(operator=row.operator_id, pk__in=id_list(pk for part in parts for pk in part.items))
    payers = dict(items.values_list("pk", "payer"))
    if any(payers.get(pk) != part.payer_id for part in parts for pk in part.items):
        raise InvalidInput(Text("An item is not on this payer's account with this operator."))
    is_return = True if row.is_return and rest < 0 else None
    book_parts(row.operator_id, [(row, replace(part, is_return=is_return)) for part in parts], today=today)
    _close(row)


@transaction.atomic
def accept_payer(row: BankTransaction, payer_id: int, *, today: date) -> None:
    """Assigns all of it as suggested."""
    _hold(row)
    for each in suggest([row])[row.pk].payers:
        if each.payer.pk == payer_id:
            return assign(row, [Part(payer_id, unassigned(row), each.items)], today=today)
    raise Refusal(OUTDATED)


@transaction.atomic
def accept_payment(row: BankTransaction, payment_id: int) -> None:
    """Says that it is this payment, which was entered by hand."""
    _hold(row)
    payments = [each for each in suggest([row])[row.pk].entered if each.pk == payment_id]
    if not payments or row.links.exists():
        raise Refusal(OUTDATED)
    link_payments([(row, payments[0])], were_entered=True)
    _close(row)


@transaction.atomic
def match_as_new(row: BankTransaction, *, today: date) -> None:
    """Overrules the doubt that it waits with, and only that one. Unlike assigning, this also settles a collection."""
    _hold(row)
    if row.links.exists():
        raise Refusal(Text("Part of this transaction is booked. Assign the rest, or undo it first."))
    row.state, was_doubted = State.NEW, row.cause in (Cause.ENTERED, Cause.ENTERED_SEPA)
    match_day(row.operator_id, [row], today=today, are_new=was_doubted)
    BankTransaction.objects.filter(pk=row.pk).update(decided_by=acting_user())


@transaction.atomic
def ignore(rows: QuerySet[BankTransaction]) -> int:
    """Takes those of the rows that wait, and returns how many. What is booked of them stays."""
    lock_ledgers(operators_of(rows))
    chosen = BankTransaction.objects.filter(pk__in=rows.values("pk"), state=State.WAITING)
    return chosen.update(state=State.IGNORED, cause="", decided_by=acting_user())


def _hold(row: BankTransaction) -> None:
    lock_ledgers([row.operator_id])
    row.refresh_from_db(fields=["state", "cause"])
    if row.state != State.WAITING:
        raise Refusal(NOT_WAITING)


def _close(row: BankTransaction) -> None:
    row.state, row.cause, row.decided_by = State.BOOKED, "", acting_user()
    row.save(update_fields=["state", "cause", "decided_by"])
