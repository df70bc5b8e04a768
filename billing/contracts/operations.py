"""Starts, changes and ends contracts. The admin, the imports and the API all come here.

Each operation is one transaction, and raises `ValidationError` without storing anything.
"""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from datetime import date
from typing import Any

from django.db import transaction

from billing.contracts.commodities import validate_move
from billing.models import Contract, ContractTerms
from core.changes import as_one_change
from core.constraints import step_aside
from core.i18n import say
from core.models.editing import differences, lacking, updated, validate_record
from core.periods import DAY

#: Values by field name. A field that is left out stays as it is.
Changes = Mapping[str, Any]

#: What terms agree, apart from whose they are and when they hold.
AGREED = [
    field.name for field in ContractTerms._meta.fields if field.name not in ("id", "contract", "first_day", "last_day")
]


@transaction.atomic
def start_contract(contract: Contract, *, first_terms: Changes | None = None) -> Contract:
    """Stores an unsaved contract. Its first terms, if given, hold from its first day."""
    _store(contract)
    if first_terms:
        _store_terms(ContractTerms(contract=contract, first_day=contract.first_day), first_terms)
    return contract


@transaction.atomic
def change_contract(
    contract: Contract, changes: Changes, *, first_terms: Changes | None = None, move_terms: bool = True
) -> Contract:
    """Applies the changes to what is stored now, so that it undoes nobody else's. Returns the stored contract.

    With `move_terms`, terms that began with the contract follow its first day.
    """
    before = _locked(contract)
    contract = updated(before, changes)
    if differences(before, changes):
        validate_move(contract)
        _store(contract)
    terms = contract.terms.order_by("first_day").first()
    if terms and move_terms and terms.first_day == before.first_day:
        _store_terms(terms, {"first_day": contract.first_day, **(first_terms or {})})
    elif first_terms:
        _store_terms(terms or ContractTerms(contract=contract, first_day=contract.first_day), first_terms)
    return contract


def end_contract(contract: Contract, last_day: date) -> Contract:
    """Its terms stay as they are, so that they hold again if the end is taken back."""
    return change_contract(contract, {"last_day": last_day})


@transaction.atomic
def change_terms(contract: Contract, first_day: date, changes: Changes, *, divide: bool = False) -> ContractTerms:
    """Changes the terms that begin on the day, or else begins new ones, as for a switch of supplier.

    New terms carry on what the earlier ones agreed, and end those if they were open. Terms without a last day hold
    until the next begin. With `divide`, the earlier terms give way even if they have a last day, and resume afterwards.
    """
    contract = _locked(contract)
    all_terms = list(contract.terms.order_by("first_day"))
    terms = next((each for each in all_terms if each.first_day == first_day), None)
    last_day, interrupted = day_before_next(all_terms, first_day), None
    if terms is None:
        terms, changes = ContractTerms(contract=contract, first_day=first_day), {"last_day": None, **changes}
        if earlier := next((each for each in reversed(all_terms) if each.first_day < first_day), None):
            terms = updated(terms, agreed_in(earlier))
            if first_day in earlier.period and (divide or earlier.last_day is None):
                interrupted, last_day, earlier.last_day = copy(earlier), earlier.last_day, first_day - DAY
                earlier.save(update_fields=["last_day"])
    if "last_day" in changes and changes["last_day"] is None:
        changes = {**changes, "last_day": last_day}
    terms = _store_terms(terms, changes)
    if divide and interrupted and terms.period.end in interrupted.period & contract.period:
        rest = ContractTerms(contract=contract, first_day=terms.period.end, last_day=interrupted.last_day)
        _store_terms(rest, agreed_in(interrupted))
    return terms


@transaction.atomic
def replace_terms(contract: Contract, rows: Sequence[ContractTerms], *, removed: Iterable[ContractTerms] = ()) -> None:
    """Stores several new or edited terms exactly as given, so that their days can shift against each other."""
    _locked(contract)
    with as_one_change():
        for terms in removed:
            terms.delete()
        step_aside(rows)
        for terms in rows:
            _store(terms)


def agreed_in(terms: ContractTerms) -> dict[str, Any]:
    return {name: getattr(terms, name) for name in AGREED}


def day_before_next(all_terms: Iterable[ContractTerms], first_day: date) -> date | None:
    """The last day that terms from `first_day` can have, or None if no later ones follow."""
    return min((each.first_day - DAY for each in all_terms if each.first_day > first_day), default=None)


def _locked(contract: Contract) -> Contract:
    contracts = Contract.objects.select_related("customer", "metering_point")
    return contracts.select_for_update(no_key=True, of=["self"]).get(pk=contract.pk)


def _store(record: Contract | ContractTerms) -> None:
    validate_record(record)
    record.save()


def _store_terms(terms: ContractTerms, changes: Changes) -> ContractTerms:
    if terms.pk and not differences(terms, changes):
        return terms
    if not terms.tariff and "tariff" not in changes:
        raise lacking([say(ContractTerms._meta.get_field("tariff").verbose_name).capitalize()])
    _store(terms := updated(terms, changes))
    return terms
