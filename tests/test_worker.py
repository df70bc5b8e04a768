"""The demo's last month end through real processes, on a database and data folder of their own."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import kombu
import psycopg
import pytest

from tests.needs import need

ROOT = Path(__file__).resolve().parents[1]
PATIENCE = 180

AS_THE_ADMIN_DOES = """
import time
from django.utils import timezone
from billing.models import Run
from billing.runs.drafting import start_drafting
from billing.runs.issuing import latest_draft_id, start_issuing
from core import jobs

def wait_for(job):
    jobs.enqueue(job)
    while not job.progress().is_over:
        time.sleep(0.1)

run, today = Run.objects.get(kind="network-charges", month="2020-12-01"), timezone.localdate()
wait_for(start_drafting(run, today=today))
wait_for(start_issuing(run, today=today, reviewed_up_to=latest_draft_id(run)))
"""

OUTCOME = """
import json
from billing.models import Invoice, NumberSeries, Run
from billing.runs.summary import jobs_of

run = Run.objects.get(kind="network-charges", month="2020-12-01")
issuing, drafting = jobs_of(run)[:2]
print(json.dumps({
    "steps": [list(job.steps.values_list("worker", "error")) for job in (drafting, issuing)],
    "statuses": list(run.invoices.values_list("status", flat=True)),
    "held": run.holds.count(),
    "sequences": [
        (row.last_number, sorted(
            Invoice.objects.filter(issuer=row.issuer, number_year=row.year).values_list("sequence", flat=True)
        ))
        for row in NumberSeries.objects.all()
    ],
}))
"""

DISCARD = """
from billing.models import Run
from billing.runs.drafting import discard_drafts

run = Run.objects.get(kind="network-charges", month="2020-12-01")
print(run.invoices.count(), run.holds.count())
discard_drafts(run)
"""


class Installation:
    def __init__(self, folder, **variables):
        self.log = folder / "background.log"
        self.environment = os.environ | {
            "DJANGO_SETTINGS_MODULE": "config.settings",
            "DATA_DIR": str(folder),
            "DOCUMENTS_DIR": "",
            "DATABASE_URL": "",
            "CELERY_BROKER_URL": "",
            "C_FORCE_ROOT": "1",
            **variables,
        }
        self.manage("demo", "--contracts", "0", "--no-serve")
        # The workers are to make again what the demo drafted in process.
        self.drafts, self.held = map(int, self.script(DISCARD).split())
        self.environment["JOB_CHUNK_SIZE"] = "3"

    def manage(self, *arguments):
        command = [sys.executable, "manage.py", *arguments]
        done = subprocess.run(command, cwd=ROOT, env=self.environment, capture_output=True, text=True, timeout=PATIENCE)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def script(self, source):
        return self.manage("shell", "--verbosity", "0", "--command", source)

    @contextmanager
    def running(self, *arguments, ready):
        with self.log.open("w") as log:
            process = subprocess.Popen(
                [sys.executable, *arguments], cwd=ROOT, env=self.environment, stdout=log, stderr=log, process_group=0
            )
        try:
            deadline = time.monotonic() + PATIENCE
            while ready not in self.log.read_text():
                assert process.poll() is None, self.log.read_text()
                assert time.monotonic() < deadline, self.log.read_text()
                time.sleep(0.1)
            yield
        finally:
            process.terminate()
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                raise

    def assert_issued_by(self, worker):
        outcome = json.loads(self.script(OUTCOME))
        for steps in outcome["steps"]:
            assert len(steps) > 3
            assert {(name.partition("@")[0], error) for name, error in steps} == {(worker, "")}
        assert self.drafts > 10
        assert (outcome["statuses"], outcome["held"]) == (["issued"] * self.drafts, self.held)
        for last, sequences in outcome["sequences"]:
            assert sequences == list(range(1, last + 1))


@pytest.fixture
def name():
    return f"netzentgelt_{uuid4().hex}"


@pytest.fixture
def database_url(name):
    server = urlsplit(os.environ.get("DATABASE_URL", ""))
    if not server.scheme.startswith("postgres"):
        pytest.skip("DATABASE_URL names no PostgreSQL server")

    def url_of(database):
        return f"postgres://{server.netloc}/{database}?{server.query}".rstrip("?")

    try:
        connection = psycopg.connect(url_of("postgres"), autocommit=True, connect_timeout=5)
    except psycopg.OperationalError as error:
        need(False, f"PostgreSQL does not answer: {error}")
    with connection:
        connection.execute(f"CREATE DATABASE {name}")
        yield url_of(name)
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def broker_url(name):
    if not (url := os.environ.get("TEST_BROKER_URL")):
        pytest.skip("TEST_BROKER_URL is not set")
    try:
        with kombu.Connection(url, connect_timeout=5) as connection:
            connection.ensure_connection(max_retries=0)
    except kombu.exceptions.OperationalError as error:
        need(False, f"the broker does not answer: {error}")
    yield url
    with kombu.Connection(url) as connection:
        queue = kombu.Queue(name, kombu.Exchange(name), name)(connection.default_channel)
        queue.declare()  # Redis forgets a binding only on a channel that knows it
        queue.delete()
        queue.exchange.delete()


@pytest.mark.services
def test_month_end_on_postgresql_and_a_broker(tmp_path, name, broker_url, database_url):
    site = Installation(tmp_path, DATABASE_URL=database_url, CELERY_BROKER_URL=broker_url, CELERY_QUEUE=name)
    options = ["--concurrency", "2", "--hostname", f"{name}@test", "--loglevel", "INFO"]
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    with site.running("-m", "celery", "--app", "config", "worker", *options, *alone, ready=" ready."):
        result = json.loads(site.manage("bill", "2020-12", "--issue", "--json"))
    assert result["issued"]["count"] == site.drafts
    site.assert_issued_by(name)


def test_month_end_on_the_embedded_worker(tmp_path):
    site = Installation(tmp_path)
    with site.running("manage.py", "serve", "--port", "0", ready="Serving on"):
        site.script(AS_THE_ADMIN_DOES)
    site.assert_issued_by("celery")
