"""What the pages for blocks and instalment plans ask."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.http import HttpRequest
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from unfold.widgets import (
    UnfoldAdminIntegerFieldWidget,
    UnfoldAdminSelectWidget,
    UnfoldAdminTextInputWidget,
    UnfoldBooleanWidget,
)

from billing.models import Block, Posting
from core.admin.forms import DayField
from core.i18n import choices, say, say_euros
from core.text import Text


def id_in_query(request: HttpRequest, name: str) -> int | None:
    value = request.GET.get(name, "")
    return int(value) if value.isdecimal() and len(value) < 19 else None


def item_label(item: Posting) -> str:
    return say(
        Text("{item}, due {day}: {amount}", item=str(item), day=item.due_date, amount=say_euros(item.open_amount))
    )


class ReasonForm(forms.Form):
    """For a list's action, it carries the selection along, and is bound once the question has been answered."""

    reason = forms.CharField(label=capfirst(_("reason")), max_length=200, widget=UnfoldAdminTextInputWidget)

    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request.POST if "reason" in request.POST else None)
        for name in ("action", "select_across", ACTION_CHECKBOX_NAME):
            self.fields[name] = forms.Field(required=False, widget=forms.MultipleHiddenInput)
            self.initial[name] = request.POST.getlist(name)


class BlockingForm(ReasonForm):
    kind = forms.ChoiceField(label=capfirst(_("kind")), choices=choices(Block.Kind), widget=UnfoldAdminSelectWidget)
    last_day = DayField(label=capfirst(_("last day")))


class PlanForm(forms.Form):
    """It has a box for each item, since a preview carries one value for each field."""

    count = forms.IntegerField(label=_("Number of monthly instalments"), widget=UnfoldAdminIntegerFieldWidget)
    first_day = DayField(label=_("First instalment due on"))
    reason = forms.CharField(
        label=capfirst(_("reason")),
        max_length=200,
        required=False,
        widget=UnfoldAdminTextInputWidget,
        help_text=_(
            "Needed for more than 12 instalments; for monthly invoices, for more than 6 or a second plan in a year."
        ),
    )

    def __init__(self, items: Sequence[Posting], data: Any) -> None:
        super().__init__(data)
        self.boxes = {box_name(item): item for item in items}
        for name, item in self.boxes.items():
            self.fields[name] = forms.BooleanField(label=item_label(item), required=False, widget=UnfoldBooleanWidget)
        self.order_fields(self.boxes)

    def clean(self) -> dict[str, Any]:
        values = {name: value for name, value in self.cleaned_data.items() if name not in self.boxes}
        return values | {"item_ids": [item.pk for name, item in self.boxes.items() if self.cleaned_data[name]]}


def box_name(item: Posting) -> str:
    return f"item_{item.pk}"
