from typing import Any

from django.core.management import call_command
from django.db import transaction
from django.utils import timezone

from billing.corrections.rechecking import rechecking_afterwards, unfinished_rechecks
from billing.models import InvoiceFlag, OddAccount
from config.roles import create_roles
from core import commands
from core.db.locks import lock_named
from core.history import changes_through, recorded_afterwards
from core.models import Job
from core.resources.shipped import SET_UP
from core.text import Text
from metering.shipped import load_shipped_profiles
from settlements.watching import count_undrafted, flag_uncorrected_years
from tariffs.models import Ordinance
from tariffs.shipped import load_shipped_tariffs


class Command(commands.Command):
    help = (
        "Migrates the database, creates the roles, loads or revises the shipped tariffs, and flags the invoices that"
        " a corrected rule prices differently. Safe to repeat."
    )
    needs_setup = False

    def handle(self, *args: Any, verbosity: int, **options: Any) -> None:
        self.verbosity = verbosity
        call_command("migrate", interactive=False, verbosity=max(verbosity - 1, 0))
        self.remark(*_load())
        for job in unfinished_rechecks():
            self.recheck(job)
        if odd := OddAccount.objects.count():
            self.remark(Text("Findings on payers' accounts: {count}. See “Accounts to check” in the admin.", count=odd))
        self.remark(Text("The installation is set up."))

    def recheck(self, job: Job) -> None:
        self.remark(
            Text("Checking issued invoices against the corrected rules. If this is cut off, run `setup` again.")
        )
        job.steps.exclude(error="").update(error="")
        self.complete(job, here=True)  # the workers are stopped for an upgrade
        count = InvoiceFlag.objects.filter(cause=InvoiceFlag.Cause.RULE, closed_at=None).count()
        self.remark(Text("Flagged invoices that a corrected rule prices differently: {count}.", count=count))

    def remark(self, *remarks: Text) -> None:
        for remark in remarks if self.verbosity else ():
            self.tell(remark)


@transaction.atomic
def _load() -> list[Text]:
    lock_named("config.setup")
    with recorded_afterwards(SET_UP):
        create_roles()
        if not Ordinance.objects.exists():
            return _load_shipped_data()
    with changes_through(SET_UP):  # changes to records that have a history are recorded one by one
        undrafted = count_undrafted()
        remarks = [*_load_shipped_data(), *flag_uncorrected_years()]
    if (count := count_undrafted() - undrafted) > 0:
        remark = Text(
            "Payments between operators that are now due in months that have a run: {count}. Draft those runs again.",
            count=count,
        )
        remarks.append(remark)
    return remarks


def _load_shipped_data() -> list[Text]:
    with rechecking_afterwards():
        return [*load_shipped_tariffs(now=timezone.now()), *load_shipped_profiles()]
