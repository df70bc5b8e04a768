from io import BytesIO
from pathlib import Path

import pytest
from django.contrib.auth.models import Permission
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pypdf import PdfReader

from billing.documents import DamagedDocument, invoice_pdf
from core.models import User
from tariffs.logos import read_logo, store_logo
from tests import factories as make
from tests.tariffs.pictures import picture

pytestmark = pytest.mark.django_db


def address(operator):
    return f"/admin/tariffs/operator/{operator.pk}/change/"


def submit(client, operator, **fields):
    page = client.get(address(operator)).context
    form, (prices,) = page["adminform"].form, page["inline_admin_formsets"]
    data = {field.html_name: field.value() for field in (*form, *prices.formset.management_form) if field.value()}
    response = client.post(
        address(operator),
        {f"{prices.formset.prefix}-INITIAL_FORMS": 0, f"{prices.formset.prefix}-TOTAL_FORMS": 0} | data | fields,
    )
    operator.refresh_from_db()
    return response


def issue_invoice():
    _, meter = make.make_household()
    make.add_reading(meter, "2020-12-31", 1000)
    (invoice,) = make.issue_month("2020-12")
    return invoice


def test_an_invoice_keeps_the_logo_that_it_was_issued_with(boss):
    operator = make.make_operator(code="mn")
    assert submit(boss, operator, new_logo=picture("orange")).status_code == 302
    orange, invoice = operator.logo, issue_invoice()
    submit(boss, operator, name="Renamed")
    assert (operator.name, operator.logo) == ("Renamed", orange)
    submit(boss, operator, new_logo=picture("blue"))
    assert operator.logo not in ("", orange)
    submit(boss, operator, remove_logo="on")
    assert operator.logo == ""
    pdf = invoice_pdf(invoice)
    assert read_logo(orange) in pdf
    assert len(PdfReader(BytesIO(pdf)).pages[0].images) == 1


def test_a_reader_sees_the_logo_but_no_upload(client):
    reader = User.objects.create(username="reader", is_staff=True)
    reader.user_permissions.add(Permission.objects.get(codename="view_operator"))
    client.force_login(reader)
    page = client.get(address(make.make_operator(logo=store_logo(picture())))).text
    assert "data:image/jpeg" in page
    assert "new_logo" not in page


@pytest.mark.parametrize(
    ("mode", "kind", "colour"),
    [("RGBA", "PNG", "gray"), ("P", "PNG", "gray"), ("I;16", "PNG", 32900), ("CMYK", "JPEG", (0, 0, 0, 127))],
)
def test_any_colour_mode_becomes_rgb_of_the_printed_size(mode, kind, colour):
    stored = Image.open(BytesIO(read_logo(store_logo(picture(colour, mode=mode, kind=kind)))))
    assert (stored.mode, stored.size) == ("RGB", (1100, 283))
    assert stored.getpixel((550, 140)) == pytest.approx((128, 128, 128), abs=2)


def test_what_is_transparent_becomes_white():
    assert Image.open(BytesIO(read_logo(store_logo(picture())))).getpixel((0, 0)) == (255, 255, 255)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda: b"<svg xmlns='http://www.w3.org/2000/svg'/>", "PNG or JPEG"),
        (lambda: picture().read()[:500], "not a readable picture"),
        (lambda: picture(1, size=(6000, 5000), mode="1").read(), "too large"),
        (lambda: bytes(6 * 1024**2), "too large"),
    ],
)
def test_an_unfit_file_is_refused_at_its_field(boss, settings, content, words):
    operator = make.make_operator()
    response = submit(boss, operator, new_logo=SimpleUploadedFile("logo.png", content()))
    assert words in response.context["adminform"].form.errors["new_logo"][0]
    assert operator.logo == ""
    assert not Path(settings.MEDIA_ROOT).exists()


def test_a_storage_that_refuses_the_logo_is_reported(settings):
    Path(settings.MEDIA_ROOT).write_text("a file where the folder should be")
    with pytest.raises(ValidationError, match="could not be stored"):
        store_logo(picture())


def test_an_altered_logo_stops_the_pdf_until_it_is_uploaded_again(settings):
    name = make.make_operator(code="mn", logo=store_logo(picture())).logo
    invoice = issue_invoice()
    Path(settings.MEDIA_ROOT, name).write_bytes(b"something else")
    with pytest.raises(DamagedDocument, match="Upload the same picture again"):
        invoice_pdf(invoice)
    assert store_logo(picture()) == name
    assert read_logo(name) in invoice_pdf(invoice)
