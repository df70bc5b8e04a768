"""Stores a file's statements, with the transactions that are not known yet."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import Any

from django.db import transaction
from django.db.models import Model

from billing.models import BankStatement, BankTransaction
from billing.receivables.bank.formats import ReadStatement, ReadTransaction
from billing.receivables.bank.formats.statements import account_number
from billing.receivables.bank.likeness import FULL_STATEMENT
from billing.receivables.bank.overlaps import Overlap
from billing.receivables.ledger.locks import lock_ledgers
from core.db.bulk import id_list, insert_rows, new_row
from core.db.locks import lock_named
from core.history import acting_user
from core.i18n import in_both_languages
from core.tables import InvalidFile
from core.text import Text
from tariffs.models import Operator

State, Cause = BankTransaction.State, BankTransaction.Cause
HEAD = ("format", "account", "identifier", "sequence", "first_day", "last_day", "opening_balance", "closing_balance")
COLUMNS = tuple(field.name for field in fields(ReadTransaction))


class UnknownAccount(InvalidFile):
    """Nothing says whose statement it is."""


@dataclass(frozen=True)
class Stored:
    #: It is not stored if it tells nothing new.
    statement: BankStatement
    is_new: bool
    #: One for each transaction that was read. A known one is not stored, and has no id.
    rows: Sequence[BankTransaction]


def lock_imports() -> None:
    """Two files of one account must see each other, even while its operator is not known. It precedes the ledgers."""
    lock_named("billing.bank-import")


@transaction.atomic
def store_statements(statements: Sequence[ReadStatement], file_name: str, operator: Operator | None) -> list[Stored]:
    """Raises `InvalidFile`. The new transactions are left to be matched."""
    lock_imports()
    owners = {account: _owner(account, operator) for account in {each.account for each in statements}}
    lock_ledgers(each.pk for each in owners.values())
    return [_store(each, file_name, owners[each.account]) for each in statements]


def _owner(account: str, given: Operator | None) -> Operator:
    owners = [each for each in Operator.objects.exclude(iban="") if account_number(each.iban) == account]
    if account and not owners:
        owners = list(Operator.objects.filter(pk__in=BankStatement.objects.filter(account=account).values("operator")))
    if given and owners and given not in owners:
        reason = Text(
            "The account {account} belongs to {owner}, and not to {operator}.",
            account=account,
            owner=owners[0].name,
            operator=given.name,
        )
        raise InvalidFile.because(reason)
    if given or len(owners) == 1:
        return given or owners[0]
    if owners:
        reason = Text("Several operators have the account {account}. Name the operator.", account=account)
    elif account:
        reason = Text("No operator has the account {account}. Name the operator, or enter its IBAN.", account=account)
    else:
        reason = Text("The file does not say which account it is for. Name the operator.")
    raise UnknownAccount.because(reason)


def _store(read: ReadStatement, file_name: str, operator: Operator) -> Stored:
    head, lengths = {name: getattr(read, name) for name in HEAD}, _lengths(BankTransaction)
    rows = [
        new_row(BankTransaction, operator_id=operator.pk, **_cut(vars(each), lengths)) for each in read.transactions
    ]
    digest = hashlib.sha256(repr((head, list(map(attrgetter(*COLUMNS), rows)))).encode()).hexdigest()
    if known := BankStatement.objects.filter(operator=operator, digest=digest).first():
        return Stored(known, False, rows)
    statement = BankStatement(
        operator=operator,
        digest=digest,
        warnings=[[text.de, text.en] for text in map(in_both_languages, read.warnings)],
        imported_by=acting_user(),
        **_cut(head | {"file_name": file_name.encode(errors="replace").decode()}, _lengths(BankStatement)),
    )
    overlap = Overlap(statement, rows)
    if not overlap.fresh and statement.format != FULL_STATEMENT:
        return Stored(statement, False, rows)
    statement.repeats = len(rows) - len(overlap.fresh)
    statement.save()
    later = {id(row) for row, _ in overlap.repeated}
    _insert([row for row in overlap.fresh if id(row) not in later], statement)
    for row, twin in overlap.repeated:
        row.twin_id = twin.pk
    _insert([row for row, _ in overlap.repeated], statement)
    if overlap.broken_down:
        totals = BankTransaction.objects.filter(pk__in=id_list(each.pk for each in overlap.broken_down))
        totals.update(state=State.BROKEN_DOWN, cause="")
    return Stored(statement, True, rows)


def _insert(rows: Sequence[BankTransaction], statement: BankStatement) -> None:
    for row in rows:
        row.statement_id = statement.pk
        if row.twin_id:
            row.state, row.cause = State.WAITING, Cause.REPEAT
    insert_rows(rows, with_ids=True)


def _lengths(model: type[Model]) -> dict[str, int]:
    return {field.name: field.max_length for field in model._meta.concrete_fields if field.max_length}


def _cut(values: dict[str, Any], lengths: dict[str, int]) -> dict[str, Any]:
    """No bank's id is as long as these columns, but a stray cell must not stop the import."""
    return {name: value[: lengths[name]] if name in lengths else value for name, value in values.items()}
