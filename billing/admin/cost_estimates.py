from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminSelectWidget, UnfoldAdminTimeWidget

from billing.admin.events import ONE_OFF_ITEMS
from billing.contracts.cost_estimate import cost_estimate
from billing.documents import render_letter
from billing.models import Charge, Contract
from billing.rating.charges import OneOff
from core.admin.base import ModelAdmin
from core.admin.forms import DayField, FigureField
from core.clock import Commodity
from core.i18n import say
from core.text import Text
from core.web.downloads import download
from tariffs.book import TariffBook
from tariffs.loading import load_book
from tariffs.models import FeeItem

WORKS = (1, 2, 3)


def _like_a_charge(name: str, **options: Any) -> Any:
    return Charge._meta.get_field(name).formfield(**options)  # type: ignore[union-attr]


class CostEstimateForm(forms.Form):
    day = DayField(label=_("Planned day"), initial=timezone.localdate)

    def __init__(self, data: Any, commodity: Commodity) -> None:
        super().__init__(data)
        self.commodity = commodity
        if commodity is Commodity.ELECTRICITY:
            self.fields["requested_time"] = _like_a_charge("requested_time", widget=UnfoldAdminTimeWidget)
        items = FeeItem.objects.filter(ONE_OFF_ITEMS["item"], commodity=commodity)
        for number in WORKS:
            label = say(Text("Work {number}", number=number))
            self.fields |= {
                f"item_{number}": forms.ModelChoiceField(
                    items, label=label, required=number == 1, widget=UnfoldAdminSelectWidget
                ),
                f"quantity_{number}": _like_a_charge("quantity", form_class=FigureField, required=False, min_value=0),
                f"price_{number}": _like_a_charge("price", form_class=FigureField),
            }

    def clean(self) -> None:
        for number in WORKS:
            if self.cleaned_data.get(f"price_{number}") and not self.cleaned_data.get(f"item_{number}", True):
                self.add_error(f"item_{number}", _("Choose the work that this price is for."))

    def works(self, book: TariffBook) -> list[OneOff]:
        given = self.cleaned_data
        return [
            OneOff(
                item=book.item(item.code, self.commodity),
                day=given["day"],
                quantity=Decimal(1) if given[f"quantity_{number}"] is None else given[f"quantity_{number}"],
                price=given[f"price_{number}"],
                requested_time=given.get("requested_time"),
            )
            for number in WORKS
            if (item := given[f"item_{number}"])
        ]


def cost_estimate_page(model_admin: ModelAdmin, request: HttpRequest, contract: Contract) -> HttpResponse:
    data = request.POST if request.method == "POST" else None
    form = CostEstimateForm(data, Commodity(contract.metering_point.commodity))

    def perform() -> HttpResponse:
        book = load_book()
        letter = cost_estimate(contract, form.works(book), book, today=timezone.localdate())
        return download(f"{slugify(f'{letter.title} {contract.number}')}.pdf", render_letter(letter))

    text = _("A letter to the customer. Nothing is stored: once the work is done, enter it as a one-off charge.")
    return model_admin.confirm(
        request, contract, title=_("Write a cost estimate"), text=text, form=form, perform=perform
    )
