"""The home page's counts of records that wait for someone."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta
from typing import Any

from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _

from billing.models import (
    BankTransaction,
    Block,
    Collection,
    Debit,
    Hold,
    InstalmentPlan,
    Invoice,
    InvoiceFlag,
    Mandate,
    OddAccount,
    Refund,
    Reminder,
)
from billing.models.sepa import PENDING
from billing.receivables.dunning.blocks import to_be_reviewed
from billing.receivables.dunning.plans import IN_ARREARS, with_figures
from billing.receivables.reminders import to_be_posted
from billing.receivables.sepa.notices import announced_debits
from billing.receivables.sepa.refunding import UNAPPROVED, UNWRITTEN
from core.admin.display import admin_url
from tariffs.models import TariffVersion

#: A label, the records, and the query that filters their list to them.
Waiting = tuple[str, QuerySet[Any], dict[str, object]]
Count = dict[str, object]
COLLECTED_AHEAD = timedelta(days=7)


def count_waiting(request: HttpRequest, today: date, may_view: Callable[[type[Model]], bool]) -> list[Count]:
    """Those about money show only while there are any."""

    def counted(waiting: list[Waiting]) -> Iterator[Count]:
        for label, records, query in waiting:
            if may_view(records.model):
                yield {"label": label, "count": records.count(), "url": admin_url(records.model, **query)}

    money = [*_to_collect(request, today), *counted(_of_money(today))]
    return [*counted(_of_billing()), *(each for each in money if each["count"])]


def _of_billing() -> list[Waiting]:
    return [
        (_("Held cases"), Hold.objects.all(), {}),
        (_("Draft invoices"), Invoice.objects.filter(status="draft"), {"status__exact": "draft"}),
        (_("Flagged invoices"), InvoiceFlag.objects.filter(closed_at=None), {"closed_at__isempty": 1}),
        (_("Draft tariff versions"), TariffVersion.objects.filter(status="draft"), {"status__exact": "draft"}),
    ]


def _of_money(today: date) -> list[Waiting]:
    plans = with_figures(InstalmentPlan.objects.all(), today)
    return [
        (_("Waiting bank transactions"), BankTransaction.objects.filter(state="waiting"), {}),
        (_("Debits not yet booked"), Debit.objects.filter(PENDING), {"state": "under-way"}),
        (_("Refunds to approve"), Refund.objects.filter(UNAPPROVED), {"state": "requested"}),
        (_("Refunds to send"), Refund.objects.filter(UNWRITTEN), {"state": "approved"}),
        (_("Reminders to post"), Reminder.objects.filter(to_be_posted()), {"post": "due"}),
        (_("Plans in arrears"), plans.filter(IN_ARREARS), {"state": "arrears"}),
        (_("Blocks to review"), Block.objects.filter(to_be_reviewed(today)), {"state": "review"}),
        (_("Accounts to check"), OddAccount.objects.all(), {}),
    ]


def _to_collect(request: HttpRequest, today: date) -> Iterator[Count]:
    """No reminder goes out for a debit that is announced, so only this brings it to mind."""
    if request.user.has_perm("billing.add_collection") and Mandate.objects.exists():
        count = sum(each.count for each in announced_debits(today) if each.day <= today + COLLECTED_AHEAD)
        yield {"label": _("Invoices to collect"), "count": count, "url": admin_url(Collection, "add")}
