import re
from datetime import timedelta
from decimal import Decimal

import pytest
from django.contrib import admin
from django.contrib.admin.models import ADDITION, LogEntry
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from billing.models import NumberSeries, Payment
from config import roles
from core import tasks
from core.admin.display import admin_url, record_url
from core.history import TRACKED, own_snapshots, snapshots
from core.models import ChangeHistory, Job, JobStep, Party, User
from metering.models import Reading
from metering.readings import record_reading, withdraw_reading
from settlements.models import ExchangeInput, Scenario
from tariffs.models import NetworkArea, TariffVersion
from tests import factories as make
from tests.billing.made_invoices import make_invoice
from tests.browsing import history_of, submit, text_of
from tests.clients import client_for, send
from tests.files import csv_file
from tests.records import make_editable_records

MODELS = sorted(admin.site._registry, key=lambda model: model._meta.label)


def as_from_the_first_release():
    for model, tracking in TRACKED.items():
        if tracking.is_added_later:
            snapshots(model).delete()


def first_records():
    return [record for model in MODELS if (record := model._default_manager.first())]


@pytest.mark.parametrize("is_upgraded", [False, True])
def test_every_history_link_leads_to_a_history(boss, is_upgraded):
    make_editable_records()
    make.add_series(make.make_plant(), "2020-03-01", "2020-03-02", 100)
    make_invoice()
    if is_upgraded:
        as_from_the_first_release()
    for record in first_records():
        url = record_url(record, "history")
        page = boss.get(url)
        if url in boss.get(record_url(record), follow=True).text:
            assert page.context["panels"][0].rows, url
            assert is_upgraded or "No change is on record." not in page.text, url
        else:
            assert page.status_code in (302, 404), url


def test_whatever_staff_can_edit_has_a_history(boss):
    request = boss.get("/admin/").wsgi_request
    editors = [each for each in admin.site._registry.values() if each.has_change_permission(request)]
    edited = {each.model for editor in editors for each in (editor, *editor.inlines)}
    assert {model for model in edited if model._meta.concrete_model not in TRACKED} == set()


def test_no_history_opens_for_one_who_may_not_view_the_record(db):
    make_editable_records()
    client = Client()
    client.force_login(User.objects.create(username="nobody", is_staff=True))
    assert {client.get(record_url(record, "history")).status_code for record in first_records()} == {403}


def test_an_operator_has_its_history_in_the_list_of_parties_too(boss):
    assert "Set-up OperatorAustrian Gas Grid" in history_of(boss, Party.objects.get(code="aggm"))


def test_a_payment_shows_who_changed_it(clerk):
    payment = make.pay(10, "first")
    submit(clerk, record_url(payment), {"amount": "12"})
    assert "user-0 – Payment received2020-03-01: 12.00 € first Amount (EUR): 10.00 → 12.00" in history_of(
        clerk, payment
    )


def test_assigning_a_payment_adds_nothing_to_its_history(db):
    assert own_snapshots(make.pay(10, invoice=make_invoice())).count() == 1


def test_a_deleted_payment_stays_in_the_change_history(clerk):
    clerk.post(record_url(make.pay(10, "gone"), "delete"), {"post": "yes"})
    assert "gone deleted" in text_of(clerk.get(admin_url(ChangeHistory, kind="billing.payment", user="user-0")))


def test_a_payment_from_the_api_names_the_key(clerk):
    invoice = make_invoice()
    send(client_for(invoice.issuer), "payments/", {"payments": [{"day": "2020-03-01", "amount": "5"}]})
    assert "API, with the key “test” Payment received" in history_of(clerk, Payment.objects.get())


def test_a_corrected_reading_and_its_replacement_name_the_clerk(clerk, made):
    submit(clerk, record_url(made.reading, "correct"), {"value": "4712"})
    assert "user-0 – Meter readingZ-1 2020-01-01: 4,711 Replaced" in history_of(clerk, made.reading)
    assert "user-0 – Meter readingZ-1 2020-01-01: 4,712 new" in history_of(clerk, Reading.objects.get(is_current=True))


def test_a_withdrawn_reading_names_the_clerk_once(clerk, made):
    clerk.post(record_url(made.reading, "withdraw"))
    page = history_of(clerk, made.reading)
    assert "user-0 – Meter readingZ-1 2020-01-01: 4,711 Withdrawn" in page
    assert page.count("Withdrawn") == 1


def test_a_scenario_shows_its_inputs_to_whoever_may_view_it(login):
    scenario = Scenario.objects.create(name="Plan", year=2021, version=TariffVersion.objects.get(code="gas-2020"))
    areas = {"sender": NetworkArea.objects.get(code="vienna"), "receiver": NetworkArea.objects.get(code="styria")}
    ExchangeInput.objects.create(scenario=scenario, energy=1, **areas)
    editor = login(roles.TARIFF_EDITOR)
    [energy] = re.findall(r'name="([^"]*-0-energy)"', editor.get(record_url(scenario)).text)
    submit(editor, record_url(scenario), {energy: "2"})
    assert "Energy (kWh): 1 → 2" in history_of(login(roles.AUDITOR), scenario)


def test_an_imported_reading_names_its_user_and_file(clerk, made):
    rows = csv_file("metering_point;day;value", f"{made.point.code};2020-02-01;5000")
    preview = clerk.post(url := admin_url(Reading, "import"), {"import_file": SimpleUploadedFile("read.csv", rows)})
    clerk.post(url, {"ticket": preview.context["ticket"]})
    assert "user-0 Imported from read.csv. Meter reading" in history_of(clerk, Reading.objects.get(value=5000))


def test_a_job_shows_who_resumed_it(clerk, made):
    clerk.post(record_url(made.job, "resume"))
    assert f"user-0 – Job{made.job} Resumed" in history_of(clerk, made.job)


def test_a_stalled_job_shows_that_it_was_resumed_automatically(clerk, made):
    JobStep.objects.update(error="")
    Job.objects.update(enqueued_at=timezone.now() - timedelta(hours=1))
    tasks.resume_stalled_jobs()
    assert f"Automatically, since it had stalled Job{made.job} Resumed" in history_of(clerk, made.job)


def test_a_number_series_shows_what_staff_changed(clerk):
    series = NumberSeries.objects.create(issuer=make.make_operator(), year=2030)
    submit(clerk, record_url(series), {"first_number": 500})
    assert "First number: 1 → 500" in history_of(clerk, series)


def test_numbering_shows_only_as_the_first_number_used(clerk):
    make.add_reading(make.make_household()[1], "2020-03-31", 1000)
    [invoice] = make.issue_month("2020-03")
    assert f"First number used: {invoice.number}" in history_of(clerk, NumberSeries.objects.get())
    assert not snapshots(NumberSeries).exists()


def test_the_first_change_to_an_old_record_shows_the_old_value(clerk):
    payment = make.pay(10)
    as_from_the_first_release()
    submit(clerk, record_url(payment), {"amount": "12"})
    page = history_of(clerk, payment)
    assert "Amount (EUR): 10.00 → 12.00" in page
    assert "older changes may be missing" in page


def test_an_old_record_shows_what_django_logged(clerk):
    payment = make.pay(10)
    LogEntry.objects.log_actions(User.objects.get().pk, [payment], ADDITION, "Imported from <b>bank</b>.csv.")
    as_from_the_first_release()
    assert "user-0 – Payment received2020-03-01: 10.00 € Imported from <b>bank</b>.csv." in history_of(clerk, payment)


def test_an_old_job_shows_who_started_it(clerk, made):
    as_from_the_first_release()
    assert f"portal-1 – Job{made.job} Started" in history_of(clerk, made.job)


def test_an_old_reading_shows_when_it_came_and_went(clerk, made):
    later = record_reading(Reading(meter=made.meter, day=make.day("2020-02-01"), value=Decimal(5000)))
    withdraw_reading(later)
    as_from_the_first_release()
    rows = clerk.get(record_url(later, "history")).context["panels"][0].rows
    assert [("Withdrawn" in row[4], "new" in row[4]) for row in rows] == [(True, False), (False, True)]


def test_an_upgrade_takes_no_snapshot_of_readings_and_payments(made):
    make.pay(10)
    as_from_the_first_release()
    call_command("setup", verbosity=0)
    assert (snapshots(Reading).count(), snapshots(Payment).count()) == (0, 0)
