"""A German-speaking clerk's way from an empty installation to an invoice, and on from there, by the pages alone."""

import io
import re
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from lxml import html
from pypdf import PdfReader

from billing.documents.payment import invoice_transfer
from billing.models import Account, Contract, Correction, Customer, Hold, Invoice, Payment, Reminder, Run
from core.admin.display import admin_url, record_url
from core.models import Job
from metering.models import Meter, MeteringPoint, Reading
from tariffs.models import Operator
from tests import factories as make
from tests.browsing import submit, text_of
from tests.files import GAS_POINT, POWER_POINT

ADDRESS = {"Straße": "Musterweg 1", "PLZ": "0000", "Ort": "Musterstadt"}
POINT = {"Netzbetreiber": "Musternetz GmbH", "Netzbereich": "Steiermark", **ADDRESS}
GAS_START, POWER_START = date(2016, 1, 1), date(2018, 1, 1)


@pytest.fixture
def maria(login):
    return login(language="de")


def upload(client, model, *rows):
    """Fills in the template that the import page offers."""
    url = admin_url(model, "import")
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"{url}?template").getvalue()))
    headers = [cell.value for cell in book.active[1]]
    for number, row in enumerate(rows, 2):
        for header, value in row.items():
            book.active.cell(number, headers.index(header) + 1, value)
    book.save(content := io.BytesIO())
    return client.post(url, {"import_file": SimpleUploadedFile("liste.xlsx", content.getvalue())})


def import_rows(client, model, *rows):
    preview = upload(client, model, *rows)
    tickets = html.fromstring(preview.content.decode()).xpath("//input[@name='ticket']/@value")
    assert tickets, text_of(preview)
    assert "wurde importiert" in text_of(client.post(admin_url(model, "import"), {"ticket": tickets[0]}, follow=True))


def confirm(client, url, **changes):
    assert submit(client, url, changes).status_code == 302
    make.work(Job.objects.first())


def pdf_text(response):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(response.getvalue())).pages).split())


def set_up_two_households(client):
    operator = {"code": "mn", "name": "Musternetz GmbH", "street": "Werkstraße 1", "postcode": "0000", "city": "Muster"}
    details = {"fault_hotline": "0000", "vat_id": "ATU12345675", "iban": "AT611904300234573201", "invoice_prefix": "MN"}
    assert submit(client, admin_url(Operator, "add"), operator | details).status_code == 302
    import_rows(client, Customer, *({"Nummer oder Code": n, "Name": f"Haushalt {n}", **ADDRESS} for n in (1, 2)))
    import_rows(
        client,
        MeteringPoint,
        {"Zählpunktbezeichnung": GAS_POINT, "Sparte": "Gas", "Netzebene": 3, "Lastprofil": "Gleichmäßig", **POINT},
        {"Zählpunktbezeichnung": POWER_POINT, "Sparte": "Strom", "Netzebene": 7, **POINT},
    )
    gas, power = {"Zählpunkt": GAS_POINT}, {"Zählpunkt": POWER_POINT}
    import_rows(
        client,
        Meter,
        gas | {"Zählernummer": 71, "Erster Tag": GAS_START, "Zählertyp": "Balgengaszähler G 6", "Zustandszahl": 0.95},
        power | {"Zählernummer": 72, "Erster Tag": POWER_START, "Zählertyp": "Drehstromzählung"},
    )
    tariff = {"Tarif": "Ohne Leistungsmessung"}
    import_rows(
        client,
        Contract,
        gas | tariff | {"Vertragsnummer": "V1", "Kunde": 1, "Erster Tag": GAS_START, "Letzter Tag": "31.12.2016"},
        power | tariff | {"Vertragsnummer": "V2", "Kunde": 2, "Erster Tag": POWER_START},
    )
    import_rows(
        client,
        Reading,
        gas | {"Tag": GAS_START, "Zählerstand": 100},
        gas | {"Tag": "31.12.2016", "Zählerstand": 1500},
        power | {"Tag": POWER_START, "Zählerstand": 0, "Zählwerk": "1.8.0"},
        power | {"Tag": "31.12.2018", "Zählerstand": 3500, "Zählwerk": "1.8.0"},
    )


def test_from_an_empty_installation_to_a_corrected_invoice_in_the_portal(maria):
    assert "Erste Schritte" in text_of(home := maria.get(reverse("admin:index")))
    assert "Begonnen" not in text_of(home)
    set_up_two_households(maria)
    assert text_of(maria.get(reverse("admin:index"))).count("Begonnen") == 6

    confirm(maria, admin_url(Run, "add"), month="12/2018")
    confirm(maria, record_url(Run.objects.get(), "issue"))
    assert Invoice.objects.filter(status="issued").count() == 2
    assert "Erste Schritte" not in text_of(maria.get(reverse("admin:index")))
    assert "Alle anzeigen" not in text_of(maria.get(admin_url(Invoice)))
    assert "Alle anzeigen" in text_of(maria.get(admin_url(Invoice, q="V2")))
    assert "Heute ist keine Mahnung fällig." in text_of(maria.get(admin_url(Reminder, "add")))

    old = Invoice.objects.get(contract__number="V2")
    submit(maria, admin_url(Payment, "add", invoice=old.pk))
    assert Payment.objects.get().amount == old.gross

    import_rows(maria, Reading, {"Zählpunkt": POWER_POINT, "Tag": "31.12.2018", "Zählerstand": 3300})
    confirm(maria, record_url(old, "correct"), reason="Ablesefehler")
    correction = Correction.objects.get()
    assert "Noch nicht durchgeführt" in text_of(maria.get(record_url(correction)))
    confirm(maria, record_url(correction, "apply"))
    new, cancellation = Invoice.objects.all()[:2]
    done = text_of(maria.get(record_url(correction)))
    assert f"Stornorechnung {cancellation.number}" in done
    assert f"Neue Rechnung {new.number}" in done
    page = text_of(maria.get(record_url(old)))
    assert f"Ersetzt durch: {new.number}" in page
    assert "Zurückgenommen" in page
    assert not re.search("Bitte zahlen Sie|Zahlung erfassen", page)
    assert re.search(r"Offen Zahlung [\d.]+ -", text_of(maria.get(record_url(Account(pk=old.recipient_id)))))

    invited = submit(
        maria, reverse("admin:core_user_invite"), {"email": "a@example.org", "organisations": old.issuer_id}
    )
    portal = Client()
    form = portal.get(re.search(r"/portal/password/set/[\w/-]+", invited.content.decode())[0]).url
    portal.post(form, dict.fromkeys(("new_password1", "new_password2"), "Ein-langes-Wort-77"))
    portal.post(reverse("portal:login"), {"username": "a@example.org", "password": "Ein-langes-Wort-77"})
    printed = pdf_text(portal.get(reverse("portal:invoice-pdf", args=[new.uuid])))
    assert "bereits über die stornierte Rechnung ausgeglichen" in printed
    assert "Bitte zahlen Sie" not in printed


@pytest.mark.parametrize("paid", [0, 100, 10_000])
def test_a_replacement_asks_only_for_what_is_still_open(db, paid):
    point = make.make_point(operator=make.make_operator(iban="AT611904300234573201"))
    _, meter = make.make_household("2016-01-01", point=point)
    make.add_reading(meter, "2016-12-31", 15000)
    (old,) = make.issue_month("2016-12")
    if paid:
        make.pay(paid, old.number)
    make.add_reading(meter, "2016-12-31", 16000)
    make.correct(old)
    new = Invoice.objects.first()
    assert new.gross - new.printed.paid == new.open_amount == max(new.gross - paid, 0)
    transfer = invoice_transfer(new)
    assert (transfer.amount if transfer else Decimal(0)) == new.open_amount
    make.correct(new, manner="cancel-only")
    assert Invoice.objects.first().printed.paid == 0


def test_an_import_suggests_the_name_that_was_cut_short(maria):
    make.make_operator()
    row = {"Zählpunktbezeichnung": GAS_POINT, "Netzebene": 3, "Lastprofil": "Heizung", **POINT}
    assert "Meinen Sie „Heizung (Näherung)“?" in text_of(upload(maria, MeteringPoint, row))
    assert "m³ (Betriebsvolumen); Nm³" in text_of(maria.get(admin_url(Meter, "import")))


def test_leaving_the_other_operators_out_clears_a_settlement_run(maria):
    run = make.draft_month("2020-01", kind=Run.Kind.SETTLEMENTS)
    assert "für die Sie nicht abrechnen" in text_of(maria.get(record_url(run)))
    everyone = list(Operator.objects.values_list("pk", flat=True))
    maria.post(admin_url(Operator), {"action": "leave_out", "_selected_action": everyone})
    confirm(maria, admin_url(Run, "add"), month="01/2020", kind=Run.Kind.SETTLEMENTS)
    assert not Hold.objects.exists()
