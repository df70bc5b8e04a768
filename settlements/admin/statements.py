from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.text import capfirst
from unfold.widgets import UnfoldAdminIntegerFieldWidget, UnfoldAdminSelectWidget

from core.admin.base import ReadOnlyAdmin
from core.admin.pages import RecordPages
from settlements.models import YearlyStatement
from settlements.statements.page import StatementForm, statement_context, statement_download
from tariffs.models import Operator


@admin.register(YearlyStatement)
class StatementAdmin(RecordPages, ReadOnlyAdmin):
    has_history = False

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        """An operator's page here is its statement."""
        return self._page(request, Operator.objects.filter(pk=self.record_or_404(request, object_id).pk))

    def changelist_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        return self._page(request, Operator.objects.all())

    def _page(self, request: HttpRequest, operators: QuerySet[Operator]) -> Any:
        form = StatementForm(request, operators)
        statement = form.statement()
        if statement and "xlsx" in request.GET:
            return statement_download(statement)
        form.fields["operator"].widget = UnfoldAdminSelectWidget(choices=form.fields["operator"].widget.choices)
        form.fields["year"].widget = UnfoldAdminIntegerFieldWidget()
        context = statement_context(form, statement) | {"title": capfirst(self.opts.verbose_name_plural)}
        return self.record_page(request, None, "admin/settlements/statement.html", **context)
