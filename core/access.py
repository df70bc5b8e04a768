"""Whose records a request may see. Every portal and API queryset passes through `scoped`."""

from typing import Any, TypeVar

from django.db.models import Model, Q, QuerySet

from core.models import ApiKey, Membership

M = TypeVar("M", bound=Model)


def acting_parties(request: Any) -> list[int]:
    """The key's party, or the parties of the logged-in user. Being staff grants nothing here."""
    key = getattr(request, "auth", None)
    if isinstance(key, ApiKey):
        return [key.party_id]
    if request and request.user and request.user.is_authenticated and request.user.is_active:
        return list(Membership.objects.filter(user=request.user).values_list("party", flat=True))
    return []


def scoped(records: QuerySet[M], request: Any, *party_fields: str) -> QuerySet[M]:
    """The records in which one of `party_fields` is a party that the request acts for."""
    parties = acting_parties(request)
    condition = Q(pk__in=[])
    for name in party_fields:
        condition |= Q(**{f"{name}__in": parties})
    return records.filter(condition)
