"""What a page was opened on. It travels with the form as a signed token, so it does not matter how a record changes."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django.core import signing
from django.db.models import Model
from django.forms import BaseForm
from django.http import HttpRequest

from core.refusals import Refusal
from core.text import Text

#: A POST without it, such as a script's, is saved unchecked.
TOKEN = "_opened_on"
READERS: Mapping[str, Any] = {
    "Decimal": Decimal,
    **{kind.__name__: kind.fromisoformat for kind in (date, datetime, time)},
}

Values = dict[str, Any]


@dataclass(frozen=True)
class Inline:
    formset: Any
    #: The browser sends no values for rows that the user may only view.
    is_editable: bool


@dataclass(frozen=True)
class Opened:
    values: Values
    #: Each inline row's name and values, by the inline's prefix and the row's id.
    rows: dict[str, dict[str, tuple[str, Values]]] = field(default_factory=dict)

    def token(self, record: Model) -> str:
        return _signer(record).sign_object(asdict(self), serializer=_Serializer, compress=True)


def opened_on(form: BaseForm, inlines: Iterable[Inline] = (), watched: Mapping[str, Any] | None = None) -> Opened:
    rows = {
        inline.formset.prefix: {
            str(row.instance.pk): (str(row.instance), values_of(row) if inline.is_editable else {})
            for row in inline.formset.initial_forms
            if row.instance.pk is not None and not row.instance._state.adding
        }
        for inline in inlines
    }
    return Opened(values_of(form) | dict(watched or {}), rows)


def posted_opening(request: HttpRequest, record: Model) -> Opened:
    try:
        return Opened(**_signer(record).unsign_object(request.POST[TOKEN], serializer=_Serializer))
    except signing.BadSignature as error:
        raise Refusal(Text("Nothing was saved: the page was out of date. Enter your changes again.")) from error


def values_of(form: BaseForm) -> Values:
    """The stored values that the form lets the user edit. The field of a password's hash is disabled."""
    return {
        each.name: comparable(each.initial)
        for each in form
        if each.name in form.initial and not (each.field.disabled or each.is_hidden)
    }


def comparable(value: Any) -> Any:
    if isinstance(value, Model):
        return value.pk
    if isinstance(value, Sequence) and not isinstance(value, str):
        return sorted(map(comparable, value))
    return None if value == "" else value


def _signer(record: Model) -> signing.Signer:
    return signing.Signer(salt=f"opened {record._meta.label} {record.pk}")


class _Serializer:
    """JSON that keeps figures and days as such, since their text would depend on the language."""

    def dumps(self, content: Any) -> bytes:
        return json.dumps(content, default=lambda value: {"": [type(value).__name__, str(value)]}).encode()

    def loads(self, data: bytes) -> Any:
        return json.loads(data, object_hook=lambda each: READERS[each[""][0]](each[""][1]) if "" in each else each)
