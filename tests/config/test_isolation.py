"""Walks every route of the portal and the API. A new one must be added to `requests_for` or `OPEN`."""

import re
from types import SimpleNamespace
from uuid import uuid4

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve

from billing.models import CollectiveStatement
from core.api.keys import right_for
from core.models import Right
from tests import factories as make
from tests.clients import client_for, member_of
from tests.network import SECRET, make_network

API = "/api/v1/"
#: These show no organisation's records.
OPEN = {
    *("api:schema", "api:docs", "api:start", "api:unknown"),
    *("portal:login", "portal:logout", "portal:password-forgotten", "portal:password-set"),
}
HOURS = {"register": "consumption", "start": "2020-03-02T06:00+01:00", "minutes": 60, "kwh": ["1"]}
BOOKING = {"point": "baumgarten", "direction": "entry", "product": "day", "first_day": "2021-05-01", "capacity": "1"}
OUTAGE = {"kind": "restriction", "start": "2021-04-01T06:00", "end": "2021-04-01T09:00", "capacity": "10"}
PAYMENT = {"day": "2021-01-15", "amount": "1"}
QUOTE = {"kind": "gas", "first_day": "2020-01-01", "last_day": "2020-12-31", "area": "vienna", "level": 3}


def upload(text):
    return {"file": SimpleUploadedFile("a.csv", text.encode())}


def contract(customer, point):
    terms = [{"first_day": "2019-01-01", "tariff": "non-load-metered"}]
    days = {"first_day": "2019-01-01", "last_day": "2019-12-31"}
    return {"number": "1", "customer": customer, "metering_point": point, "terms": terms} | days


def requests_for(n, own):
    """Method, address and body. `n` names the records aimed at, and `own` those of whoever asks."""
    reading = {"metering_point": n.point, "day": "2021-01-31", "value": "16000"}
    hour = {"account": "A", "start": "2021-03-01T06:00", "actual_change": 1}
    return [
        ("get", "/portal/", None),
        ("get", f"/portal/?search={n.point}", None),
        ("get", f"/portal/?organisation={n.operator}", None),
        ("get", f"/portal/?cursor=older-{n.invoice.hex}", None),
        *(("get", f"/portal/invoices/{n.invoice}/{tail}", None) for tail in ("", "pdf/", "xml/")),
        *(("get", f"/portal/invoices/export/?month=2020-12&format={kind}", None) for kind in ("csv", "xml")),
        ("get", f"/portal/revenue/?operator={n.operator}&year=2020", None),
        ("get", f"/portal/statement/?operator={n.operator}&year=2020", None),
        *(("get", f"/portal/{page}/", None) for page in ("password", "two-factor", "login/code")),
        *(("get", f"{API}{records}/", None) for records in ("bookings", "contracts", "customers", "invoices", "jobs")),
        *(("get", f"{API}{records}/", None) for records in ("meter-files", "metering-points", "readings", "tariffs")),
        *(("get", f"{API}{path}", None) for path in ("tariffs/gas-2020/", "rates/?day=2020-01-01", "invoices/feed/")),
        ("post", f"{API}quotes/", QUOTE | {"tariff": "non-load-metered", "energy_kwh": "1"}),
        ("get", f"{API}settlements/?year=2020", None),
        *(("get", f"{API}invoices/{n.invoice}/{tail}", None) for tail in ("", "pdf/", "xml/")),
        ("get", f"{API}invoices/?metering_point={n.point}", None),
        ("get", f"{API}invoices/?cursor=newer-{n.invoice.hex}", None),
        ("get", f"{API}invoices/feed/?after={n.invoice}", None),
        ("get", "/portal/collective-statements/", None),
        *(("get", f"/portal/collective-statements/{n.statement}/{kind}/", None) for kind in ("pdf", "xlsx")),
        *(
            ("get", f"{API}collective-statements/{tail}", None)
            for tail in ("", f"{n.statement}/", f"{n.statement}/pdf/")
        ),
        ("get", f"{API}invoices/?statement={n.statement}", None),
        ("get", f"{API}payments/", None),
        *(("get", f"{API}open-items/{query}", None) for query in ("", f"?payer={n.customer}&day=2030-01-01")),
        ("post", f"{API}payments/", {"payments": [PAYMENT | {"invoice": n.number}]}),
        ("post", f"{API}payments/", {"payments": [PAYMENT | {"payer": n.customer}]}),
        ("get", f"{API}customers/{n.customer}/", None),
        ("post", f"{API}customers/", {"code": "neu" if n is own else n.customer, "name": "Neu"}),
        ("patch", f"{API}customers/{n.customer}/", {"name": "Neu"}),
        ("get", f"{API}metering-points/{n.point}/", None),
        (
            "post",
            f"{API}metering-points/",
            {"code": n.new_point if n is own else n.point, "area": "vienna", "level": 3},
        ),
        ("patch", f"{API}metering-points/{n.point}/", {"city": "Neu"}),
        ("post", f"{API}metering-points/{n.point}/meters/", {"serial": "2", "first_day": "2022-01-01", "unit": "kwh"}),
        ("get", f"{API}contracts/{n.contract}/", None),
        ("get", f"{API}contracts/?customer={n.customer}", None),
        ("post", f"{API}contracts/", contract(n.customer, own.point)),
        ("post", f"{API}contracts/", contract(own.customer, n.point)),
        ("patch", f"{API}contracts/{n.contract}/", {"last_day": "2022-12-31"}),
        ("post", f"{API}contracts/{n.contract}/terms/", {"first_day": "2022-01-01", "payer": "customer"}),
        ("get", f"{API}readings/?metering_point={n.point}", None),
        ("post", f"{API}readings/", {"readings": [reading]}),
        ("post", f"{API}readings/file/", upload(f"metering_point;day;value\n{n.point};31.01.2021;16000")),
        ("get", f"{API}series/?metering_point={n.point}&first_day=2020-03-01&last_day=2020-03-01", None),
        ("post", f"{API}series/", {"series": [HOURS | {"metering_point": n.point}]}),
        ("post", f"{API}meter-files/", upload("the import, a job, checks its points")),
        ("get", f"{API}meter-files/{n.file}/", None),
        ("get", f"{API}jobs/{n.job}/", None),
        ("get", f"{API}bookings/{n.booking}/", None),
        ("post", f"{API}bookings/", BOOKING | {"reference": "B", "shipper": n.customer, "operator": own.operator}),
        ("post", f"{API}bookings/{n.booking}/outages/", OUTAGE),
        ("post", f"{API}bookings/{n.later_booking}/energy/", {"month": "2040-04", "energy_kwh": "1"}),
        ("post", f"{API}bookings/{n.later_booking}/overruns/", {"day": "2040-04-01", "highest_hour": "9000000"}),
        ("post", f"{API}storage-facilities/{n.facility}/movements/", {"hours": [hour]}),
    ]


MISSING = SimpleNamespace(
    operator="niemand",
    customer="K-keiner",
    contract="V-keiner",
    facility="nirgends",
    point=f"AT{0:011}MUSTER{'9' * 14}",
    invoice=uuid4(),
    file=uuid4(),
    job=987654,
    booking=876543,
    later_booking=876543,
    new_point="",
    statement=uuid4(),
    number="R-keine",
)


@pytest.fixture
def network(db):
    return make_network()


@pytest.fixture
def names(network):
    return SimpleNamespace(
        **{name: getattr(network, name).code for name in ("operator", "customer", "point", "facility")},
        contract=network.contract.number,
        invoice=network.invoice.uuid,
        file=network.file.uuid,
        job=network.job.pk,
        booking=network.booking.pk,
        later_booking=network.later_booking.pk,
        new_point=MISSING.point,
        statement=CollectiveStatement.objects.get().uuid,
        number=network.invoice.number,
    )


def ask(client, method, address, body):
    """Returns the status, the text, and the stored records afterwards. Nothing of it stays stored."""
    with transaction.atomic():
        is_json = body is not None and "file" not in body
        answer = getattr(client, method)(address, body, **({"content_type": "application/json"} if is_json else {}))
        text, records = answer.getvalue().decode(errors="replace"), stored() if body else None
        transaction.set_rollback(True)
    return answer.status_code, text, records


def stored():
    models = [*apps.get_app_config("billing").get_models(), *apps.get_app_config("metering").get_models()]
    return {(model, repr(row)) for model in models if "Profile" not in model.__name__ for row in model.objects.values()}


def asker(party):
    key, member = client_for(party), member_of(party)
    return lambda method, address, body: ask(key if address.startswith(API) else member, method, address, body)


def routes(patterns, path="", namespace=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, path + str(pattern.pattern), pattern.namespace or namespace)
        elif (path + str(pattern.pattern)).startswith(("portal/", "api/")):
            yield ":".join(filter(None, [namespace, str(pattern.name)])), pattern.callback


def api_methods(view):
    handled = getattr(view, "actions", None) or [name for name in view.cls.http_method_names if hasattr(view.cls, name)]
    return set(handled) - {"head", "options"}


def test_every_route_is_walked():
    walked = {(resolve(address.split("?")[0]).view_name, verb) for verb, address, _ in requests_for(MISSING, MISSING)}
    existing = {
        (name, method)
        for name, view in routes(get_resolver().url_patterns)
        if name not in OPEN
        for method in (api_methods(view) if name.startswith("api:") else ["get"])
    }
    assert existing == walked


def test_every_write_takes_an_idempotency_key():
    for name, view in routes(get_resolver().url_patterns):
        if name.startswith("api:") and name not in OPEN:
            for method in api_methods(view) - {"get"}:
                assert getattr(view.cls, getattr(view, "actions", {}).get(method, method)).is_idempotent, name


def test_the_owner_gets_through_and_sees_no_draft(network, names):
    for party in (network.operator, network.supplier):
        owner = asker(party)
        for request in requests_for(names, names):
            status, text, _ = owner(*request)
            assert status < 400 or (party == network.supplier and status < 500), (request, text)
            assert str(network.draft.uuid) not in text
            assert "Nur ein Entwurf" not in text
        for start in (API, "/portal/"):
            for tail in ("", "pdf/", "xml/"):
                assert owner("get", f"{start}invoices/{network.draft.uuid}/{tail}", None)[0] == 404


def test_a_visitor_gets_nowhere_and_neither_login_nor_key_opens_the_other_side(network, names):
    member, key = member_of(network.operator), client_for(network.operator)
    for method, address, body in requests_for(names, names):
        for client in (Client(), member if address.startswith(API) else key):
            answer = client.generic(method, address)
            if address.startswith(API):
                assert (answer.status_code, answer["WWW-Authenticate"]) == (401, "Api-Key"), (address, body)
            else:
                assert answer.url.startswith("/portal/login/?next="), address


def test_a_key_without_the_one_right_is_refused(network, names):
    for method, address, _ in requests_for(names, names):
        if address.startswith(API):
            right = right_for(resolve(address.split("?")[0]).func.cls, method.upper())
            answer = client_for(network.operator, set(Right) - {right}).generic(method, address)
            assert (answer.status_code, right in answer.json()["error"]["message"]) == (403, True), address
            assert method == "get" or right.endswith(":write") or "quotes" in address


@pytest.mark.parametrize("make_party", [make.make_operator, make.make_supplier])
def test_a_foreign_record_answers_like_a_missing_one_and_stays_as_it_is(network, names, make_party):
    party = make_party()
    is_operator = make_party is make.make_operator
    point = make.make_point(operator=party if is_operator else None)
    contract, _ = make.make_household(point=point, supplier=None if is_operator else party)
    make.add_reading(contract.metering_point.meters.get(), "2020-11-30", 100)
    make.change_terms(contract, "2020-06-01", **({} if is_operator else {"payer": "supplier"}))
    make.issue_month("2020-11")
    own = SimpleNamespace(
        operator=party.code if is_operator else "mn", customer=contract.customer.code, point=point.code
    )
    stranger, before = asker(party), stored()
    for foreign, missing in zip(requests_for(names, own), requests_for(MISSING, own), strict=True):
        status, text, records = stranger(*foreign)
        assert SECRET not in text, foreign
        assert status < 500
        if records:
            assert before <= records, foreign
            assert status < 300 or records == before, foreign
        if foreign[1:] != missing[1:] and "meter-files" not in foreign[1].removesuffix(f"meter-files/{names.file}/"):
            other_status, other_text, _ = stranger(*missing)
            assert (status, masked(text, names)) == (other_status, masked(other_text, MISSING)), foreign


def masked(text, names):
    """Without what only echoes the request, and without a form's random token."""
    for name in ("point", "customer", "contract", "operator", "number"):
        text = text.replace(getattr(names, name), name)
    return re.sub(r'name="(csrfmiddlewaretoken|next)" value="[^"]*"', "", text)
