"""Keeps a snapshot of a tracked record after each change, with who made it and through what."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import simple_history
from django.apps import apps
from django.db import models, transaction
from django.db.models.signals import post_delete, post_save
from django.utils import timezone
from simple_history.models import HistoricalRecords

from core.i18n import in_both_languages
from core.models import ApiKey, Party, User
from core.text import Name, Text

ADDED, CHANGED, DELETED = "+", "~", "-"

M = TypeVar("M", bound=models.Model)


@dataclass(frozen=True)
class Origin:
    reason: Name | None = None
    user: User | None = None
    is_recorded: bool = True


_origin: ContextVar[Origin] = ContextVar("origin", default=Origin())  # noqa: B039 - it is frozen

#: Each tracked model, with the field that names the record that it is a part of, if any.
TRACKED: dict[type[models.Model], str] = {}


class Snapshot(models.Model):
    #: Outlasts the account.
    history_user_name = models.CharField(max_length=150, blank=True)
    history_reason_de = models.TextField(blank=True)
    history_reason_en = models.TextField(blank=True)

    class Meta:
        abstract = True


class Records(HistoricalRecords):
    def get_meta_options(self, model: Any) -> dict[str, Any]:
        return {**super().get_meta_options(model), "default_permissions": ()}

    def copy_fields(self, model: Any) -> dict[str, Any]:
        """As plain columns. With relations, choices and indexes, the first migration takes over twice as long."""
        indexed = ("id", TRACKED[model])
        return {field.attname: _plain(field, db_index=field.name in indexed) for field in model._meta.fields}

    def finalize(self, sender: Any, **options: Any) -> None:
        super().finalize(sender, **options)
        for proxy in apps.get_models():  # signals name the proxy, not the model behind it
            if proxy._meta.proxy and proxy._meta.concrete_model is sender:
                post_save.connect(self.post_save, sender=proxy, weak=False)
                post_delete.connect(self.post_delete, sender=proxy, weak=False)

    def create_historical_record(self, instance: Any, history_type: str, using: str | None = None) -> None:
        take_snapshots(self.cls, [instance], history_type)


class TrackedQuerySet(models.QuerySet[M]):
    """Also records the bulk changes, for which Django sends no signal."""

    @transaction.atomic(savepoint=False)
    def bulk_create(self, objs: Iterable[M], *args: Any, **options: Any) -> list[M]:
        records = super().bulk_create(objs, *args, **options)
        take_snapshots(self.model, records, ADDED)
        return records

    @transaction.atomic(savepoint=False)
    def update(self, **values: Any) -> int:
        changed = self.model._base_manager.filter(pk__in=list(self.values_list("pk", flat=True)))
        count = super().update(**values)
        take_snapshots(self.model, changed, CHANGED)
        return count


def track(*tracked: type[models.Model], part_of: str = "") -> None:
    """Call it from an app's `history` module. A part's changes also show in the history of its whole."""
    for model in tracked:
        TRACKED[model] = part_of
        simple_history.register(
            model,
            app=model._meta.app_label,
            records_class=Records,
            bases=[Snapshot],
            history_user_id_field=models.BigIntegerField(null=True),
        )


def snapshots(model: Any) -> models.QuerySet[Any]:
    return model.history.model.objects.all()


def snapshots_of(record: models.Model) -> dict[Any, models.QuerySet[Any]]:
    """By model: the record's own, and those of its parts."""
    found = {record._meta.concrete_model: snapshots(type(record)).filter(id=record.pk)}
    for model, field in TRACKED.items():
        whole: Any = field and model._meta.get_field(field).related_model
        if whole and isinstance(record, whole):
            found[model] = snapshots(model).filter(**{f"{field}_id": record.pk})
    return found


@contextmanager
def changes_through(reason: object, *, user: User | None = None) -> Iterator[None]:
    """Says in the history how the block's changes came about. In a request, the user is known already."""
    with _using(replace(_origin.get(), reason=in_both_languages(reason), user=user or _origin.get().user)):
        yield


@contextmanager
def recorded_afterwards(reason: object) -> Iterator[None]:
    """For loading much at once: gives every record without a history its first snapshot when the block ends."""
    with _using(Origin(is_recorded=False)):
        yield
    with changes_through(reason):
        for model in TRACKED:
            unrecorded = model._base_manager.exclude(pk__in=snapshots(model).values("id"))
            take_snapshots(model, unrecorded.exclude(role=Party.Role.OPERATOR) if model is Party else unrecorded, ADDED)


def take_snapshots(model: Any, records: Iterable[models.Model], kind: str) -> None:
    origin = _origin.get()
    if not origin.is_recorded:
        return
    user, reason = origin.user or _requesting_user(), origin.reason or _requesting_key() or Name("", "")
    shared = {
        "history_type": kind,
        "history_date": timezone.now(),
        "history_user_id": user and user.pk,
        "history_user_name": user.get_username() if user else "",
        "history_reason_de": reason.de,
        "history_reason_en": reason.en,
    }
    snapshot, columns = model.history.model, [field.attname for field in model._meta.fields]
    snapshot.objects.bulk_create(
        [snapshot(**shared, **{column: getattr(record, column) for column in columns}) for record in records],
        batch_size=500,
    )


def _plain(field: Any, *, db_index: bool) -> Any:
    if field.is_relation or field.primary_key:
        return models.BigIntegerField(null=True, db_index=db_index)
    if isinstance(field, models.CharField | models.FileField):
        return models.TextField(null=field.null)
    digits = {name: getattr(field, name) for name in ("max_digits", "decimal_places") if hasattr(field, name)}
    return type(field)(null=field.null, **digits)


def _of_request(name: str) -> object:
    return getattr(getattr(HistoricalRecords.context, "request", None), name, None)


def _requesting_user() -> User | None:
    user = _of_request("user")
    return user if isinstance(user, User) else None


def _requesting_key() -> Name | None:
    key = _of_request("auth")
    return in_both_languages(Text("API, with the key “{name}”", name=key.name)) if isinstance(key, ApiKey) else None


@contextmanager
def _using(origin: Origin) -> Iterator[None]:
    token = _origin.set(origin)
    try:
        yield
    finally:
        _origin.reset(token)
