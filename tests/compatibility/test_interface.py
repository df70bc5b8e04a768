"""Today's code offers all that each release offered."""

import pytest
from django.db import connection

from tests.compatibility import interface
from tests.compatibility.comparing import broken_columns, broken_commands, broken_names, changed_values, lost_names
from tests.compatibility.comparing_openapi import broken_api
from tests.compatibility.releases import RELEASES

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=str)


def test_the_openapi_schema_still_fits_an_old_client(release):
    released = release.read_json(f"{connection.vendor}-openapi.json.xz")
    assert list(broken_api(released, interface.openapi_schema())) == []


def test_commands_take_their_old_arguments_and_flags(release):
    assert list(broken_commands(release.read_json("commands.json"), interface.commands())) == []


def test_python_names_import_from_their_old_places_and_take_the_old_calls(release):
    current = interface.python_names(release.read_json("names.json"))
    assert list(broken_names(release.read_json("signatures.json"), current)) == []


def test_models_stay_under_their_apps_with_their_fields(release):
    assert list(lost_names(release.read_json("models.json"), interface.models())) == []


def test_imports_and_exports_keep_their_columns_and_keys(release):
    assert list(broken_columns(release.read_json("columns.json"), interface.columns())) == []


def test_tasks_job_kinds_routes_and_environment_variables_keep_their_names(release):
    assert list(lost_names(release.read_json("identifiers.json"), interface.identifiers())) == []


def test_released_migrations_are_unchanged(release):
    assert list(changed_values(release.read_json("migrations.json"), interface.migration_digests())) == []
