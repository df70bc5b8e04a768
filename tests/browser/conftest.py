"""Serves the test's own transaction to a real Chromium, and works jobs as soon as a request has started them."""

import os
import shutil
import threading
from socketserver import ThreadingMixIn
from wsgiref.simple_server import WSGIRequestHandler, WSGIServer, make_server

import pytest
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, connections
from playwright.sync_api import sync_playwright

from core import jobs
from core.models import Job
from tests.needs import need


class Server(ThreadingMixIn, WSGIServer):
    daemon_threads = True


class QuietHandler(WSGIRequestHandler):
    def log_message(self, *args):
        pass


@pytest.fixture
def site(db, settings):
    """The address of the running product."""
    settings.ALLOWED_HOSTS = ["127.0.0.1"]
    connection, handler, one_at_a_time = connections["default"], WSGIHandler(), threading.Lock()

    def application(environ, start_response):
        with one_at_a_time:
            connections["default"] = connection
            response = handler(environ, start_response)
            body = [b"".join(response)]
            response.close()
            for job in Job.objects.filter(steps__isnull=False, steps__finished_at=None).distinct():
                jobs.work_here(job)
            return body

    connection.inc_thread_sharing()
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    with make_server("127.0.0.1", 0, application, Server, QuietHandler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()
    with one_at_a_time:
        for signal in (signals.request_started, signals.request_finished):
            signal.connect(close_old_connections)
        connection.dec_thread_sharing()


@pytest.fixture
def page(site, monkeypatch):
    """A German browser whose relative addresses lead to `site`."""
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    need(chromium, "Chromium is not on the PATH, and CHROMIUM does not name it")
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    connection = connections["default"]
    with sync_playwright() as playwright:
        connections["default"] = connection  # Playwright's event loop would get a connection of its own
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser.new_page(base_url=site, locale="de-AT", viewport={"width": 1440, "height": 1000})
        browser.close()
