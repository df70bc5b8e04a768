from datetime import date

from django.contrib.auth.models import Group, Permission
from django.core.files.uploadedfile import SimpleUploadedFile

from billing.models import Booking, Customer
from config import roles
from core import jobs
from core.admin.display import admin_url, record_url
from core.history import snapshots
from core.models import ApiKey, ChangeHistory, User
from core.text import Text
from tariffs.models import Operator, Parameter
from tests import factories as make
from tests.billing.api.test_bookings import BOOKING, poster
from tests.browsing import history_of, submit, text_of
from tests.files import csv_file
from tests.tariffs.versions import draft_of


def test_a_change_to_a_customer_names_the_user_and_both_values(clerk):
    customer = make.make_customer(name="Old")
    submit(clerk, record_url(customer), {"name": "<b>New</b>"})
    assert "user-0 – Party<b>New</b> Name: Old → <b>New</b>" in history_of(clerk, customer)


def test_a_shipped_record_has_something_to_compare_its_first_change_with(boss):
    operator = Operator.objects.get(code="aggm")
    submit(boss, record_url(operator), {"payment_days": 30})
    page = history_of(boss, operator)
    assert "Days to pay: 14 → 30" in page
    assert "Set-up" in page


def test_an_import_names_its_user_and_file_but_a_preview_leaves_no_trace(clerk):
    customer, url = make.make_customer(), admin_url(Customer, "import")
    file = SimpleUploadedFile("moved.csv", csv_file("code;city", f"{customer.code};Neustadt"))
    preview = clerk.post(url, {"import_file": file})
    assert "Neustadt" not in history_of(clerk, customer)
    clerk.post(url, {"ticket": preview.context["ticket"]})
    assert "user-0 Imported from moved.csv." in history_of(clerk, customer)


def test_a_job_names_the_user_who_started_it(clerk, monkeypatch):
    contract = make.make_contract()
    kind = jobs.JobKind("end", Text("Ending"), lambda _: make.end_contract(contract, "2020-06-30"))
    monkeypatch.setitem(jobs.KINDS, "end", kind)
    make.work(jobs.create_job(kind, 1, [{}], user=User.objects.create(username="starter")))
    assert "starter Ending" in history_of(clerk, contract)


def test_a_record_shows_the_changes_to_its_parts_even_in_bulk(boss):
    draft = draft_of("gas-2016", 2017)
    Parameter.objects.filter(version=draft, name="excess-factor").update(value=3, first_day=date(2017, 2, 1))
    page = history_of(boss, draft)
    assert "Copied from Gas 2016. Gas bands: 126" in page
    assert "Value: 5 → 3" in page


def test_a_deletion_stays_on_record_after_its_user_is_gone(login, clerk):
    customer = make.make_customer(name="Gone GmbH")
    clerk.post(record_url(customer, "delete"), {"post": "yes"})
    User.objects.filter(username="user-0").update(username="leaver")
    User.objects.get(username="leaver").delete()
    auditor = login(roles.AUDITOR)
    assert "Parties" in text_of(auditor.get(admin_url(ChangeHistory)))
    assert "Gone GmbH deleted" in text_of(auditor.get(admin_url(ChangeHistory, kind="core.party", user="user-0")))
    assert "Gone" not in text_of(auditor.get(admin_url(ChangeHistory, kind="core.party", user="nobody")))


def test_the_history_shows_only_what_the_user_may_view(login):
    make.make_customer(name="Secret")
    editor = login(roles.TARIFF_EDITOR)
    assert "Secret" not in text_of(editor.get(admin_url(ChangeHistory, kind="core.party")))
    assert "Parties" not in text_of(editor.get(admin_url(ChangeHistory)))


def test_billing_writes_no_history(db):
    contract, meter = make.make_household()
    make.add_reading(meter, "2020-03-31", 1000)
    assert make.issue_month("2020-03")
    assert snapshots(type(contract)).count() == 1


def test_a_role_gains_a_new_permission_but_not_one_that_staff_took_away(db):
    group = Group.objects.get(name=roles.AUDITOR)
    taken = Permission.objects.get(codename="view_contract")
    group.permissions.remove(taken)
    new = Permission.objects.create(codename="view_novelty", content_type=taken.content_type)
    roles.create_roles()
    assert new in group.permissions.all()
    assert taken not in group.permissions.all()


def test_a_change_through_the_api_names_the_key(boss):
    make.make_operator(code="netz")
    assert poster(make.make_supplier(code="shipper"))("bookings/", BOOKING).status_code == 201
    assert f"API, with the key “{ApiKey.objects.get().name}”" in history_of(boss, Booking.objects.get())
