"""An operator's accounts change one transaction at a time, so no order of payers can deadlock."""

from collections.abc import Iterable

from core.db.locks import lock_named

ALL = "billing.ledger"


def lock_ledgers(operator_ids: Iterable[int]) -> None:
    """Name every operator that the transaction will book for in its first call."""
    lock_named(ALL, shared=True)
    for operator_id in sorted(set(operator_ids)):
        lock_named(f"{ALL} {operator_id}")


def lock_all_ledgers() -> None:
    """For a transaction that learns its operators only as it goes. It must come before any `lock_ledgers`."""
    lock_named(ALL)
