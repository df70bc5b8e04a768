import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from datetime import date
from decimal import Decimal

import polib
import pytest
from django.apps import apps
from django.conf import settings
from django.contrib import admin
from django.utils import translation

from billing.api.quotes import HOUSEHOLD
from billing.models import ContractTerms
from billing.quotes import price_request
from billing.resources import ContractTermsResource
from core.tables import fold
from tariffs.loading import load_book
from tests.files import load, load_master_data, refusal
from tests.needs import need

CATALOGUE = "config/locale/de/LC_MESSAGES/django"
FIELD = re.compile(r"\{\w*\}|%\(\w+\)\w")
RESOURCES = sorted(
    {each for page in admin.site._registry.values() for each in getattr(page, "resource_classes", ())},
    key=lambda resource: resource.__name__,
)


@pytest.fixture(scope="module")
def catalogue():
    return polib.pofile(str(settings.BASE_DIR / f"{CATALOGUE}.po"))


def german_of(entry):
    return list(entry.msgstr_plural.values()) if entry.msgid_plural else [entry.msgstr]


def by_source(entries):
    return {(entry.msgctxt, entry.msgid, entry.msgid_plural): german_of(entry) for entry in entries}


def repeated(labels):
    return [label for label, count in Counter(fold(str(label)) for label in labels).items() if count > 1]


def test_every_string_is_translated(catalogue):
    assert len(catalogue) > 0
    assert [entry.msgid for entry in catalogue if not entry.translated()] == []


def test_translations_keep_their_fields(catalogue):
    changed = [
        entry.msgid
        for entry in catalogue
        if any(set(FIELD.findall(german)) != set(FIELD.findall(entry.msgid)) for german in german_of(entry))
    ]
    assert changed == []


def test_the_compiled_catalogue_is_current(catalogue):
    compiled = polib.mofile(str(settings.BASE_DIR / f"{CATALOGUE}.mo"))
    assert by_source(compiled) == by_source(catalogue), "run `make translations`"


def test_the_catalogue_holds_every_marked_string(catalogue, tmp_path):
    need(shutil.which("xgettext"), "GNU gettext is not installed")
    copy = tmp_path / "checkout"
    packages = [marker.parent for marker in settings.BASE_DIR.glob("*/__init__.py") if marker.parent.name != "tests"]
    for folder in packages:
        shutil.copytree(folder, copy / folder.name, ignore=shutil.ignore_patterns("__pycache__", "locale"))
    shutil.copy(settings.BASE_DIR / "manage.py", copy)
    environment = os.environ | {"DJANGO_SETTINGS_MODULE": "config.settings", "DATA_DIR": str(tmp_path / "data")}

    subprocess.run([sys.executable, "manage.py", "makemessages", "-l", "de"], cwd=copy, env=environment, check=True)

    marked = by_source(polib.pofile(str(copy / f"{CATALOGUE}.po")))
    assert (None, "Energy, band {band}", "") in marked
    assert marked.keys() - by_source(catalogue).keys() == set(), "run `make translations` and translate what is new"


@pytest.mark.parametrize("resource", RESOURCES)
def test_every_import_column_has_a_german_name_of_its_own(resource):
    with translation.override("de"):
        headers = resource().headers
        assert repeated(headers.labels.values()) == []
        assert {name: headers.header_for(name) for name in headers.labels} == headers.labels


def test_the_choices_of_a_field_have_distinct_german_labels():
    fields = [field for model in apps.get_models() for field in model._meta.fields if field.choices]
    with translation.override("de"):
        clashes = {str(field): repeated(label for _, label in field.flatchoices) for field in fields}
    assert "billing.ContractTerms.tariff" in clashes
    assert {field: labels for field, labels in clashes.items() if labels} == {}


def test_an_invoice_line_reads_in_german(db):
    with translation.override("de"):
        lines = price_request(HOUSEHOLD, load_book())["lines"]
    assert {"Arbeitspreis, Zone 1", "Pauschale"} <= {line["description"] for line in lines}


def test_a_file_with_german_headers_and_choices_is_imported(db):
    load_master_data()
    load(
        ContractTermsResource,
        "Vertragsnummer;Erster Tag;Tarif;Vertraglich vereinbarte Höchstleistung;Versorger",
        "V1;01.01.2020;Mit Leistungsmessung;1.200,5;L1",
    )
    stored = ContractTerms.objects.values_list("first_day", "tariff", "contracted_capacity", "supplier__code").get()
    assert stored == (date(2020, 1, 1), "load-metered", Decimal("1200.5"), "L1")


def test_an_import_is_refused_in_german(db):
    with translation.override("de"):
        assert "Erster Tag" in refusal(ContractTermsResource, "Vertragsnummer;Tarif", "V1;Mit Leistungsmessung")
