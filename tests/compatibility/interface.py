"""Describes what the code offers to other programs, as plain data. It runs on a release and on today's code alike."""

import inspect
import json
import os
import re
import subprocess
import sys
from enum import Enum
from hashlib import sha256
from importlib import import_module
from pathlib import Path

from celery import current_app
from django.core.management import BaseCommand, get_commands, load_command_class
from django.db.models import Model
from django.test import Client
from django.urls import is_valid_path

import config
from core import jobs
from core.resources import Resource

ROOT = Path(config.__file__).parents[1]
APPS = ("billing", "core", "metering", "settlements", "tariffs")
PACKAGES = (*APPS, "config", "demo")
ROUTES = ("/admin/", "/portal/", "/portal/two-factor/", "/health/", "/public/", "/public/bands/")
ROUTES += ("/public/prices/mno/", "/api/v1/schema/", "/api/v1/docs/")
#: These differ from machine to machine.
DEFAULTS_FROM_SETTINGS = {"processes": "WORKER_PROCESSES", "port": "PORT"}
#: Prints each variable that is asked for while the settings load.
WATCH_SETTINGS = """
import os
read = type(os.environ).__getitem__
type(os.environ).__getitem__ = lambda environ, name: print(name) or read(environ, name)
import config.settings
"""


def _is_ours(module_name):
    return module_name.partition(".")[0] in PACKAGES


def openapi_schema():
    return json.loads(Client(SERVER_NAME="localhost").get("/api/v1/schema/").getvalue())


def commands():
    own = {name: app for name, app in sorted(get_commands().items()) if _is_ours(app)}
    return {name: arguments_of(load_command_class(app, name).create_parser("", name)) for name, app in own.items()}


def arguments_of(parser):
    """Positional arguments go by their place, since a caller never writes their names. Django's flags are left out."""
    common = {flag for action in BaseCommand().create_parser("", "")._actions for flag in action.option_strings}
    flags = {flag: action for action in parser._actions for flag in action.option_strings if flag not in common}
    positional = [action for action in parser._actions if not action.option_strings]
    described = {f"argument {place}": _argument(action) for place, action in enumerate(positional, 1)}
    return described | {flag: _argument(action) for flag, action in flags.items()}


def _argument(action):
    default = DEFAULTS_FROM_SETTINGS.get(action.dest, action.default)
    described = {"nargs": action.nargs, "required": action.required, "default": default}
    described["choices"] = action.choices and list(action.choices)
    return json.loads(json.dumps(described, default=str))


def python_names(names):
    """By dotted name, for those of `{module: [name]}` that exist. A class brings its public members along."""
    described = {}
    for module_name, own in names.items():
        try:
            module = import_module(module_name)
        except ModuleNotFoundError:
            continue
        described[module_name] = None
        for name in own:
            if hasattr(module, name):
                described |= _described(f"{module_name}:{name}", getattr(module, name))
    return described


def _described(name, value):
    if not inspect.isclass(value):
        return {name: _parameters(value)}
    if issubclass(value, Enum):
        return {name: None} | {f"{name}.{member.name}={member.value}": None for member in value}
    bases = [base for base in value.__mro__ if _is_ours(base.__module__)]
    members = {each for base in bases for each in (*vars(base), *inspect.get_annotations(base)) if each[0] != "_"}
    described = {name: parameters_of(value.__init__)[1:]}
    described |= {f"{name} is a {base.__name__}": None for base in bases[1:] if issubclass(base, Exception)}
    return described | {f"{name}.{each}": _parameters(getattr(value, each, None)) for each in sorted(members)}


def _parameters(value):
    return parameters_of(value) if callable(value) and inspect.isroutine(value) else None


def parameters_of(function):
    """Each as its name, its kind and its default. Only a plain default is spelled out."""
    return [
        [each.name, each.kind.name.lower(), _default(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def _default(value):
    if value is inspect.Parameter.empty:
        return None
    return repr(value) if value is None or type(value) in (bool, int, str) else "…"


def models():
    found = {}
    for app in APPS:
        for name, model in inspect.getmembers(import_module(f"{app}.models"), inspect.isclass):
            if issubclass(model, Model):
                fields = (*model._meta.fields, *model._meta.many_to_many)
                found[f"{app}.models.{name}"] = sorted(field.name for field in fields)
    return found


def columns():
    """By model, since a resource's name may change. Of a model's resources, the most basic one reads its files."""
    import_module("config.urls")
    found, waiting = {}, [Resource]
    while waiting:
        resource = waiting.pop(0)
        waiting += resource.__subclasses__()
        if (model := resource._meta.model) and _is_ours(resource.__module__) and model._meta.label not in found:
            found[model._meta.label] = _columns_of(resource)
    return dict(sorted(found.items()))


def _columns_of(resource_class):
    needs_scenario = "scenario" in inspect.signature(resource_class).parameters
    resource = resource_class(scenario=None) if needs_scenario else resource_class()
    return {
        "imported": [column.column_name for column in resource.get_import_fields()],
        "exported": [column.column_name for column in resource.get_export_fields()],
        "key": list(resource._meta.import_id_fields),
    }


def migration_digests():
    files = sorted(path for app in APPS for path in (ROOT / app / "migrations").glob("0*.py"))
    return {path.relative_to(ROOT).as_posix(): sha256(path.read_text("utf-8").encode()).hexdigest() for path in files}


def identifiers():
    current_app.loader.import_default_modules()  # as a worker does
    return {
        "tasks": sorted(name for name in current_app.tasks if _is_ours(name)),
        "job kinds": sorted(jobs.KINDS),
        "routes": [route for route in ROUTES if (match := is_valid_path(route)) and match.url_name != "unknown"],
        "environment variables": _variables_that_are_read(),
    }


def _variables_that_are_read():
    # Some are read only with HTTPS.
    options = {"cwd": ROOT, "env": os.environ | {"HTTPS": "1"}, "text": True}
    return sorted(set(subprocess.check_output([sys.executable, "-B", "-c", WATCH_SETTINGS], **options).split()))


def documented_variables():
    return sorted(re.findall(r"^\| `([A-Z_]+)` \|", (ROOT / "docs/operations.md").read_text("utf-8"), re.MULTILINE))
