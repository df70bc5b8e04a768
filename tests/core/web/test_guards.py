import os
import subprocess
import sys

import pytest
from django.core.cache import cache
from django.test import Client, RequestFactory

from core.web import limits
from tests.billing.made_invoices import make_operator
from tests.clients import client_for
from tests.logins import log_in


@pytest.fixture
def two_a_minute(db, settings, monkeypatch):
    cache.clear()
    monkeypatch.setattr(limits, "time", lambda: 15)
    settings.RATE_LIMITS = dict.fromkeys(settings.RATE_LIMITS, 2)


def test_each_key_has_its_own_limit_by_the_minute(two_a_minute, monkeypatch):
    first, second = client_for(make_operator()), client_for(make_operator())
    *allowed, refused = (first.get("/api/v1/invoices/") for _ in range(3))
    assert [answer.status_code for answer in (*allowed, second.get("/api/v1/invoices/"))] == [200] * 3
    assert (refused.status_code, refused["Retry-After"], refused.json()["error"]["code"]) == (429, "45", "rate-limited")
    monkeypatch.setattr(limits, "time", lambda: 60)
    assert first.get("/api/v1/invoices/").status_code == 200


@pytest.mark.parametrize("address", ["/public/anything/", "/api/v1/docs/"])
def test_what_needs_no_login_is_limited_by_address(two_a_minute, client, address):
    assert [client.get(address).status_code == 429 for _ in range(3)] == [False, False, True]
    assert client.get(address, REMOTE_ADDR="192.0.2.1").status_code != 429
    assert client.get("/portal/login/").status_code == 200


def test_logins_are_limited_across_user_names(two_a_minute, client):
    assert [log_in(client, name=name).status_code for name in "abc"] == [200, 200, 429]


def test_a_public_page_takes_no_large_body(db, client):
    assert client.post("/public/anything/", {"a": "x" * limits.MAX_PUBLIC_BODY_BYTES}).status_code == 413


@pytest.mark.parametrize(
    ("proxies", "forwarded", "address"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.9, 192.0.2.1", "192.0.2.1"),
        (2, "192.0.2.9, 192.0.2.1", "192.0.2.9"),
        (1, "nonsense", "127.0.0.1"),
        (1, "2001:db8::1:2", "2001:db8::"),
    ],
)
def test_only_our_own_proxies_name_the_address(settings, proxies, forwarded, address):
    settings.PROXY_COUNT = proxies
    assert limits.client_address(RequestFactory().get("/", HTTP_X_FORWARDED_FOR=forwarded)) == address


def test_only_the_admin_may_evaluate_script(db, client):
    for address, scripts in {
        "/portal/login/": "'self'",
        "/api/v1/docs/": "'self'",
        "/admin/login/": "'self' 'unsafe-eval'",
    }.items():
        assert f"script-src {scripts};" in client.get(address)["Content-Security-Policy"]


def test_a_stale_form_is_explained(db):
    answer = log_in(Client(enforce_csrf_checks=True), headers={"Accept-Language": "en"})
    assert (answer.status_code, "reload the page" in answer.text) == (403, True)


def test_the_deployment_check_is_clean_with_https(settings, tmp_path):
    environment = os.environ | {"HTTPS": "1", "DATA_DIR": str(tmp_path), "DJANGO_SETTINGS_MODULE": "config.settings"}
    command = [sys.executable, "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    checked = subprocess.run(command, cwd=settings.BASE_DIR, env=environment, capture_output=True, text=True)
    assert "no issues (0 silenced)" in checked.stdout, checked.stderr
