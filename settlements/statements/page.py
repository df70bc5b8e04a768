"""The yearly statement as the admin and the portal both show it."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.i18n import say
from core.periods import EARLIEST_DAY, LATEST_DAY
from core.tables.writing import Heading
from core.text import Text
from core.web.downloads import xlsx_download
from settlements.models import BilledInstalment
from settlements.statements.yearly import OperatorYear, yearly_statement
from settlements.tables import as_panel, as_sheet_rows
from tariffs.models import Operator


class StatementForm(forms.Form):
    operator = forms.ModelChoiceField(
        Operator.objects.none(), label=_("Operator"), to_field_name="code", empty_label=None
    )
    year = forms.IntegerField(label=_("Year"), min_value=EARLIEST_DAY.year, max_value=LATEST_DAY.year)

    def __init__(self, request: HttpRequest, operators: QuerySet[Operator]) -> None:
        """Starts with the operator and year of the latest instalment among `operators`."""
        billed = BilledInstalment.objects.filter(invoice__status="issued")
        own = billed.filter(invoice__issuer__in=operators) | billed.filter(invoice__recipient__in=operators)
        latest = own.select_related("invoice").order_by("-month", "pk").first()
        parties = (latest.invoice.issuer_id, latest.invoice.recipient_id) if latest else ()
        operator = operators.filter(pk__in=parties).first() or operators.first()
        defaults = {
            "operator": operator and operator.code,
            "year": (latest.month if latest else timezone.localdate()).year,
        }
        super().__init__(defaults | request.GET.dict())
        self.fields["operator"].queryset = operators  # type: ignore[attr-defined]

    def statement(self) -> OperatorYear | None:
        return yearly_statement(**self.cleaned_data) if self.is_valid() else None


def statement_context(form: StatementForm, statement: OperatorYear | None) -> dict[str, Any]:
    if statement is None:
        return {"form": form}
    panels = [as_panel(table) for table in statement.tables()]
    return {"form": form, "heading": _title(statement), "panels": panels, "gaps": list(map(say, statement.gaps))}


def statement_download(statement: OperatorYear) -> HttpResponseBase:
    head: list[list[str]] = [[Heading(_title(statement))], *([say(gap)] for gap in statement.gaps)]
    return xlsx_download(_title(statement), {str(statement.year): [*head, *as_sheet_rows(statement.tables())]})


def _title(statement: OperatorYear) -> str:
    return say(Text("Statement {year} for {operator}", year=statement.year, operator=statement.operator.name))
