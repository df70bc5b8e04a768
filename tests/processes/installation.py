"""An installation in other processes, copied from the test run's own set-up database."""

import os
import pickle
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import kombu
import psycopg
import redis
from django.db import connection

from tests.needs import need

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 300
BROKERS = {"redis": "TEST_REDIS_URL", "rabbitmq": "TEST_AMQP_URL"}
ALONE = ("--without-gossip", "--without-mingle", "--without-heartbeat")


def wait_until(condition, patience=PATIENCE):
    deadline = time.monotonic() + patience
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {condition}"
        time.sleep(0.05)
    return found


def database_url(name):
    server = urlsplit(os.environ["DATABASE_URL"])
    return f"postgres://{server.netloc}/{name}?{server.query}".rstrip("?")


def on_server(statement):
    with psycopg.connect(database_url("postgres"), autocommit=True) as server:
        server.execute(statement)


class Installation:
    """`kind` is `embedded` or one of `BROKERS`. It is a copy of `like`, or empty if that is False."""

    def __init__(self, folder, kind, *, like=None, **variables):
        self.folder, self.kind, self.name = folder, kind, f"netzentgelt_{uuid4().hex}"
        self.broker, self.workers, self.driver = "", [], None
        folder.mkdir(exist_ok=True)
        if kind == "embedded":
            need(connection.vendor == "sqlite", "DATABASE_URL is set")
            self._copy_sqlite(like)
        else:
            self._use_services(like)
        self.environment = os.environ | {
            "DJANGO_SETTINGS_MODULE": "config.settings",
            "DATA_DIR": str(folder),
            "DOCUMENTS_DIR": "",
            "DATABASE_URL": database_url(self.name) if self.broker else "",
            "CELERY_BROKER_URL": self.broker,
            "CELERY_QUEUE": self.name,
            "C_FORCE_ROOT": "1",
            **variables,
        }

    def _copy_sqlite(self, like):
        if like is not False:
            connection.ensure_connection()
            with closing(sqlite3.connect(self.folder / "netzentgelt.sqlite3")) as copy:
                connection.connection.backup(copy)

    def _use_services(self, like):
        need(connection.vendor == "postgresql", "DATABASE_URL names no PostgreSQL server")
        self.broker = os.environ.get(BROKERS[self.kind], "")
        need(self.broker, f"{BROKERS[self.kind]} is not set")
        try:
            with kombu.Connection(self.broker, connect_timeout=5) as broker:
                broker.ensure_connection(max_retries=0)
        except kombu.exceptions.OperationalError as error:
            need(False, f"the broker does not answer: {error}")
        connection.close()  # a template must have no connection
        template = "template0" if like is False else like.name if like else connection.settings_dict["NAME"]
        on_server(f"CREATE DATABASE {self.name} TEMPLATE {template}")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill_workers()
        self.hang_up()
        if self.broker:
            on_server(f"DROP DATABASE {self.name} WITH (FORCE)")
            self._remove_queue()

    def _remove_queue(self):
        if self.kind == "redis":
            with redis.Redis.from_url(self.broker) as server:
                for key in server.scan_iter(f"{self.name}:*"):
                    server.delete(key)
        else:
            with kombu.Connection(self.broker) as broker:
                broker.default_channel.queue_delete(self.name)
                broker.default_channel.exchange_delete(self.name)

    def manage(self, *arguments, succeeds=True):
        command = [sys.executable, "manage.py", *map(str, arguments)]
        done = subprocess.run(command, cwd=ROOT, env=self.environment, capture_output=True, text=True, timeout=PATIENCE)
        assert (done.returncode == 0) == succeeds, done.stdout + done.stderr
        return done.stdout if succeeds else done.stderr

    def start(self, function, *arguments):
        """Has the installation's own process call the function. Returns a function that waits for the result."""
        if not self.driver:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            command = [sys.executable, "-m", "tests.processes.driver"]
            self.driver = subprocess.Popen(command, cwd=ROOT, env=self.environment, **pipes)
        pickle.dump((function, arguments), self.driver.stdin)
        self.driver.stdin.flush()

        def result():
            failure, value = pickle.load(self.driver.stdout)
            assert not failure, failure
            return value

        return result

    def call(self, function, *arguments):
        return self.start(function, *arguments)()

    def hang_up(self):
        if self.driver:
            with self.driver:
                self.driver.kill()
            self.driver = None

    def spawn(self, *arguments, ready):
        log = self.folder / f"{uuid4().hex}.log"
        with log.open("w") as file:
            command = [sys.executable, *arguments]
            process = subprocess.Popen(
                command, cwd=ROOT, env=self.environment, stdout=file, stderr=file, process_group=0
            )
        self.workers.append(process)
        wait_until(lambda: ready in log.read_text() or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        return process

    def start_worker(self, concurrency=2, app="config"):
        pool = ("--concurrency", str(concurrency)) if self.broker else ("--pool", "solo")
        options = ("--app", app, "worker", *pool, "--hostname", "tested@test", "--loglevel", "INFO", *ALONE)
        return self.spawn("-m", "celery", *options, ready=" ready.")

    def kill_workers(self):
        while self.workers:
            process = self.workers.pop()
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def log(self):
        return "".join(path.read_text() for path in self.folder.glob("*.log"))

    @contextmanager
    def caught_in(self, step_id, set_going):
        """Holds a worker of `tests.processes.trapped_worker` when it has done this step, but not committed it."""
        (self.folder / f"trap-{step_id}").touch()
        set_going()
        wait_until((caught := self.folder / "caught").exists)
        try:
            yield
        finally:
            caught.unlink()
