"""import-linter sees imports only. An app could still reach up through a foreign key's reverse side."""

import re

import pytest
from django.apps import apps
from django.conf import settings

APPS_BOTTOM_UP = ("core", "tariffs", "metering", "billing", "settlements")


def reverse_relations_into(labels, owner):
    return {
        name
        for model in apps.get_app_config(owner).get_models()
        for relation in model._meta.related_objects
        if relation.related_model._meta.app_label in labels
        for name in (relation.name, relation.get_accessor_name())
    }


def test_the_contracts_of_a_point_count_as_a_relation_upwards():
    assert "contracts" in reverse_relations_into(["billing"], "metering")


@pytest.mark.parametrize("app", APPS_BOTTOM_UP[:3])
def test_no_app_follows_a_relation_into_one_above_it(app):
    names = "|".join(reverse_relations_into(APPS_BOTTOM_UP[APPS_BOTTOM_UP.index(app) + 1 :], app))
    used = re.compile(rf"\b({names})__|__({names})\b|\w\.({names})\.(all|filter|exists|model|select_related|order_by)")
    sources = [path for path in (settings.BASE_DIR / app).rglob("*.py") if "migrations" not in path.parts]
    assert [f"{path}: {found[0]}" for path in sources if (found := used.search(path.read_text()))] == []
