import io

import openpyxl
import pytest
from django.contrib import admin
from django.contrib.admin.models import LogEntry
from django.contrib.auth.models import Permission
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile

from billing.models import Customer
from core.admin.display import admin_url
from core.admin_imports import ImportExportAdmin
from metering.models import MeterFile
from tests.files import csv_file, load_master_data, xlsx_file


@pytest.fixture
def staff(admin_client):
    load_master_data()
    admin_client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    return admin_client


@pytest.fixture
def url():
    return admin_url(Customer, "import")


def upload(client, url, content):
    return client.post(url, {"import_file": SimpleUploadedFile("list.txt", content)})


def confirm(client, url, preview):
    return client.post(url, {"ticket": preview.context["ticket"]}, follow=True)


def restrict(user, *codenames):
    user.is_superuser = False
    user.save()
    user.user_permissions.set(Permission.objects.filter(codename__in=codenames))


def test_a_file_is_stored_only_on_confirmation_and_only_once(staff, url):
    preview = upload(staff, url, xlsx_file(["code", "name"], ["007", "<i>Neu</i>"], ["8", "<i>B</i>"]))
    assert "New: 1. Changed: 1. Unchanged: 0." in preview.text
    assert "<del>Bäckerei Muster</del>" in preview.text
    assert "<i>" not in preview.text
    assert Customer.objects.count() == 1
    assert "Imported list.txt" in confirm(staff, url, preview).text
    assert "already imported" in confirm(staff, url, preview).text
    assert (Customer.objects.count(), LogEntry.objects.count()) == (2, 2)
    assert default_storage.listdir("uploads") == ([], [])


def test_errors_are_shown_by_row_with_nothing_to_confirm(staff, url):
    page = upload(staff, url, csv_file("code;name;is_business", "", "1;A;<i>vielleicht"))
    assert page.context["problems"].rows == [(3, "is_business", "“<i>vielleicht” is neither yes nor no.")]
    assert "<i>" not in page.text
    assert "ticket" not in page.text


def test_a_file_is_checked_again_on_confirmation(staff, url):
    preview = upload(staff, url, csv_file("code;name", "1;A", "L2;B"))
    Customer.objects.update(code="L2", role="supplier")
    assert "Nothing was imported" in confirm(staff, url, preview).text
    assert not Customer.objects.exists()


def test_importing_needs_the_right_to_add_and_overwriting_the_right_to_change(staff, url, admin_user):
    restrict(admin_user, "view_customer", "view_seriesmonth")
    assert upload(staff, url, b"code").status_code == 403
    assert upload(staff, admin_url(MeterFile, "add"), b"code").status_code == 403
    restrict(admin_user, "view_customer", "add_customer")
    assert "you may only add" in upload(staff, url, csv_file("code;name", "007;A")).text


def test_every_template_and_export_is_accepted_by_its_import(staff):
    models = [model for model, page in admin.site._registry.items() if isinstance(page, ImportExportAdmin)]
    assert Customer in models
    for model in models:
        url = admin_url(model, "import")
        assert "changes nothing. New: 0" in upload(staff, url, staff.get(f"{url}?template").content).text, model
        exported = staff.post(admin_url(model, "export"), {"format": 1})
        assert "changes nothing. New: 0" in upload(staff, url, exported.content).text, model


def test_the_template_keeps_leading_zeros(staff, url):
    sheet = openpyxl.load_workbook(io.BytesIO(staff.get(f"{url}?template").content)).active
    assert (sheet["A1"].value, sheet.column_dimensions["A"].number_format) == ("Number or code", "@")
