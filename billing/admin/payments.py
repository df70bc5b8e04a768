from copy import copy
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.views.autocomplete import AutocompleteJsonView
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.admin.postings import clearings_panel
from billing.models import Account, Invoice, Payment
from billing.receivables.ledger.locks import lock_all_ledgers
from billing.receivables.matching import record_payment, remove_payment
from billing.resources import PaymentResource
from core.admin.base import ModelAdmin
from core.admin.display import Panel, record_link
from core.admin_imports import ImportExportAdmin
from core.i18n import say, say_euros
from core.text import Text

UNMATCHED = _("The reference names no invoice. Choose the invoice, or the payer.")


def describe(invoice: Any) -> str:
    """The number alone is not enough, since each issuer counts from 1."""
    return f"{invoice} · {invoice.recipient} → {invoice.issuer} · {say_euros(invoice.gross)}"


class InvoiceSearch(AutocompleteJsonView):
    def get_queryset(self) -> Any:
        # A number's digits also occur in metering point IDs, so matches by number come first.
        found = super().get_queryset().alias(by_number=Q(number__icontains=self.term.strip()))
        return found.select_related("issuer", "recipient").order_by("-by_number", "-pk")

    def serialize_result(self, obj: Any, to_field_name: str) -> dict[str, str]:
        return {"id": str(obj.pk), "text": describe(obj)}


class PaymentForm(forms.ModelForm[Payment]):
    def _post_clean(self) -> None:
        """Tries the payment out, so that a refusal appears on the form and what was typed stays."""
        super()._post_clean()  # type: ignore[misc]
        if not self.errors:
            try:
                with transaction.atomic():
                    record_payment(copy(self.instance))
                    transaction.set_rollback(True)
            except ValidationError as error:
                self.add_error(None, error)


class MatchFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "matched"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("no", _("Payer not known")), ("partly", _("Left as credit"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Payment]) -> QuerySet[Payment]:
        return queryset.exclude(unassigned=0).filter(payer__isnull=self.value() == "no") if self.value() else queryset


@admin.register(Payment)
class PaymentAdmin(ImportExportAdmin, ModelAdmin):
    resource_classes = (PaymentResource,)
    form = PaymentForm
    fieldsets = (
        (None, {"fields": (("day", "amount"), "reference", "bank_id")}),
        (_("If the reference does not tell"), {"fields": ("invoice", "payer", "operator")}),
    )
    list_display = ("day", "payer", "operator", "amount", "unassigned", "reference")
    list_filter = (MatchFilter,)
    list_select_related = ("payer", "operator")
    search_fields = ("payer__name", "payer__code", "reference", "bank_id", "invoice__number")
    autocomplete_fields = ("invoice", "payer", "operator")
    date_hierarchy = "day"

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        initial: dict[str, Any] = {"day": timezone.localdate(), **super().get_changeform_initial_data(request)}
        chosen = request.GET.get("invoice", "")
        if chosen.isdecimal() and len(chosen) < 19 and self.may(request, "view", Invoice):
            amount = Invoice.objects.filter(pk=chosen).values_list("open_amount", flat=True).first()
            initial.setdefault("amount", amount or None)
        return initial

    def get_locks(self, request: HttpRequest, record: Payment) -> list[QuerySet[Any]]:
        """The reference may name another operator's invoice, and accounts are locked before their payments."""
        lock_all_ledgers()
        return super().get_locks(request, record)

    def save_model(self, request: HttpRequest, obj: Payment, form: Any, change: bool) -> None:
        record_payment(obj)
        if obj.payer:
            self.message_user(request, say(Text("It is booked on the account of {payer}.", payer=obj.payer.name)))
        else:
            self.message_user(request, UNMATCHED, messages.WARNING)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """What goes with a payment only mirrors the ledger, and means nothing to a clerk."""
        *_dependents, lacking, protected = super().get_deleted_objects(objs, request)
        return [str(each) for each in objs], {self.opts.verbose_name_plural: len(objs)}, lacking, protected

    def delete_model(self, request: HttpRequest, obj: Payment) -> None:
        remove_payment(obj)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Payment]) -> None:
        lock_all_ledgers()
        for payment in queryset:
            remove_payment(payment)

    def get_hint(self, request: HttpRequest, record: Payment) -> Any:
        return _("Changing or deleting it books a reversal, dated today.") if record.payer_id else UNMATCHED

    def get_panels(self, request: HttpRequest, record: Payment) -> list[Panel]:
        *earlier, posting = record.postings.order_by("pk") or [None]
        if not (posting and record.payer_id):
            return self.get_added_panels(request, record)
        links = [record_link(Account(pk=record.payer_id), _("open items")), record_link(posting, _("posting"))]
        links += [record_link(each, Text("Reversed: {posting}", posting=str(each))) for each in earlier if each]
        return [clearings_panel(posting, links), *self.get_added_panels(request, record)]

    def get_urls(self) -> list[URLPattern]:
        search = self.admin_site.admin_view(InvoiceSearch.as_view(admin_site=self.admin_site))
        return [path("invoices/", search, name="billing_payment_invoices"), *super().get_urls()]

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        field: Any = super().formfield_for_foreignkey(db_field, request, **options)
        if db_field.name == "invoice":
            field.label_from_instance, field.widget.url_name = describe, "%s:billing_payment_invoices"
        return field
