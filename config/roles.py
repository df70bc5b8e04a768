"""The groups that staff are put in, and what each may do."""

import hashlib

from django.contrib.auth.models import Group, Permission
from django.db import transaction
from django.db.models import Q

from core.models import ShippedRow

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
HISTORY = _may("view", "core", "changehistory")
ISSUE = _may("issue", "billing", "run")
APPROVE_REFUNDS = _may("approve", "billing", "refund")

ROLES = {
    TARIFF_EDITOR: _may(EDIT, "tariffs")
    | HISTORY
    | _may(EDIT, "settlements", "scenario")
    | _may("view", "core", "job"),
    APPROVER: VIEW_ALL | PUBLISH | ISSUE | APPROVE_REFUNDS,
    BILLING_CLERK: (
        _may(EDIT, "metering")
        | _may(EDIT, "billing")
        | ISSUE
        | HISTORY
        | _may("view", "tariffs")
        | _may("view", "settlements")
        | _may(
            EDIT,
            "tariffs",
            "operator",
            "operatorprice",
            "operatorproration",
            "publishedcalorificvalue",
            "calorificdistrict",
        )
        | _may(EDIT, "settlements", "instalmentcap")
        | _may(EDIT, "tariffs", "gapfilling")
        | _may("view", "core", "party")
        | _may("view|change", "core", "job")
    ),
    AUDITOR: VIEW_ALL,
}


@transaction.atomic
def create_roles() -> None:
    """Offers each group each of its permissions once, so it gains what is new and regains nothing that staff took."""
    offered = set(ShippedRow.objects.values_list("digest", flat=True))
    for name, granted in ROLES.items():
        group, is_new = Group.objects.get_or_create(name=name)
        permissions = {_digest(name, each): each for each in Permission.objects.filter(granted).select_related()}
        fresh = permissions.keys() - offered
        group.permissions.add(*(permissions[digest] for digest in (permissions if is_new else fresh)))
        ShippedRow.objects.bulk_create(ShippedRow(digest) for digest in fresh)


def _digest(role: str, permission: Permission) -> str:
    return hashlib.sha256(repr((role, permission.natural_key())).encode()).hexdigest()
