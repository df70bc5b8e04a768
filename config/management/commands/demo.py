from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandParser
from django.db import connection, transaction

from billing.models import Contract, Hold, Invoice
from config.demo.accounts import create_old_account
from config.demo.bank import import_bank_statement
from config.demo.bookings import create_bookings, create_current_bookings
from config.demo.dunning import create_arrears
from config.demo.electricity import create_electricity_contracts
from config.demo.gas import create_current_gas_contracts, create_gas_contracts
from config.demo.logins import ADMINISTRATOR, Logins, create_logins
from config.demo.month_ends import (
    record_payments,
    run_earlier_years,
    run_this_year,
)
from config.demo.parties import create_cast
from config.demo.scenarios import create_scenarios
from config.demo.sepa import collect_october, create_mandates, request_sample_refund
from config.demo.sites import Sites
from config.management.commands.serve import add_address_arguments
from config.roles import APPROVER, AUDITOR, BILLING_CLERK, TARIFF_EDITOR
from core import commands
from core.models import Installation, Party, User
from core.refusals import Refusal
from core.text import Text
from metering.models import MeteringPoint
from tariffs.models import Operator

MAX_CONTRACTS = 20_000
STAFF = {
    "clerk": (BILLING_CLERK, TARIFF_EDITOR),
    "editor": (TARIFF_EDITOR,),
    "approver": (APPROVER,),
    "auditor": (AUDITOR,),
    ADMINISTRATOR: (),
}


class Command(commands.Command):
    help = "Sets up sample data, runs its month ends, prints the logins and serves it."
    needs_setup = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--contracts", type=int, default=300, help="about how many to make up (default: 300)")
        parser.add_argument("--no-serve", action="store_true")
        add_address_arguments(parser)

    def handle(self, *args: Any, contracts: int, no_serve: bool, host: str, port: int, **options: Any) -> None:
        if not 0 <= contracts <= MAX_CONTRACTS:
            raise Refusal(Text("The demo makes up to {limit} contracts.", limit=MAX_CONTRACTS))
        _refuse_real_data()
        self.tell(Text("Setting up the demo in {folder} …", folder=settings.DATA_DIR))
        call_command("setup", verbosity=0)
        with transaction.atomic():
            if not Installation.is_demo():
                self.tell(Text("Making up contracts and billing them …"))
                Installation.objects.update_or_create(pk=1, defaults={"holds_samples": True})
                sites = Sites(create_cast())
                create_gas_contracts(sites, contracts // 3)
                create_bookings(sites)
                run_earlier_years()
                create_electricity_contracts(sites, contracts - contracts // 3)
                create_current_gas_contracts(sites)
                create_current_bookings(sites)
                create_mandates()
                run_this_year()
                collect_october()
                record_payments()
                create_arrears()
                import_bank_statement()
                create_old_account(sites.cast.east)
                request_sample_refund()
                create_scenarios()
            logins = create_logins(STAFF)
        self._describe(logins, f"http://{host}:{port}")
        if not no_serve:
            call_command("serve", host=host, port=port)

    def _describe(self, logins: Logins, address: str) -> None:
        self.tell(
            Text(
                "Contracts: {contracts}. Issued invoices: {issued}. Drafts to review: {drafts}. Held cases: {held}.",
                contracts=Contract.objects.count(),
                issued=Invoice.objects.filter(status=Invoice.Status.ISSUED).count(),
                drafts=Invoice.objects.filter(status=Invoice.Status.DRAFT).count(),
                held=Hold.objects.count(),
            )
        )
        self.stdout.write("")
        for name, password in logins.passwords.items():
            page = f"{address}/{'portal' if name == 'operator' else 'admin'}/"
            self.stdout.write(f"  {name:<9} {password}   {page}")
        self.stdout.write(f"  partner   curl -H 'Authorization: Api-Key {logins.api_key}' {address}/api/v1/invoices/")
        self.stdout.write("")
        self.stdout.flush()


def _refuse_real_data() -> None:
    """Before migrating, so that a mistaken call leaves a real database untouched."""
    if Installation._meta.db_table not in connection.introspection.table_names() or Installation.is_demo():
        return
    entered = (
        User.objects.all(),
        Party.objects.exclude(role=Party.Role.OPERATOR),
        Operator.objects.exclude(street="", vat_id=""),
        MeteringPoint.objects.all(),
        Invoice.objects.all(),
    )
    if any(rows.exists() for rows in entered):
        raise Refusal(Text("This database holds real data. Unset DATABASE_URL and DATA_DIR to run the demo."))
