"""Keeps a snapshot of a tracked record after each change, with who made it and through what."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import simple_history
from django.apps import apps
from django.db import models, transaction
from django.db.models.signals import m2m_changed, post_delete, post_save, pre_save
from django.utils import timezone
from simple_history.models import HistoricalRecords

from core.i18n import in_both_languages
from core.models import ApiKey, Party, User
from core.text import Name, Text

ADDED, CHANGED, DELETED = "+", "~", "-"
#: How a record stood before its first recorded change. It is no change itself, only something to compare with.
FOUND = "="

M = TypeVar("M", bound=models.Model)


@dataclass(frozen=True)
class Origin:
    reason: Name | None = None
    user: User | None = None
    #: The management command that is running. A server is one too, so it does not count during a request.
    command: str = ""
    is_recorded: bool = True


@dataclass(frozen=True)
class Tracking:
    #: The field that names the record that it is a part of. A part's changes also show in the history of its whole.
    part_of: str = ""
    #: Secrets and counters. They are not kept, and a save of nothing else leaves no snapshot.
    leave_out: Collection[str] = ()
    #: Stands in for a primary key that must not be kept.
    known_by: str = "pk"
    #: For a model that an earlier release did not track. Its records get their first snapshot when they next change,
    #: since `setup` would take too long over millions of them, and could not say where they came from.
    is_added_later: bool = False
    #: What to call the fields and the listed codes that have no label of their own.
    wording: Mapping[str, object] = field(default_factory=dict)
    #: Says how a record comes about, where "new" says too little.
    beginning: Text | None = None


_origin: ContextVar[Origin] = ContextVar("origin", default=Origin())  # noqa: B039 - it is frozen

TRACKED: dict[Any, Tracking] = {}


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
        indexed = ("id", TRACKED[model].part_of)
        return {each.attname: _plain(each, db_index=each.name in indexed) for each in kept_fields(model)}

    def finalize(self, sender: Any, **options: Any) -> None:
        super().finalize(sender, **options)
        for proxy in apps.get_models():  # signals name the proxy, not the model behind it
            if proxy._meta.proxy and proxy._meta.concrete_model is sender:
                post_save.connect(self.post_save, sender=proxy, weak=False)
                post_delete.connect(self.post_delete, sender=proxy, weak=False)
        if TRACKED[sender].is_added_later:
            pre_save.connect(self.pre_save, sender=sender, weak=False)
        for relation in sender._meta.many_to_many:
            m2m_changed.connect(partial(_record_links, relation), sender=relation.remote_field.through, weak=False)

    def pre_save(self, instance: Any, update_fields: Any = None, **options: Any) -> None:
        if not instance._state.adding and self._is_worth_keeping(update_fields):
            _keep_as_found(self.cls, [instance.pk])

    def post_save(self, instance: Any, created: bool, using: str | None = None, **options: Any) -> None:
        if self._is_worth_keeping(options.get("update_fields")):
            super().post_save(instance, created, using, **options)

    def _is_worth_keeping(self, update_fields: Any) -> bool:
        return update_fields is None or not update_fields <= set(TRACKED[self.cls].leave_out)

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


def track(*tracked: type[models.Model], part_of: str = "", **options: Any) -> None:
    """Call it from an app's `history` module, with the fields of `Tracking`."""
    for model in tracked:
        TRACKED[model] = tracking = Tracking(part_of=part_of, **options)
        simple_history.register(
            model,
            app="core" if model._meta.app_label == "auth" else model._meta.app_label,  # Django's apps take no migration
            records_class=Records,
            bases=[Snapshot],
            excluded_fields=list(tracking.leave_out),
            history_user_id_field=models.BigIntegerField(null=True),
        )


def kept_fields(model: Any) -> list[Any]:
    leave_out = TRACKED[model._meta.concrete_model].leave_out
    return [each for each in (*model._meta.fields, *model._meta.many_to_many) if each.name not in leave_out]


def snapshots(model: Any) -> models.QuerySet[Any]:
    return model.history.model.objects.all()


def own_snapshots(record: Any) -> models.QuerySet[Any]:
    return snapshots(record._meta.model).filter(id=getattr(record, TRACKED[record._meta.concrete_model].known_by))


def snapshots_of(record: models.Model) -> dict[Any, models.QuerySet[Any]]:
    """By model: the record's own, those of its parts, and those that it has as a more special kind of record."""
    found = {record._meta.concrete_model: own_snapshots(record)}
    for model, tracking in TRACKED.items():
        whole: Any = tracking.part_of and model._meta.get_field(tracking.part_of).related_model
        if whole and isinstance(record, whole):
            found[model] = snapshots(model).filter(**{f"{tracking.part_of}_id": record.pk})
        elif type(record) in model._meta.parents:
            found[model] = snapshots(model).filter(id=record.pk)
    return found


@contextmanager
def changes_through(reason: object, *, user: User | None = None) -> Iterator[None]:
    """Says in the history how the block's changes came about. In a request, the user is known already."""
    with _using(reason=in_both_languages(reason)), changes_by(user):
        yield


@contextmanager
def changes_by(user: User | None) -> Iterator[None]:
    with _using(user=user or _origin.get().user):
        yield


@contextmanager
def changes_by_command(name: str) -> Iterator[None]:
    with _using(command=name):
        yield


@contextmanager
def recorded_afterwards(reason: object) -> Iterator[None]:
    """For loading much at once: gives every record without a history its first snapshot when the block ends.

    Models that were added to the history later are recorded as they change, here as elsewhere.
    """
    with changes_through(reason):
        with _using(is_recorded=False):
            yield
        for model in (model for model, tracking in TRACKED.items() if not tracking.is_added_later):
            unrecorded = model._base_manager.exclude(pk__in=snapshots(model).values("id"))
            take_snapshots(model, unrecorded.exclude(role=Party.Role.OPERATOR) if model is Party else unrecorded, ADDED)


def acting_user() -> User | None:
    """Whoever started the job or sent the request."""
    return _origin.get().user or _requesting_user()


def note_event(record: Any, event: Text) -> None:
    """Records what the kept fields do not show, such as a new password. The text takes no values."""
    take_snapshots(record._meta.model, [record], CHANGED, event=event)


def take_snapshots(model: Any, records: Iterable[models.Model], kind: str, *, event: Text | None = None) -> None:
    origin, tracking = _origin.get(), TRACKED[model._meta.concrete_model]
    if not (origin.is_recorded or tracking.is_added_later):
        return
    user, reason = acting_user(), origin.reason or _route(origin)
    shared = {
        "history_type": kind,
        "history_date": timezone.now(),
        "history_user_id": user and user.pk,
        "history_user_name": user.get_username() if user else "",
        "history_reason_de": reason.de,
        "history_reason_en": reason.en,
        "history_change_reason": event and event.template,
    }
    snapshot, fields = model.history.model, kept_fields(model)
    snapshot.objects.bulk_create(
        [snapshot(**shared, **_values(record, fields, tracking.known_by)) for record in records], batch_size=500
    )


def _values(record: Any, fields: Iterable[Any], known_by: str) -> dict[str, Any]:
    values = {
        each.attname: _linked_ids(record, each) if each.many_to_many else getattr(record, each.attname)
        for each in fields
    }
    return values | {"id": getattr(record, known_by)}


def _linked_ids(record: Any, relation: Any) -> list[int]:
    return list(getattr(record, relation.name).order_by("pk").values_list("pk", flat=True))


def _keep_as_found(model: Any, ids: Iterable[Any]) -> None:
    recorded = snapshots(model).filter(id=models.OuterRef(TRACKED[model].known_by))
    take_snapshots(model, model._base_manager.filter(~models.Exists(recorded), pk__in=ids), FOUND)


def _record_links(relation: Any, instance: Any, action: str, reverse: bool, pk_set: Any, **_: Any) -> None:
    """Follows a many-to-many field, from whichever side it is changed."""
    if pk_set is not None and not pk_set:
        return
    records = relation.model._base_manager
    if reverse and action == "pre_clear":  # afterwards nothing tells which records were linked
        instance._unlinked_ids = list(records.filter(**{relation.name: instance}).values_list("pk", flat=True))
    ids = (pk_set or instance._unlinked_ids) if reverse else [instance.pk]
    if action.startswith("pre_"):
        _keep_as_found(relation.model, ids)
    else:
        take_snapshots(relation.model, records.filter(pk__in=ids), CHANGED)


def _plain(kept: Any, *, db_index: bool) -> Any:
    if kept.many_to_many:
        return models.JSONField()
    if isinstance(kept, models.CharField | models.FileField):
        return models.TextField(null=kept.null, db_index=db_index)
    if kept.is_relation or kept.primary_key:
        return models.BigIntegerField(null=True, db_index=db_index)
    digits = {name: getattr(kept, name) for name in ("max_digits", "decimal_places") if hasattr(kept, name)}
    return type(kept)(null=kept.null, **digits)


def _of_request(name: str) -> object:
    return getattr(getattr(HistoricalRecords.context, "request", None), name, None)


def _requesting_user() -> User | None:
    user = _of_request("user")
    return user if isinstance(user, User) else None


def _route(origin: Origin) -> Name:
    if isinstance(key := _of_request("auth"), ApiKey):
        return in_both_languages(Text("API, with the key “{name}”", name=key.name))
    if origin.command and not _of_request("path"):
        return in_both_languages(Text("Command “{name}”", name=origin.command))
    return Name("", "")


@contextmanager
def _using(**changes: Any) -> Iterator[None]:
    token = _origin.set(replace(_origin.get(), **changes))
    try:
        yield
    finally:
        _origin.reset(token)
