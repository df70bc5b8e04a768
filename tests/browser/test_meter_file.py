from playwright.sync_api import expect

from metering.models import SeriesMonth
from tests import factories as make
from tests.browser.signing_in import sign_in
from tests.files import csv_file


def test_a_clerk_answers_what_a_file_leaves_open_and_imports_it(page, site, clerk):
    point = make.make_plant().metering_point
    rows = (f"{day}.03.2020 {hour}:00;{300 + 20 * hour},5" for day in range(2, 20) for hour in range(24))
    file = {"name": "März.csv", "mimeType": "text/csv", "buffer": csv_file("Zeit;Bezug (kWh)", *rows)}
    sign_in(page, site, clerk)
    page.goto("/admin/metering/meterfile/add/")
    page.set_input_files("input[type=file]", file)
    page.get_by_role("button", name="Vorschau").click()
    page.get_by_label("Zählpunkt").fill(point.code)
    page.get_by_role("button", name="Erneut lesen").click()
    expect(page.get_by_role("img", name="Die Last in der Datei")).to_be_visible()
    page.get_by_role("button", name="Import bestätigen").click()
    expect(page.get_by_text("Importiert", exact=True)).to_be_visible()
    assert SeriesMonth.objects.get().value_count == 18 * 24
    page.goto(f"/admin/metering/meteringpoint/{point.pk}/change/")
    page.set_viewport_size({"width": 1440, "height": 1900})
