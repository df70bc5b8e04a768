"""The form in which a clerk assigns a transaction to any payers and items."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.widgets import AutocompleteSelect
from django.db.models import Q, QuerySet
from django.http import JsonResponse
from django.utils.translation import gettext_lazy as _

from billing.models import BankTransaction, Posting
from billing.models.ledger import OPEN
from billing.receivables.bank.deciding import Part
from core.admin.display import record_url
from core.admin.forms import FigureField, FigureInput
from core.i18n import say_euros
from core.models import Party

MOST_PARTS, ITEMS_FOUND = 100, 30


def describe(item: Any) -> str:
    return f"{item} · {item.payer.name} · {say_euros(item.open_amount)}"


def find_items(row: BankTransaction, term: str) -> JsonResponse:
    items: QuerySet[Posting] = Posting.objects.filter(OPEN, operator=row.operator_id).select_related("payer")
    for word in term.replace("\0", "").split()[:10]:
        items = items.filter(Q(number__icontains=word) | Q(payer__name__icontains=word) | Q(payer__code__iexact=word))
    found = [{"id": str(each.pk), "text": describe(each)} for each in items.order_by("due_date", "pk")[:ITEMS_FOUND]]
    return JsonResponse({"results": found, "pagination": {"more": False}})


class _ItemSelect(AutocompleteSelect):
    url = ""

    def get_url(self) -> str:
        return self.url


class PartForm(forms.Form):
    item = forms.ModelChoiceField(Posting.objects.none(), required=False, label=_("Open item"))
    payer = forms.ModelChoiceField(
        Party.objects.all(),
        required=False,
        label=_("Or only the payer"),
        widget=AutocompleteSelect(Posting.payer.field, admin.site),
    )
    amount = FigureField(max_digits=15, decimal_places=2, required=False, label=_("Amount (EUR)"), widget=FigureInput)

    def __init__(self, *args: Any, row: BankTransaction, **options: Any) -> None:
        super().__init__(*args, **options)
        item: Any = self.fields["item"]
        item.widget = _ItemSelect(Posting.refers_to.field, admin.site)
        item.widget.url, item.label_from_instance = record_url(row, "items"), describe
        item.queryset = Posting.objects.filter(operator=row.operator_id).select_related("payer")

    def clean(self) -> None:
        item, payer = self.cleaned_data.get("item"), self.cleaned_data.get("payer")
        if item and payer and item.payer_id != payer.pk:
            self.add_error("item", _("This item is another payer's. Empty one of the two fields."))
        elif not (item or payer or self.errors):
            self.add_error("payer", _("Choose an item or a payer."))


class PartForms(forms.BaseFormSet[PartForm]):
    def parts(self, rest: Decimal) -> list[Part]:
        """An empty amount is what its item has open. Beside only a payer, or in the only row, it is the rest."""
        rows = [form.cleaned_data for form in self.forms if form.has_changed()]
        amounts = [_amount(row, rest) for row in rows]
        empty = [place for place, row in enumerate(rows) if row["amount"] is None]
        if empty and (len(rows) == 1 or not rows[empty[-1]]["item"]):
            amounts[empty[-1]] += rest - sum(amounts)
        return [
            Part(row["item"].payer_id, amount, [row["item"].pk]) if row["item"] else Part(row["payer"].pk, amount)
            for row, amount in zip(rows, amounts, strict=True)
        ]


def _amount(row: dict[str, Any], rest: Decimal) -> Decimal:
    """The parts of money out need no minus."""
    amount = row["amount"] if row["amount"] is not None else row["item"].open_amount if row["item"] else Decimal(0)
    return -abs(amount) if rest < 0 else amount


def part_forms(row: BankTransaction, data: Any, count: int) -> PartForms:
    factory: Any = forms.formset_factory(PartForm, PartForms, extra=count, max_num=MOST_PARTS, absolute_max=MOST_PARTS)
    return factory(data, form_kwargs={"row": row})
