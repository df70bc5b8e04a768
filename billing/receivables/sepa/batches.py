"""What is done alike with a collection and a refund file: writing, withdrawing, and booking without a statement."""

import secrets
from collections.abc import Iterable, Sequence
from datetime import UTC, date, timedelta
from decimal import Decimal
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from billing.models import AccountSettings, Collection, Debit, DebitItem, Refund, RefundFile
from billing.models.sepa import PENDING, SepaBatch
from billing.receivables.bank_days import next_bank_day
from billing.receivables.ledger.locks import lock_ledgers
from billing.receivables.matching import offset_freed_credit
from billing.receivables.sepa import files
from billing.receivables.sepa.booking import Entry, Evidence, Paid, Returned, book_outcomes
from core.db.bulk import attach, fetch, id_list, update_rows
from core.grouping import grouped
from core.history import CHANGED, acting_user, take_snapshots
from core.money import ZERO
from core.refusals import InvalidInput, Refusal
from core.text import Text
from tariffs.models import Operator

B = TypeVar("B", bound=SepaBatch)
#: It leaves room for the longest notice, and catches a wrong year.
FURTHEST_AHEAD = timedelta(days=120)


def creditor_id_of(operator: Operator) -> str:
    if not (creditor_id := AccountSettings.of(operator.pk).creditor_id):
        raise Refusal(Text("{operator} has no creditor ID. Enter it in the account settings.", operator=operator.name))
    return creditor_id


def earliest_day(today: date, *, is_debit: bool) -> date:
    """The bank needs a debit one of its days ahead."""
    first = next_bank_day(today)
    return next_bank_day(first + timedelta(days=1)) if is_debit else first


def check_batch(operator: Operator, day: date, *, today: date, is_debit: bool) -> None:
    if not operator.iban:
        raise Refusal(Text("{operator} has no IBAN. Enter it on the operator's page.", operator=operator.name))
    if day < (earliest := earliest_day(today, is_debit=is_debit)):
        raise InvalidInput(
            Text("The bank cannot do it by {day}. Choose {earliest} or later.", day=day, earliest=earliest)
        )
    if day > today + FURTHEST_AHEAD:
        raise InvalidInput(Text("{day} is too far ahead. Check the year.", day=day))
    if day != (later := next_bank_day(day)):
        raise InvalidInput(Text("Banks do not work on {day}. Their next day is {later}.", day=day, later=later))


def new_batch(model: type[B], operator: Operator, day: date, **fields: Any) -> B:
    """Its id has a random part, since a bank refuses one that it has seen, as it might after a backup is restored."""
    return model._default_manager.create(
        operator=operator,
        message_id=f"{model.PREFIX}-{day:%Y%m%d}-{secrets.token_hex(3).upper()}",
        day=day,
        holder=operator.name,
        iban="".join(operator.iban.split()).upper(),
        bic=operator.bic,
        is_older_version=AccountSettings.of(operator.pk).uses_older_sepa,
        created_at=timezone.now(),
        created_by=acting_user(),
        **fields,
    )


def end_to_end_id(batch: SepaBatch, place: int) -> str:
    return f"{batch.message_id}-{place:06}"


def write_file(batch: Collection | RefundFile) -> bytes:
    """The same bytes every time, but for the entries that have been withdrawn since."""
    entries: list[Any] = fetch(batch.entries.filter(withdrawn_on=None).order_by("end_to_end_id"))
    if not entries:
        raise Refusal(Text("All of {batch} is withdrawn, so there is no file.", batch=batch.message_id))
    own = files.BankAccount(batch.holder, batch.iban, batch.bic)
    shared: dict[str, Any] = {
        "message_id": batch.message_id,
        "created_at": batch.created_at.astimezone(UTC),
        "day": batch.day,
        "older_version": batch.is_older_version,
    }
    heads = [(each.end_to_end_id, each.amount, files.BankAccount(each.holder, each.iban, each.bic)) for each in entries]
    rows = zip(heads, entries, strict=True)
    if isinstance(batch, RefundFile):
        transfers = [files.CreditTransfer(*head, each.text) for head, each in rows]
        return files.write_transfers(debtor=own, transfers=transfers, **shared)
    debits = [files.Debit(*head, each.mandate_reference, each.signed_on, each.text) for head, each in rows]
    return files.write_debits(creditor=own, creditor_id=batch.creditor_id, debits=debits, scheme=batch.scheme, **shared)


def locked(entries: QuerySet[Any]) -> QuerySet[Any]:
    """The same debits or refunds, to be read now that their operators' ledgers are locked."""
    rows = list(entries.values_list("pk", "operator"))
    lock_ledgers(operator for _, operator in rows)
    return entries.model.objects.filter(pk__in=id_list(pk for pk, _ in rows)).order_by("pk")


@transaction.atomic
def withdraw(entries: QuerySet[Any], *, today: date) -> int:
    """Frees the items of the debits, or the credit of the refunds, that are not booked yet. Returns how many."""
    if not (pending := fetch(locked(entries).filter(PENDING))):
        raise Refusal(Text("This is booked or withdrawn already."))
    for each in pending:
        each.withdrawn_on = today
    update_rows(pending, ["withdrawn_on"])
    if entries.model is Debit:
        DebitItem.objects.filter(debit__in=id_list(each.pk for each in pending)).update(is_under_way=False)
    else:
        take_snapshots(Refund, pending, CHANGED)
    offset_freed_credit(today, {each.operator_id for each in pending})
    return len(pending)


@transaction.atomic
def mark_settled(entries: QuerySet[Any], day: date, *, today: date) -> int:
    """Books those that are under way as paid on that day. Returns how many."""
    if not (pending := fetch(locked(entries).filter(PENDING).exclude(batch=None))):
        raise Refusal(Text("Nothing of this is under way."))
    _check_day(pending, day, today)
    for operator_id, own in _by_operator(pending):
        book_outcomes(operator_id, [Paid(each, day, Evidence.ASSUMED) for each in own], [], today=today)
    return len(pending)


@transaction.atomic
def mark_returned(entries: QuerySet[Any], day: date, *, code: str = "", fee: Decimal = ZERO, today: date) -> int:
    """Books those that went to the bank as having come back, each with this fee. Returns how many."""
    sent = locked(entries).filter(return_payment=None).exclude(batch=None)
    if not (found := fetch(sent.exclude(payment=None, withdrawn_on__isnull=False))):
        raise Refusal(Text("This has come back already, or has not gone to the bank."))
    if fee < 0:
        raise InvalidInput(Text("A fee cannot be negative."))
    _check_day(found, day, today)
    for operator_id, own in _by_operator(found):
        book_outcomes(operator_id, [], [Returned(each, day, Evidence.ASSUMED, code, fee) for each in own], today=today)
    return len(found)


def _check_day(entries: list[Any], day: date, today: date) -> None:
    if day > today:
        raise InvalidInput(Text("{day} is in the future. Check the year.", day=day))
    if day < (last := max(each.batch.day for each in attach(entries, "batch"))) - FURTHEST_AHEAD:
        raise InvalidInput(Text("{day} is long before the bank day, {last}. Check the year.", day=day, last=last))


def _by_operator(entries: Sequence[Entry]) -> Iterable[tuple[int, list[Entry]]]:
    return grouped(entries, lambda each: each.operator_id).items()
