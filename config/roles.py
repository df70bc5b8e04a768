"""The groups that staff are put in, and what each may do."""

from django.contrib.auth.models import Group, Permission
from django.db import transaction
from django.db.models import Q

TARIFF_EDITOR = "Tarifpflege / Tariff editor"
APPROVER = "Freigabe / Approver"
BILLING_CLERK = "Abrechnung / Billing clerk"
AUDITOR = "Revision / Auditor"

OWN_APPS = ("core", "tariffs", "metering", "billing", "settlements")


def _may(verbs: str, app: str, *models: str) -> Q:
    """The verbs on the given models of an app, or on all of them."""
    granted = Q(content_type__app_label=app, codename__regex=f"^({verbs})_")
    return granted & Q(content_type__model__in=models) if models else granted


EDIT = "view|add|change|delete"
VIEW_ALL = Q(content_type__app_label__in=OWN_APPS, codename__startswith="view_") | _may("view", "auth", "group")
PUBLISH = _may("publish", "tariffs", "tariffversion")
ISSUE = _may("issue", "billing", "run")

ROLES = {
    TARIFF_EDITOR: _may(EDIT, "tariffs") | _may(EDIT, "settlements", "scenario"),
    APPROVER: VIEW_ALL | PUBLISH | ISSUE,
    BILLING_CLERK: (
        _may(EDIT, "metering")
        | _may(EDIT, "billing")
        | ISSUE
        | _may("view", "tariffs")
        | _may("view", "settlements")
        | _may(EDIT, "tariffs", "operator", "operatorprice", "publishedcalorificvalue", "calorificdistrict")
        | _may("view", "core", "party")
        | _may("view|change", "core", "job")
    ),
    AUDITOR: VIEW_ALL,
}


@transaction.atomic
def create_roles() -> None:
    """Creates the groups that are missing. A group that exists stays as staff left it."""
    for name, granted in ROLES.items():
        group, is_new = Group.objects.get_or_create(name=name)
        if is_new:
            group.permissions.set(Permission.objects.filter(granted))
