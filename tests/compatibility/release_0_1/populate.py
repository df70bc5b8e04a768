"""Fills an installation of release 0.1 with made-up data.

It runs only against a checkout of that release. So its imports stay as they are when today's modules move.
"""

import io
from datetime import date

import numpy as np
from billing.payments.matching import record_payment
from billing.payments.reminders import start_reminding
from demo import bookings, electricity, gas, month_ends
from demo.parties import create_cast
from demo.scenarios import create_scenarios
from demo.sites import Sites
from django.contrib.auth.models import Group
from django.core.files.base import ContentFile
from django.db.models import Max
from django_otp.plugins.otp_totp.models import TOTPDevice
from PIL import Image

from billing.corrections.jobs import open_correction, start_applying, start_preview
from billing.documents import invoice_pdf
from billing.documents.rendering import start_rendering
from billing.effects.rerating import start_rerating
from billing.models import Contract, Invoice, InvoiceFlag, Payment, Run
from billing.runs.drafting import open_run, start_drafting
from billing.runs.issuing import latest_draft_id, start_issuing
from config.roles import BILLING_CLERK
from core import jobs
from core.clock import Commodity
from core.logins.two_factor import turn_on
from core.models import ApiKey, Installation, Membership, Party, Right, User
from core.periods import Period
from metering import files
from metering.formats import Statements
from metering.models.series import Register
from metering.quantities import MeterUnit
from settlements.models import BilledInstalment, Scenario
from settlements.scenarios.computing import start_computing
from tariffs.logos import store_logo
from tariffs.models import TariffVersion
from tariffs.publishing import copy_rows
from tariffs.vocabulary import Tariff

CHARGES, SETTLEMENTS = Run.Kind.NETWORK_CHARGES, Run.Kind.SETTLEMENTS
JULY_2026 = Period.month_of(date(2026, 7, 1))
NOVEMBER, DECEMBER, TODAY = date(2020, 11, 1), date(2020, 12, 1), date(2021, 1, 5)
PASSWORD = "made-up password"
ISSUED = Invoice.objects.filter(status=Invoice.Status.ISSUED).order_by("pk")


class RepeatingSites(Sites):
    """Repeats the first values of each series, since random ones would not compress."""

    def deliver(self, contract, kwh, register=Register.CONSUMPTION):
        super().deliver(contract, np.where(np.isnan(kwh), np.nan, np.resize(kwh[:96], len(kwh))), register)


def populate():
    """Returns the made-up secrets with which the tests get in."""
    sites = RepeatingSites(create_cast())
    _add_logo_and_email(sites.cast)
    _bill_electricity(sites)
    # The shipped operators have no address, so they can only invoice each other in samples.
    Installation.objects.update_or_create(pk=1, defaults={"holds_samples": True})
    _bill_gas(sites)
    for month in (NOVEMBER, date(2021, 1, 1)):
        month_ends._run(SETTLEMENTS, month)
    _settle_electricity()
    _pay_and_remind()
    for kind in (CHARGES, SETTLEMENTS):
        month_ends._run(kind, DECEMBER)
    create_scenarios()
    jobs.work_here(_start_import(sites.cast.east, "2026-12-01"))
    _store_pdfs()
    _leave_a_job_of_each_kind_unfinished(sites.cast)
    return {"api_keys": _create_keys(sites.cast), "login": _create_login(sites.cast)}


def _add_logo_and_email(cast):
    Image.new("RGB", (110, 32), "teal").save(picture := io.BytesIO(), "PNG")
    cast.west.logo = store_logo(ContentFile(picture.getvalue(), "logo.png"))
    cast.west.save()
    cast.supplier.email, cast.supplier.gets_email = "rechnung@musterenergie.example", True
    cast.supplier.save()


def _bill_electricity(sites):
    electricity.create_electricity_contracts(sites, 0)
    _add_time_windows(sites, electricity.JUNE_2018, level=6, tariff=Tariff.LOAD_METERED, contracted_capacity=150)
    _add_time_windows(sites, JULY_2026, level=7, tariff=Tariff.NON_LOAD_METERED, cycle="monthly")
    for month in sorted((*month_ends.ELECTRICITY_MONTHS, JULY_2026.start)):
        month_ends._run(CHARGES, month)
    correction = _previewed([ISSUED.filter(recipient__name__startswith="Musterladen").first().pk])
    month_ends._work(start_applying(correction, today=date(2018, 7, 20)))


def _add_time_windows(sites, days, *, level, **terms):
    """The demo bills neither the day and night rates of 2018 nor the summer midday rate."""
    contract = sites.contract(
        "Musterladen", "linz", days, commodity=Commodity.ELECTRICITY, level=level, customer={"language": "en"}
    )
    sites.terms(contract, billed_from_intervals=True, **terms)
    sites.meter(contract, "electricity-three-phase", unit=MeterUnit.ENERGY, read_remotely=True)
    sites.deliver(contract, np.resize(electricity.BUSINESS_DAY, Commodity.ELECTRICITY.intervals_in(days)))


def _bill_gas(sites):
    gas.create_gas_contracts(sites, 0)
    paying_ahead = gas._household(sites, "salzburg", gas.YEAR_2020, part_payments=True, part_payment=30)
    gas._read_household(sites, paying_ahead, date(2020, 11, 20))
    sites.charge(paying_ahead.metering_point.contracts.get(), "gas-check-on-site", date(2020, 9, 8))
    bookings.create_bookings(sites)
    month_ends._run(CHARGES, bookings.JUNE.start)
    bookings.report_late_interruption()
    for month in (date(2016, 12, 1), date(2020, 9, 1), date(2020, 10, 1), NOVEMBER):
        month_ends._run(CHARGES, month)
    month_ends._correct_readings()


def _settle_electricity():
    """One of each kind, since the month's other ninety would only slow the tests."""
    today = date(2018, 7, 5)
    run = open_run(SETTLEMENTS, electricity.JUNE_2018.start, today=today)
    month_ends._work(start_drafting(run, today=today))
    kept = dict(BilledInstalment.objects.filter(invoice__run=run).values_list("kind", "invoice"))
    run.invoices.exclude(pk__in=kept.values()).delete()
    month_ends._work(start_issuing(run, today=today, reviewed_up_to=latest_draft_id(run)))


def _previewed(invoice_ids):
    correction = open_correction(invoice_ids, reason="Falsche Anschrift", manner="always")
    month_ends._work(start_preview(correction))
    return correction


def _pay_and_remind():
    month_ends.record_payments()
    unpaid = ISSUED.filter(recipient__name__startswith="Musterbrau").first()
    for amount, reference in ((100, unpaid.number), (55, "Ohne Nummer")):
        record_payment(Payment(operator=unpaid.issuer, day=NOVEMBER, amount=amount, reference=reference))
    for day in (date(2020, 11, 25), date(2020, 12, 15)):
        month_ends._work(start_reminding(today=day))


def _start_import(operator, day):
    point = Contract.objects.get(customer__name__startswith="Musterkühlhaus").metering_point
    rows = (f"{point.code};{day}T10:{minute:02}Z;1" for minute in (0, 15, 30, 45))
    content = "\n".join(["Zählpunkt;von;Bezug (kWh)", *rows]).encode()
    files.keep(file := files.new_file(f"{day}.csv", content, Statements(), party=operator), content)
    return files.start_import(file)


def _store_pdfs():
    """The latest of each kind, which leaves the others for a later release to render."""
    for latest in ISSUED.order_by().values("kind").annotate(id=Max("pk")):
        invoice_pdf(ISSUED.get(pk=latest["id"]))


def _leave_a_job_of_each_kind_unfinished(cast):
    settlements = Run.objects.get(kind=SETTLEMENTS, month=DECEMBER)
    issuing = start_issuing(settlements, today=TODAY, reviewed_up_to=latest_draft_id(settlements))
    jobs.work_step(issuing.steps.first().pk)
    start_drafting(open_run(SETTLEMENTS, date(2016, 6, 1), today=TODAY), today=TODAY)
    start_rendering(Run.objects.get(kind=CHARGES, month=JULY_2026.start))
    start_reminding(today=TODAY, without_unknown_fees=True)
    flagged = InvoiceFlag.objects.filter(closed_at=None).values_list("invoice", flat=True)
    start_preview(open_correction(flagged, reason="Ablesefehler"))
    start_applying(_previewed([ISSUED.get(recipient__name__startswith="Musterwindpark").pk]), today=TODAY)
    start_rerating(_amendment("electricity-2018"), first_day=date(2018, 6, 1), last_day=date(2018, 6, 30), user=None)
    start_computing(Scenario.objects.first())
    _start_import(cast.east, "2026-12-02")


def _amendment(code):
    original = TariffVersion.objects.get(code=code)
    same = {name: getattr(original, name) for name in ("ordinance", "first_day", "last_day")}
    draft = TariffVersion.objects.create(code=f"{code}-muster", name_de="Musternovelle", supersedes=original, **same)
    copy_rows(original, draft)
    return draft


def _create_keys(cast):
    """One for each issuer, so that every invoice can be asked for."""
    parties = Party.objects.filter(pk__in=[cast.supplier.pk, *ISSUED.values_list("issuer", flat=True)])
    return {
        party.code: ApiKey.objects.create_key(name="Muster", party=party, rights=list(Right))[1]
        for party in parties.order_by("code")
    }


def _create_login(cast):
    user = User.objects.create_user("clerk", password=PASSWORD, is_staff=True)
    user.groups.add(Group.objects.get(name=BILLING_CLERK))
    Membership.objects.create(user=user, party=cast.east)
    device = TOTPDevice(user=user, name="app")
    recovery_codes = turn_on(user, device)
    return {"username": user.username, "password": PASSWORD, "totp_key": device.key, "recovery_codes": recovery_codes}
