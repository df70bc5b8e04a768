import io
import json
import os
import re
import runpy
import subprocess
import sys

import pytest
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command, get_commands, load_command_class
from django.utils.translation import get_language
from psycopg import IsolationLevel

from config import celery_app, cli
from core import commands

SETTINGS = settings.BASE_DIR / "config" / "settings.py"
MANUAL = (settings.BASE_DIR / "docs" / "administrator" / "operations.md").read_text()
OWN_COMMANDS = sorted(
    name for name, app in get_commands().items() if (settings.BASE_DIR / app).is_dir() and name not in cli.WRITE_SOURCE
)


@pytest.fixture
def read(monkeypatch):
    def settings_with(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        return runpy.run_path(SETTINGS)

    return settings_with


def test_the_manual_lists_exactly_the_variables_that_are_read():
    source = SETTINGS.read_text()
    assert "os.environ" not in source
    read = set(re.findall(r'\benv\.\w+\(\s*"(\w+)"', source))
    assert "DATA_DIR" in read
    assert set(re.findall(r"^\| `([A-Z_]+)` \|", MANUAL, re.MULTILINE)) == read


@pytest.mark.parametrize("name", OWN_COMMANDS)
def test_the_manual_lists_the_command_with_options_that_it_has(name):
    (usage,) = re.findall(rf"`{name}\b([^`]*)`", "".join(re.findall(r"^\|[^|]*", commands_table(), re.MULTILINE)))
    known = load_command_class(get_commands()[name], name).create_parser("", name).format_usage()
    assert set(re.findall(r"--[\w-]+", usage)) <= set(re.findall(r"--[\w-]+", known))


def commands_table():
    return MANUAL.partition("## Commands")[2].partition("\n## ")[0]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("MONTH_END_DAY", "31"),
        ("JOB_CHUNK_SIZE", "0"),
        ("API_RATE_LIMIT", "many"),
        ("STAFF_NEED_TWO_FACTOR", "ture"),
        ("LOG_LEVEL", "loud"),
        ("DATABASE_URL", "mysql://user:secret@host/name"),
        ("DATABASE_URL", "postgres://user:secret#1@host/name"),
        ("CELERY_BROKER_URL", "localhost:6379"),
        ("EMAIL_URL", "mail.example.org"),
        ("DATA_DIR", f"{SETTINGS}/data"),
    ],
)
def test_a_wrong_setting_is_refused_by_name(read, name, value):
    with pytest.raises(ImproperlyConfigured, match=name) as refusal:
        read(**{name: value})
    assert "secret" not in str(refusal.value)


def test_an_empty_variable_counts_as_unset(read):
    found = read(JOB_CHUNK_SIZE="", HTTPS="", ALLOWED_HOSTS="", LOG_LEVEL="")
    assert (found["JOB_CHUNK_SIZE"], found["HTTPS"], found["LOG_LEVEL"]) == (500, False, "WARNING")
    assert "localhost" in found["ALLOWED_HOSTS"]


def test_postgresql_keeps_its_options_and_reads_what_is_committed(read):
    options = read(DATABASE_URL="postgres://host/name?sslmode=require")["DATABASES"]["default"]["OPTIONS"]
    assert options == {"sslmode": "require", "isolation_level": IsolationLevel.READ_COMMITTED}


def test_the_command_line_names_a_wrong_setting_without_a_traceback():
    environment = os.environ | {"DJANGO_SETTINGS_MODULE": "config.settings", "MONTH_END_DAY": "31"}
    command = [sys.executable, "manage.py", "setup"]
    done = subprocess.run(command, cwd=settings.BASE_DIR, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "MONTH_END_DAY is '31'. Set it to a whole number from 1 to 28.\n")


@pytest.mark.parametrize("words", [["help"], ["demo", "--help"]])
def test_asking_for_help_leaves_no_folder_behind(tmp_path, words):
    environment = os.environ | {"DJANGO_SETTINGS_MODULE": "config.settings", "DATA_DIR": "", "TMPDIR": str(tmp_path)}
    command = [sys.executable, settings.BASE_DIR / "manage.py", *words]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (done.returncode, "demo" in done.stdout, list(tmp_path.iterdir())) == (0, True, [])


def test_an_installed_copy_does_not_write_its_own_source(monkeypatch):
    monkeypatch.setattr(cli, "IS_CHECKOUT", False)
    monkeypatch.setattr(sys, "argv", ["netzentgelt", "makemigrations"])
    with pytest.raises(SystemExit, match="Run it in a checkout"):
        cli.main()


def test_a_second_scheduler_is_refused_without_a_broker(db):
    with pytest.raises(CommandError, match="CELERY_BROKER_URL"):
        call_command("scheduler")


def test_the_version_is_our_own(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["netzentgelt", "--version"])
    cli.main()
    assert f'\nversion = "{capsys.readouterr().out.strip()}"' in (settings.BASE_DIR / "pyproject.toml").read_text()


@pytest.mark.parametrize(
    ("command", "expected"), [(["worker", "--processes=3"], "worker --concurrency 3"), (["scheduler"], "beat")]
)
def test_with_a_broker_celery_starts_at_the_set_log_level_and_in_the_default_language(
    db, settings, monkeypatch, command, expected
):
    settings.EMBEDDED_BROKER, settings.LOG_LEVEL, started = False, "INFO", []
    monkeypatch.setenv("LC_ALL", "C")
    monkeypatch.setattr("config.celery.connections.close_all", lambda: None)
    monkeypatch.setattr(celery_app, "start", lambda words: started.append((" ".join(words), get_language())))
    call_command(*command)
    ((line, language),) = started
    assert (expected in line, "--beat" in line, line.endswith("--loglevel INFO"), language) == (True, False, True, "de")


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "utf-8"])
def test_json_is_valid_whatever_the_shell_can_print(encoding):
    output = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    commands.Command(stdout=output).write_json(["Jänner", "Łódź"])
    assert json.loads(output.buffer.getvalue()) == ["Jänner", "Łódź"]
