"""Which invoices the portal and the API show, and how their readers narrow them down."""

import re
from datetime import date
from typing import Any
from uuid import UUID

import django_filters
from django import forms
from django.core.validators import RegexValidator
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from billing.models import CollectiveStatement, Contract, Customer, Invoice
from core.access import acting_parties, scoped
from core.i18n import choices
from core.models import Party
from core.models.base import validate_day
from core.periods import Period
from core.resources.widgets import in_any_case
from core.text import Labelled, Text
from metering.vocabulary import normalise_point_code

SIDES = ("issuer", "recipient")
MAX_WORDS = 10
SEARCHED = (
    "number",
    "contract__number",
    "printed_data__metering_point",
    "printed_data__issuer__name",
    "printed_data__recipient__name",
    "printed_data__recipient__code",
)


class Direction(Labelled):
    ISSUED = "issued", Text("Issued by us")
    RECEIVED = "received", Text("Received by us")


class PaymentState(Labelled):
    OPEN = "open", Text("Open")
    SETTLED = "settled", Text("Settled")


def sides_of(direction: str) -> tuple[str, ...]:
    """The fields of an invoice in which one's own organisation may stand."""
    return {Direction.ISSUED.value: SIDES[:1], Direction.RECEIVED.value: SIDES[1:]}.get(direction, SIDES)


def visible_invoices(request: Any) -> QuerySet[Invoice]:
    """The issued invoices that the request's organisations wrote or owe."""
    return scoped(Invoice.objects.filter(status=Invoice.Status.ISSUED), request, "issuer", "recipient")


def visible_statements(request: Any) -> QuerySet[CollectiveStatement]:
    statements = CollectiveStatement.objects.select_related("run", "issuer", "recipient")
    return scoped(statements, request, "issuer", "recipient")


class InvoiceFilter(django_filters.FilterSet):
    search = django_filters.CharFilter(
        method="by_words",
        max_length=200,
        label=_("Search"),
        help_text=_("Part of a name, a metering point, or an invoice, contract or customer number."),
    )
    direction = django_filters.ChoiceFilter(
        method="by_direction", choices=choices(Direction), label=_("Direction"), empty_label=_("All")
    )
    kind = django_filters.ChoiceFilter(choices=choices(Invoice.Kind), label=_("Kind"), empty_label=_("All"))
    month = django_filters.CharFilter(
        method="by_month",
        validators=[RegexValidator(r"^(19|20|21)[0-9]{2}-(0[1-9]|1[0-2])\Z", _("Write the month as 2020-03."))],
        widget=forms.Select,
        label=_("Period ends in"),
        help_text=_("The month in which the service period ends, such as 2020-03."),
    )
    payment = django_filters.ChoiceFilter(
        method="by_payment", choices=choices(PaymentState), label=_("Payment"), empty_label=_("All")
    )
    statement = django_filters.UUIDFilter(
        method="by_statement", label=_("Collective statement"), widget=forms.HiddenInput
    )
    number = django_filters.CharFilter(method="by_number", label=_("Invoice number"))
    metering_point = django_filters.CharFilter(method="by_point", label=_("Metering point"))
    issued_from = django_filters.DateFilter("issue_date", "gte", validators=[validate_day], label=_("Issued from"))
    issued_until = django_filters.DateFilter("issue_date", "lte", validators=[validate_day], label=_("Issued until"))

    def by_words(self, invoices: QuerySet[Invoice], name: str, words: str) -> QuerySet[Invoice]:
        named = _named_by(words)
        # Compared here, since a condition on the party would lead SQLite through all of the party's invoices.
        between = named.filter(status=Invoice.Status.ISSUED).order_by().values_list(*SIDES).distinct()
        if (parties := {party for pair in between for party in pair}) and parties & set(acting_parties(self.request)):
            return invoices.filter(pk__in=named.values("pk"))
        for word in words.split()[:MAX_WORDS]:
            # SQLite's icontains knows the case of ASCII letters only.
            lookup, term = ("icontains", word) if word.isascii() else ("iregex", re.escape(word))
            invoices = invoices.filter(Q(*((f"{field}__{lookup}", term) for field in SEARCHED), _connector=Q.OR))
        return invoices

    def by_number(self, invoices: QuerySet[Invoice], name: str, number: str) -> QuerySet[Invoice]:
        return invoices.filter(pk__in=list(_numbered(number)))

    def by_payment(self, invoices: QuerySet[Invoice], name: str, state: str) -> QuerySet[Invoice]:
        return invoices.exclude(open_amount=0) if state == PaymentState.OPEN else invoices.filter(open_amount=0)

    def by_statement(self, invoices: QuerySet[Invoice], name: str, uuid: UUID) -> QuerySet[Invoice]:
        if (found := visible_statements(self.request).filter(uuid=uuid).first()) is None:
            return invoices.none()
        return invoices.filter(run=found.run_id, issuer=found.issuer_id, recipient=found.recipient_id)

    def by_point(self, invoices: QuerySet[Invoice], name: str, typed: str) -> QuerySet[Invoice]:
        code = normalise_point_code(typed)
        if (on_contracts := Invoice.objects.filter(contract__metering_point__code=code)).exists():
            invoices = invoices.filter(pk__in=on_contracts.values("pk"))  # spares reading every invoice's text
        return invoices.filter(printed_data__metering_point__iexact=code)

    def by_direction(self, invoices: QuerySet[Invoice], name: str, direction: str) -> QuerySet[Invoice]:
        return scoped(invoices, self.request, *sides_of(direction))

    def by_month(self, invoices: QuerySet[Invoice], name: str, month: str) -> QuerySet[Invoice]:
        days = Period.month_of(date.fromisoformat(f"{month}-01"))
        return invoices.filter(last_day__range=(days.start, days.last_day))


class PortalFilter(InvoiceFilter):
    """The view sets the choice of organisations."""

    organisation = django_filters.ChoiceFilter(method="by_party", label=_("Organisation"), empty_label=_("All"))

    def by_party(self, invoices: QuerySet[Invoice], name: str, code: str) -> QuerySet[Invoice]:
        party, direction = Party.objects.get(code=code).pk, self.form.cleaned_data["direction"]
        return invoices.filter(Q(*((side, party) for side in sides_of(direction)), _connector=Q.OR))


def _named_by(text: str) -> QuerySet[Invoice]:
    """The invoices with this whole number, contract, metering point or customer, found by index."""
    spellings = in_any_case(text)
    contracts = [
        *Contract.objects.filter(number__in=spellings).values_list("pk", flat=True),
        *Contract.objects.filter(metering_point__code=normalise_point_code(text)).values_list("pk", flat=True),
    ]
    customers = list(Customer.objects.filter(code__in=spellings).values_list("pk", flat=True))
    return Invoice.objects.filter(
        Q(pk__in=list(_numbered(*spellings))) | Q(contract__in=contracts) | Q(recipient__in=customers)
    )


def _numbered(*numbers: str) -> QuerySet[Invoice, int]:
    """SQLite uses the index on numbers only if the query repeats its condition."""
    return Invoice.objects.filter(~Q(number=""), number__in=numbers).order_by().values_list("pk", flat=True)
