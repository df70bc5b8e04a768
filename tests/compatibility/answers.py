"""What an installation answers from its stored data.

These functions run inside a release to record it, and inside today's code to compare. So they use only routes,
commands and released names.
"""

import csv
import io
import json
import re
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from django.apps import apps
from django.core.management import call_command
from django.test import Client
from django.utils.html import strip_tags
from pypdf import PdfReader

from billing.models import Invoice
from core.models import JobStep

API = "/api/v1/"
LISTS = ("bookings", "collective-statements", "contracts", "customers", "invoices", "jobs", "meter-files")
LISTS += ("metering-points", "payments", "readings")
#: The field by which a record of a list is read, where it has no `url`.
IDENTIFIERS = {"bookings": "id", "contracts": "number", "customers": "code", "metering-points": "code"}
SERIES = {"gas": "first_day=2020-10-24&last_day=2020-10-25", "electricity": "first_day=2026-10-25&last_day=2026-10-25"}
PUBLIC_PAGES = (
    "/public/prices/mnw/?version=gas-2020",
    "/public/bands/?area=vienna&first_day=2016-02-01&last_day=2016-09-30&energy=50000&profile=heating",
)


def browser():
    return Client(SERVER_NAME="localhost", headers={"Accept-Language": "en"})


#: Shared, since each new client loads the middleware again.
PARTNER = browser()


def _get(path, key):
    answer = PARTNER.get(path, headers={"Authorization": f"Api-Key {key}"})
    assert answer.status_code == 200, f"{path} answers {answer.status_code}: {answer.getvalue()[:300]}"
    return answer


def _get_json(path, key):
    return json.loads(_get(path, key).getvalue(), object_hook=_without_what_may_change)


def _without_what_may_change(fields):
    """Gaps are messages, whose wording is free. Whether a job has stalled depends on the clock."""
    stalls = fields.get("state") in ("running", "stalled")
    return {name: value for name, value in fields.items() if name != "gaps" and not (name == "state" and stalls)}


def _issued():
    return Invoice.objects.filter(status="issued").select_related("issuer").order_by("pk")


def _address(invoice):
    return f"{API}invoices/{invoice.uuid}/"


def api_requests(keys):
    """Pairs of a party and a path. Only the release is asked for these."""
    requests = [(invoice.issuer.code, _address(invoice)) for invoice in _issued()]
    for party in ("mno", "mfl", "musterenergie"):
        requests.append((party, f"{API}invoices/feed/?page_size=5"))
        after = _get_json(requests[-1][1], keys[party])["after"]
        requests.append((party, f"{API}invoices/feed/?page_size=5&after={after}"))
        for name in LISTS:
            requests += [(party, path) for path in _list_requests(name, keys[party])]
    requests.append(("gas-connect-austria", f"{API}settlements/?year=2020"))
    return list(dict.fromkeys(requests))


def _list_requests(name, key):
    """The whole list, a second page by the release's cursor, and the first record."""
    yield (whole := f"{API}{name}/?page_size=500")
    if second_page := _get_json(f"{API}{name}/?page_size=2", key)["next"]:
        yield second_page.removeprefix("http://localhost")
    records = _get_json(whole, key)["results"]
    for record in records[:1]:
        if name in IDENTIFIERS:
            yield f"{API}{name}/{record[IDENTIFIERS[name]]}/"
        elif "url" in record:
            yield record["url"].removeprefix("http://localhost")
    if name == "metering-points":
        yield from (f"{API}series/?metering_point={each['code']}&{SERIES[each['commodity']]}" for each in records)


def tariff_requests(keys):
    versions = _get_json(f"{API}tariffs/", keys["mno"])["results"]
    paths = ["tariffs/", "rates/?day=2016-06-01", *(f"tariffs/{version['code']}/" for version in versions)]
    return [("mno", f"{API}{path}") for path in paths]


def api_answers(requests, keys):
    return {f"{party} {path}": _get_json(path, keys[party]) for party, path in requests}


def _download(invoice, extension, keys):
    return _get(f"{_address(invoice)}{extension}/", keys[invoice.issuer.code]).getvalue()


def with_stored_pdf():
    return [str(uuid) for uuid in _issued().exclude(document=None).values_list("uuid", flat=True)]


def each_sort_without_pdf():
    sorts = {(each.kind, each.language, each.is_sample): str(each.uuid) for each in _issued().filter(document=None)}
    return list(sorts.values())


def all_issued():
    return [str(uuid) for uuid in _issued().values_list("uuid", flat=True)]


def download_digests(uuids, extension, keys):
    invoices = _issued().filter(uuid__in=uuids)
    return {str(each.uuid): sha256(_download(each, extension, keys)).hexdigest() for each in invoices}


def factur_x_digests(uuids, keys):
    """It stores the PDFs that it asks for. A sample whose issuer has no VAT ID has no attachment."""
    digests = {}
    for invoice in _issued().filter(uuid__in=uuids):
        attachments = PdfReader(io.BytesIO(_download(invoice, "pdf", keys))).attachments
        digests[str(invoice.uuid)] = {name: sha256(files[0]).hexdigest() for name, files in attachments.items()}
    return digests


def public_figures():
    pages = {path: strip_tags(browser().get(path).text) for path in PUBLIC_PAGES}
    return {path: re.findall(r"\d[\d,]*\.\d+", text) for path, text in pages.items()}


def printed_json(*arguments):
    call_command(*arguments, "--json", stdout=(printed := io.StringIO()), stderr=io.StringIO())
    return json.loads(printed.getvalue())


def command_results():
    with TemporaryDirectory() as folder:
        call_command("export_journal", "2020-12", file := Path(folder, "journal.csv"), stderr=io.StringIO())
        journal = list(csv.DictReader(file.read_text("utf-8-sig").splitlines(), delimiter=";"))
    return {"export_journal": journal, "settle": printed_json("settle", "2020-11", "--dry-run")}


def invoices_of_run(kind, month):
    """Drafts and issued invoices alike, without what issuing changes."""
    invoices = Invoice.objects.filter(run__kind=kind, run__month=f"{month}-01")
    names = ("kind", "issuer__code", "recipient__code", "first_day", "last_day", "net", "vat", "gross")
    return sorted(" ".join(map(str, row)) for row in invoices.values_list(*names))


def unfinished_jobs():
    return dict(JobStep.objects.filter(finished_at=None).values_list("job__kind", "job"))


def row_counts():
    models = apps.get_models(include_auto_created=True)
    return {model._meta.label: count for model in models if (count := model._base_manager.count())}
