"""The forms and tables on the way to a new collection."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget, UnfoldAdminSelectWidget, UnfoldBooleanWidget

from billing.admin.sepa.entries import payer_link
from billing.admin.sepa.steps import ROWS_SHOWN, shown_of
from billing.models import Collection, Mandate
from billing.models.mandates import Scheme
from billing.receivables.bank_days import next_bank_day
from billing.receivables.sepa.batches import earliest_day
from billing.receivables.sepa.notices import announced_debits
from billing.receivables.sepa.previewing import NEEDS_NOTICE, LeftOut, Preview, Why
from core.admin.display import Panel, admin_url, link, record_link, wrapped
from core.admin.forms import DayField
from core.grouping import grouped
from core.i18n import choices, say, say_euros
from core.money import ZERO
from core.text import Text
from tariffs.models import Operator

#: Their ids must fit into an address.
PAYERS_OFFERED = 150


class CollectionForm(forms.Form):
    operator = forms.ModelChoiceField(
        Operator.objects.filter(pk__in=Mandate.objects.values("operator")),
        label=_("Operator"),
        widget=UnfoldAdminSelectWidget,
        help_text=_("Those that have mandates."),
    )
    day = DayField(label=_("Collect on"), help_text=_("It takes what is due by then."))
    scheme = forms.ChoiceField(label=_("Scheme"), choices=choices(Scheme), widget=UnfoldAdminSelectWidget)


class TellingForm(forms.Form):
    """The clerk's word that payers know of the debits that no invoice has announced."""

    digest = forms.CharField(widget=forms.HiddenInput)
    told = forms.TypedMultipleChoiceField(
        label=_("These payers have been told of the amount and the day"),
        coerce=int,
        required=False,
        widget=UnfoldAdminCheckboxSelectMultipleWidget,
        help_text=_("Their items without an announced debit are then taken too."),
    )
    all_told = forms.BooleanField(label=_("All payers have been told"), required=False, widget=UnfoldBooleanWidget)

    def __init__(self, data: Any, preview: Preview, told: set[int] | None) -> None:
        super().__init__(data, initial={"digest": preview.digest, "told": list(told or ()), "all_told": told is None})
        untold = {each.posting.payer for each in preview.left_out if each.why in NEEDS_NOTICE}
        chosen = {each.posting.payer for each in preview.taken if each.posting.payer_id in (told or ())}
        offered = sorted(untold | chosen, key=lambda payer: (payer not in chosen, payer.name))[:PAYERS_OFFERED]
        field: Any = self.fields["told"]
        field.choices = [(payer.pk, f"{payer.name} ({payer.code})") for payer in offered]
        if not offered:
            del self.fields["told"]
        if told is not None and len(untold | chosen) < 2:
            del self.fields["all_told"]

    @property
    def told_payers(self) -> set[int] | None:
        return None if self.cleaned_data.get("all_told") else set(self.cleaned_data.get("told", ()))


def waiting_panel(today: date) -> Panel:
    earliest, rows = earliest_day(today, is_debit=True), []
    waiting = announced_debits(today)
    operators = Operator.objects.in_bulk({each.operator_id for each in waiting})
    for each in waiting:
        day = next_bank_day(max(each.day, earliest))
        url = admin_url(Collection, "preview", operator=each.operator_id, day=day, scheme=each.scheme)
        name = operators[each.operator_id].name + f" ({each.scheme})" * (each.scheme != Scheme.CORE)
        rows.append(
            (name, say(each.day), link(url, Text("Preview for {day}", day=day)), each.count, say_euros(each.amount))
        )
    title = _("Announced debits that wait for a collection")
    if not rows:
        return Panel(title, note=_("No invoice waits for its debit."))
    return Panel(title, (_("operator"), _("announced for"), "", _("invoices"), _("amount")), rows, figures_from=3)


def preview_panels(preview: Preview) -> list[Panel]:
    debits = preview.debits
    rows: list[tuple[object, ...]] = [
        (
            payer_link(own[0].posting),
            record_link(own[0].mandate),
            wrapped(", ".join(str(each.posting) for each in own[:5]) + " …" * (len(own) > 5)),
            say_euros(sum((each.amount for each in own), ZERO)),
        )
        for own in debits[:ROWS_SHOWN]
    ]
    rows.append((say(Text("Total of {count}", count=len(debits))), "", "", say_euros(preview.total)))
    headers = (_("payer"), _("SEPA mandate"), _("open items"), _("amount"))
    taken = Panel(_("direct debits"), headers, rows, note=shown_of(len(debits)), figures_from=3, has_total=True)
    left_out = grouped(preview.left_out, lambda each: each.why)
    return [*[taken] * bool(debits), *(_left_out_panel(why, left_out[why]) for why in Why if why in left_out)]


def _left_out_panel(why: Why, items: Sequence[LeftOut]) -> Panel:
    rows: list[tuple[object, ...]] = [
        (payer_link(each.posting), record_link(each.posting), say(each.due), say_euros(each.amount))
        for each in items[:ROWS_SHOWN]
    ]
    total = say_euros(sum((each.amount for each in items), ZERO))
    rows.append((say(Text("Total of {count}", count=len(items))), "", "", total))
    headers = (_("payer"), _("open item"), _("due date"), _("amount"))
    title = say(Text("Left out: {reason}", reason=why))
    return Panel(title, headers, rows, note=shown_of(len(items)), figures_from=3, has_total=True)
