"""Takes over another system's open items as opening balances."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from import_export.results import Result

from billing.models import Posting
from billing.receivables.ledger.adjusting import book_opening_balance, unreversed
from billing.receivables.ledger.locks import lock_all_ledgers
from core.refusals import InvalidInput
from core.resources import Column, Resource, Values
from core.tables import Table
from core.text import Text

ENTERED = ("amount", "number", "day", "due_date", "text")


class OpenItemResource(Resource):
    party = Column.of(Posting, "payer", aliases=["payer", _("party"), _("customer"), _("Customer number")])
    number = Column.of(Posting, "number", aliases=[_("invoice number")])
    number.is_required = True
    day = Column.of(Posting, "day", aliases=[_("day"), _("date"), _("invoice date")])

    class Meta:
        model = Posting
        fields = ("operator", "party", "number", "day", "due_date", "amount", "text")
        import_id_fields = ("operator", "party", "number")

    def get_queryset(self) -> QuerySet[Posting]:
        return unreversed(Posting.Kind.OPENING)

    def get_import_id_fields(self) -> list[str]:
        return [name for name, column in self.fields.items() if column.is_required]

    @transaction.atomic
    def import_table(self, table: Table, **options: Any) -> Result:
        lock_all_ledgers()
        return super().import_table(table, **options)

    def find_stored(self, values: Values) -> list[Any]:
        parties = {"operator": values["operator"], "payer": values["party"]}
        return list(self.get_queryset().filter(number=values["number"], **parties))

    def is_unchanged(self, stored: Any, values: Values) -> bool:
        if any(getattr(stored, name) != values[name] for name in ("day", "due_date", "amount")):
            reason = Text(
                "The open item {number} is booked with other figures. Reverse it first.", number=stored.number
            )
            raise InvalidInput(reason)
        return True

    def build(self, stored: Any, values: Values) -> Any:
        return Posting(payer=values["party"], **{name: value for name, value in values.items() if name != "party"})

    def store(self, record: Any, values: Values) -> Any:
        record.clean_fields(exclude=[each.name for each in Posting._meta.fields if each.name not in ENTERED])
        entered = {name: getattr(record, name) for name in ENTERED}
        return book_opening_balance(record.account, today=timezone.localdate(), **entered)
