import re
from datetime import timedelta
from decimal import Decimal
from io import BytesIO

import pytest
from django.contrib.staticfiles import finders
from django.core.management import call_command
from django.utils import timezone

from billing.api import quotes
from core.api.exact_json import MAX_BODY_BYTES, ExactJsonParser, ExactJsonRenderer
from core.models import ApiKey


@pytest.mark.parametrize(
    ("header", "status"),
    [("Api-Key {}", 200), ("bearer {}", 200), ("Basic {}", 401), ("{}", 401), ("Api-Key {}x", 401), ("Bearer \0", 401)],
)
def test_the_ways_to_send_a_key(client, secret, header, status):
    assert client.get("/api/v1/tariffs/", headers={"Authorization": header.format(secret)}).status_code == status


@pytest.mark.parametrize("change", [{"revoked": True}, {"expiry_date": timezone.now() - timedelta(minutes=1)}])
def test_a_revoked_or_expired_key_is_refused(api, change):
    ApiKey.objects.update(**change)
    assert api.get("/api/v1/invoices/").status_code == 401


@pytest.mark.parametrize(
    ("accepted", "word"), [("", "not allowed"), ("fr", "not allowed"), ("fr, de-AT;q=0.8, en;q=0.5", "nicht erlaubt")]
)
def test_messages_follow_accept_language_and_default_to_english(api, accepted, word):
    error = api.delete("/api/v1/tariffs/", headers={"Accept-Language": accepted}).json()["error"]
    assert error["code"] == "method-not-allowed"
    assert word in error["message"]


@pytest.mark.parametrize("path", ["nothing/", "invoices", "invoices/17/", "tariffs/none/"])
def test_an_unknown_path_answers_in_the_error_format(api, path):
    response = api.get(f"/api/v1/{path}")
    assert (response.status_code, response.json()["error"]["code"]) == (404, "not-found")


def test_numbers_never_become_floats():
    parsed = ExactJsonParser().parse(BytesIO(b'{"kwh": 0.12345678901234567890}'))
    assert parsed == {"kwh": Decimal("0.12345678901234567890")}
    assert ExactJsonRenderer().render(parsed) == b'{"kwh": "0.12345678901234567890"}'


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        (b'{"kind": }', "line 1, column 10"),
        (b'{"a": NaN}', "NaN is not a number"),
        (b'{"a": 1, "a": 2}', "appears twice"),
        (b'{"a": "\xe4"}', "UTF-8"),
        (b"[" * 100_000, "nested too deeply"),
        (b"1e99999999999999999999", "too long"),
        (b'{"kind": "gas", "\\ud800": 1}', "no such field"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_body_is_explained(api, body, advice):
    response = api.post("/api/v1/quotes/", body, content_type="application/json")
    assert (response.status_code, response.json()["error"]["code"]) == (400, "invalid-input")
    assert advice in response.json()["error"]["message"]


def test_only_json_within_the_limit_is_read(api):
    assert api.post("/api/v1/quotes/", {"kind": "gas"}).status_code == 415
    response = api.post("/api/v1/quotes/", b" " * MAX_BODY_BYTES + b"{}", content_type="application/json")
    assert (response.status_code, response.json()["error"]["code"]) == (413, "too-large")


def test_a_crash_is_logged_and_not_shown(api, monkeypatch, caplog):
    monkeypatch.setattr(quotes, "load_book", lambda: 1 / 0)
    response = api.post("/api/v1/quotes/", {}, content_type="application/json")
    assert (response.status_code, response.json()["error"]["code"]) == (500, "server-error")
    assert "ZeroDivisionError" in caplog.text
    assert "division" not in response.text


def test_the_schema_is_valid_and_has_no_warnings(tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yaml")
    assert "/api/v1/quotes/" in (tmp_path / "schema.yaml").read_text()


def test_the_docs_load_only_local_files(client):
    links = re.findall(r'(?:src|href)="([^"]+)"', client.get("/api/v1/docs/").text)
    assert links
    assert all(link.startswith("/api/v1/") or finders.find(link.removeprefix("/static/")) for link in links)
