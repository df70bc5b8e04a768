from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.admin.dunning_forms import BlockingForm, id_in_query, item_label
from billing.admin.reminder_runs import account_link
from billing.models import Block, Posting
from billing.models.ledger import OPEN
from billing.receivables.dunning.blocks import (
    block_accounts,
    check_last_day,
    end_blocks,
    free_credit_of,
    to_be_reviewed,
)
from billing.receivables.ledger.locks import lock_ledgers
from core.admin.base import ModelAdmin
from core.admin.display import Panel, badge, link, record_link, record_url, wrapped
from core.admin.pages import RecordPages
from core.i18n import say
from core.refusals import Refusal
from core.text import Text

MOST_OFFERED = 500


def with_review(blocks: QuerySet[Block]) -> QuerySet[Any]:
    return blocks.select_related("operator", "payer", "posting").annotate(review=to_be_reviewed(timezone.localdate()))


def block_state(block: Any) -> str:
    """It needs `with_review`."""
    if block.last_day < timezone.localdate():
        return badge(_("Ended"))
    return badge(_("To be reviewed"), "warning") if block.review else badge(_("In effect"), "info")


def block_scope(block: Block) -> str:
    return record_link(block.posting) if block.posting else say(_("Whole account"))


class BlocksAccounts:
    """Gives the list of accounts the action `block`."""

    confirm: Any

    def has_block_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.add_block")

    @admin.action(description=_("Block these accounts"), permissions=["block"])
    def block(self, request: HttpRequest, accounts: QuerySet[Any]) -> HttpResponse:
        form = BlockingForm(request)

        def perform() -> HttpResponse:
            terms = {name: form.cleaned_data[name] for name in ("kind", "reason", "last_day")}
            made = block_accounts(accounts.values_list("pk", flat=True), today=timezone.localdate(), **terms)
            if not made:
                raise Refusal(Text("These accounts are blocked in that way already, or have nothing to block."))
            messages.success(request, say(Text("Blocks that were set: {count}.", count=len(made))))
            return HttpResponseRedirect(request.get_full_path())

        text = say(
            Text("Payers in the selection: {count}. Each is blocked with all its operators.", count=accounts.count())
        )
        return self.confirm(request, None, title=_("Block these accounts"), text=text, form=form, perform=perform)


class BlockForm(forms.ModelForm[Block]):
    def clean_last_day(self) -> Any:
        if not self.instance.pk:
            try:
                check_last_day(self.cleaned_data["last_day"], timezone.localdate())
            except Refusal as refusal:
                raise ValidationError(say(refusal.reason)) from None
        return self.cleaned_data["last_day"]


class StateFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("running", _("In effect")), ("review", _("To be reviewed")), ("ended", _("Ended"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Block]) -> QuerySet[Block]:
        today = timezone.localdate()
        states = {"running": {"last_day__gte": today}, "review": {"review": True}, "ended": {"last_day__lt": today}}
        return queryset.filter(**states.get(self.value() or "", {}))  # type: ignore[arg-type]


@admin.register(Block)
class BlockAdmin(RecordPages, ModelAdmin):
    form = BlockForm
    list_display = ("payer", "operator", "scope", "kind", "why", "last_day", "state")
    list_filter = (StateFilter, "kind")
    search_fields = ("payer__name", "payer__code", "posting__number", "reason")
    autocomplete_fields = ("operator", "payer")
    actions = ("end",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Block]:
        return with_review(Block.objects.all())

    def get_urls(self) -> list[URLPattern]:
        return [*self.record_pages("end"), *super().get_urls()]

    def get_fields(self, request: HttpRequest, obj: Block | None = None) -> Any:
        """An item can be chosen only where the link has named the account."""
        whom = ("operator", "payer", *(["posting"] if _payer_named(request) else []))
        return (*(self.get_readonly_fields(request, obj) or whom), "kind", "reason", "last_day")

    def get_readonly_fields(self, request: HttpRequest, obj: Block | None = None) -> Any:
        return ("operator", "account", "scope", "state") if obj else ()

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        item = Posting.objects.filter(pk=id_in_query(request, "posting") or 0).values("operator", "payer").first()
        return {name: id_in_query(request, name) for name in ("operator", "payer", "posting")} | dict(item or {})

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if db_field.name != "posting":
            return super().formfield_for_dbfield(db_field, request, **options)
        items = Posting.objects.filter(OPEN, payer=_payer_named(request)).order_by("due_date", "pk")
        if operator_id := id_in_query(request, "operator"):
            items = items.filter(operator=operator_id)
        named = id_in_query(request, "posting")
        offered = [*items.values_list("pk", flat=True)[:MOST_OFFERED], named]
        field = self.formfield_for_foreignkey(db_field, request, queryset=items.filter(pk__in=offered))
        field.label_from_instance = item_label
        return field

    @admin.display(description=_("payer"))
    def account(self, block: Block) -> str:
        return account_link(block.payer_id, str(block.payer))

    @admin.display(description=_("concerns"))
    def scope(self, block: Block) -> str:
        return block_scope(block)

    @admin.display(description=_("reason"))
    def why(self, block: Block) -> str:
        return wrapped(block.reason)

    @admin.display(description=_("state"))
    def state(self, block: Block) -> str:
        return block_state(block)

    def get_hint(self, request: HttpRequest, record: Any) -> Any:
        if not record.review:
            return ""
        if record.needs_review:
            return _("This block was taken over from a replaced invoice. Save it to keep it, or end it.")
        return _("Its invoice was cancelled, so it holds nothing. End it, and block a later invoice if need be.")

    def get_panels(self, request: HttpRequest, record: Block) -> list[Panel]:
        if record.last_day < timezone.localdate() or not self.has_change_permission(request):
            return []
        return [Panel("", links=[link(record_url(record, "end"), _("End the block now"))])]

    def save_model(self, request: HttpRequest, obj: Block, form: Any, change: bool) -> None:
        """It waits for a step that is writing reminders, so none is written once the clerk sees it saved."""
        lock_ledgers([obj.operator_id])
        before = list(Block.objects.filter(pk=obj.pk))
        obj.needs_review = False
        super().save_model(request, obj, form, change)
        free_credit_of(before, timezone.localdate())

    def delete_model(self, request: HttpRequest, obj: Block) -> None:
        super().delete_model(request, obj)
        free_credit_of([obj], timezone.localdate())

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Block]) -> None:
        blocks = list(queryset)
        super().delete_queryset(request, queryset)
        free_credit_of(blocks, timezone.localdate())

    @admin.action(description=_("End them now"), permissions=["change"])
    def end(self, request: HttpRequest, blocks: QuerySet[Block]) -> None:
        count = end_blocks(blocks, today=timezone.localdate())
        level = messages.SUCCESS if count else messages.WARNING
        self.message_user(request, say(Text("Blocks that were ended: {count}.", count=count)), level)

    def end_view(self, request: HttpRequest, block: Block) -> HttpResponse:
        self.require(request, "billing.change_block")

        def perform() -> Any:
            if not end_blocks(Block.objects.filter(pk=block.pk), today=timezone.localdate()):
                raise Refusal(Text("This block has ended already."))
            return _("The block is ended.")

        text = _("Its last day becomes yesterday. What it has held is reminded of, collected and set off again.")
        return self.confirm(request, block, title=_("End the block now"), text=text, perform=perform)


def _payer_named(request: HttpRequest) -> int | None:
    item = Posting.objects.filter(pk=id_in_query(request, "posting") or 0)
    return id_in_query(request, "payer") or item.values_list("payer", flat=True).first()
