"""Collective statements, and the e-mails that carry documents."""

from typing import Any

from django.conf import settings
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _

from billing.delivery.sending import send_again
from billing.models import CollectiveStatement, Email, Invoice
from billing.models.invoices import CONTENT_OF_INVOICE
from billing.receivables.letters import statement_pdf, statement_sheets
from billing.runs.summary import totals
from core.admin.base import ReadOnlyAdmin, refusals_as_messages
from core.admin.display import Panel, admin_url, badge, link, record_link, record_url
from core.admin.pages import RecordPages
from core.i18n import say, say_euros
from core.text import Text
from core.web.downloads import download, xlsx_download

COLOURS = {Email.State.WAITING: "info", Email.State.SENT: "success", Email.State.FAILED: "danger"}


@admin.register(CollectiveStatement)
class CollectiveStatementAdmin(RecordPages, ReadOnlyAdmin):
    list_display = ("__str__", "run", "issuer", "recipient")
    list_filter = ("run",)
    list_select_related = fields = readonly_fields = ("run", "issuer", "recipient")
    search_fields = ("recipient__name", "recipient__code", "issuer__name")

    def get_urls(self) -> list[URLPattern]:
        return [*self.record_pages("pdf", "xlsx"), *super().get_urls()]

    def get_panels(self, request: HttpRequest, record: CollectiveStatement) -> list[Panel]:
        found = totals(record.invoices)
        query = {f"{name}__id__exact": getattr(record, f"{name}_id") for name in ("run", "issuer", "recipient")}
        row = (link(admin_url(Invoice, **query), found.count), say_euros(found.net), say_euros(found.gross))
        links = [
            link(record_url(record, "pdf"), _("Download PDF")),
            link(record_url(record, "xlsx"), _("Export to Excel")),
        ]
        return [Panel(_("Totals"), (_("invoices"), _("net"), _("gross")), [row], links, figures_from=1)]

    def pdf_view(self, request: HttpRequest, statement: CollectiveStatement) -> HttpResponseBase:
        return download(f"{statement}.pdf", statement_pdf(statement))

    def xlsx_view(self, request: HttpRequest, statement: CollectiveStatement) -> HttpResponseBase:
        return xlsx_download(str(statement), statement_sheets(statement))


@admin.register(Email)
class EmailAdmin(ReadOnlyAdmin):
    list_display = ("__str__", "state_badge", "address", "attempts", "sent_at", "error")
    list_filter = ("state",)
    search_fields = ("invoice__number", "address")
    fields = readonly_fields = ("carries", "state_badge", "address", "attempts", "due_at", "sent_at", "error")
    actions = ("again",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Email]:
        emails = Email.objects.select_related("invoice", "statement", "reminder", "plan")
        return emails.defer(*CONTENT_OF_INVOICE, "reminder__printed_data", "plan__printed_data")

    def get_hint(self, request: HttpRequest, record: Email) -> Any:
        return "" if settings.SENDS_EMAIL else _("No mail server is set up, so e-mails wait. Tell your administrator.")

    @admin.display(description=_("document"))
    def carries(self, email: Email) -> str:
        return record_link(email.document)

    @admin.display(description=_("state"), ordering="state")
    def state_badge(self, email: Email) -> str:
        return badge(Email.State(email.state), COLOURS[Email.State(email.state)])

    def has_send_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("billing.change_email")

    @admin.action(description=_("Send again"), permissions=["send"])
    def again(self, request: HttpRequest, emails: QuerySet[Email]) -> None:
        with refusals_as_messages(request):
            self.message_user(request, say(Text("E-mails that will be sent again: {count}.", count=send_again(emails))))
