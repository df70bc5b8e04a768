from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.urls import URLPattern, path
from django.utils.text import capfirst
from unfold.widgets import UnfoldAdminIntegerFieldWidget, UnfoldAdminSelectWidget

from core.admin.base import ReadOnlyAdmin
from core.admin.pages import RecordPages
from settlements.models import YearlyStatement
from settlements.statement_page import StatementForm, statement_context, statement_download
from tariffs.models import Operator


@admin.register(YearlyStatement)
class StatementAdmin(RecordPages, ReadOnlyAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [
            path("", self.admin_site.admin_view(self.statement_view), name="settlements_yearlystatement_changelist")
        ]

    def statement_view(self, request: HttpRequest) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied
        form = StatementForm(request, Operator.objects.all())
        statement = form.statement()
        if statement and "xlsx" in request.GET:
            return statement_download(statement)
        form.fields["operator"].widget = UnfoldAdminSelectWidget(choices=form.fields["operator"].widget.choices)
        form.fields["year"].widget = UnfoldAdminIntegerFieldWidget()
        context = statement_context(form, statement) | {"title": capfirst(self.opts.verbose_name_plural)}
        return self.record_page(request, None, "admin/settlements/statement.html", **context)
