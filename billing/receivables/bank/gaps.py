"""Points out what is wrong with a statement, and which statements are missing. Gaps are worked out when asked for."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from billing.models import BankStatement
from billing.receivables.bank.likeness import FULL_STATEMENT
from core.db.bulk import fetch
from core.grouping import grouped
from core.text import Name, Text


def warnings_of(statements: Sequence[BankStatement]) -> list[list[Name | Text]]:
    """For each, the reader's remarks and the gaps before and after it."""
    full = BankStatement.objects.filter(format=FULL_STATEMENT, account__in={each.account for each in statements})
    gaps: dict[int, list[Text]] = {each.pk: [] for each in statements}
    for own in grouped(fetch(full, defer="warnings"), lambda each: (each.operator_id, each.account)).values():
        for earlier, later in pairwise(sorted(own, key=_place)):
            if (earlier.pk in gaps or later.pk in gaps) and (gap := _gap(earlier, later)):
                for key in gaps.keys() & {earlier.pk, later.pk}:
                    gaps[key].append(gap)
    return [[*(Name(*texts) for texts in each.warnings), *gaps.get(each.pk, ())] for each in statements]


def _place(statement: BankStatement) -> tuple[date, int, int]:
    return statement.last_day or date.min, statement.sequence or 0, statement.pk


def _gap(earlier: BankStatement, later: BankStatement) -> Text | None:
    if earlier.last_day and later.first_day and later.first_day < earlier.last_day:
        return None  # they overlap, as a month's statement does with a day's
    if earlier.last_day == later.last_day and earlier.opening_balance == later.opening_balance:
        return None
    pair = {"earlier": str(earlier), "later": str(later)}
    if _skips_a_number(earlier, later):
        return Text("A bank statement is missing between {earlier} and {later}. Download and import it.", **pair)
    if None in (earlier.closing_balance, later.opening_balance) or earlier.closing_balance == later.opening_balance:
        return None
    return Text(
        "{earlier} ends with {closing} EUR, but {later} begins with {opening} EUR. Import the bank statement between.",
        closing=earlier.closing_balance,
        opening=later.opening_balance,
        **pair,
    )


def _skips_a_number(earlier: BankStatement, later: BankStatement) -> bool:
    """Most banks begin again each year, and some put the year in front of the number."""
    if not (earlier.sequence and later.sequence and earlier.last_day and later.last_day):
        return False
    if earlier.last_day.year == later.last_day.year:
        return later.sequence > earlier.sequence + 1
    if earlier.closing_balance is not None and earlier.closing_balance == later.opening_balance:
        return False
    return int(str(later.sequence).removeprefix(str(later.last_day.year)) or 1) not in (1, earlier.sequence + 1)
