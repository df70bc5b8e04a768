"""What the home page shows a new installation, until its first invoice is issued."""

from collections.abc import Callable
from typing import Any

from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from billing.models import Contract, Customer, Invoice, Run
from core.admin.display import Panel, admin_url, badge, link
from metering.models import Meter, MeteringPoint, Reading
from tariffs.models import Operator


def first_steps(may_view: Callable[[type[Model]], bool]) -> Panel | None:
    if not may_view(Run) or Invoice.objects.filter(status=Invoice.Status.ISSUED).exists():
        return None
    complete = Operator.objects.exclude(street="").exclude(vat_id="").exclude(fault_hotline="")
    steps: list[tuple[Any, str]] = [
        (complete, _("Complete yours or add it: address, fault hotline, VAT ID and IBAN.")),
        (Customer.objects.all(), _("Enter or import them. Each import page offers an Excel template.")),
        (MeteringPoint.objects.all(), _("Each with its operator, network area and level.")),
        (Meter.objects.all(), _("Each with its type. A gas meter also needs its state factor.")),
        (Contract.objects.all(), _("Each joins a customer to a metering point, and names the tariff.")),
        (Reading.objects.all(), _("One for the contract's first day, and one up to which to bill.")),
        (Run.objects.all(), _("Start one, review its drafts and issue them.")),
    ]
    rows = [
        (
            link(admin_url(records.model), f"{number}. {capfirst(records.model._meta.verbose_name_plural)}"),
            advice,
            badge(_("Begun"), "success") if records.exists() else "",
        )
        for number, (records, advice) in enumerate(steps, 1)
        if may_view(records.model)
    ]
    return Panel(_("First steps"), (_("Step"), _("What is needed"), _("state")), rows)
