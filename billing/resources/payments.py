"""Imports and exports of payments received."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from import_export.results import Result

from billing.models import Invoice, Payment
from billing.receivables.bank.formats.columns import Role, plain_amount, role_of
from billing.receivables.ledger.locks import lock_all_ledgers
from billing.receivables.matching import PaymentBatch, identify, record_payment
from billing.receivables.repeats import same_entry, same_transaction
from core.models.editing import updated
from core.refusals import InvalidInput, Refusal
from core.resources import Column, Resource, Values
from core.resources.widgets import TextWidget, in_any_case
from core.tables import InvalidFile, Notation, Table, parse_text
from core.tables.problems import shortened
from core.text import Text

#: A list with these needs more than dropping them, and is read as a bank statement.
FOR_STATEMENTS = (Role.DAY, Role.AMOUNT, Role.DEBIT, Role.CREDIT, Role.DIRECTION, Role.STATUS, None)


class ReferenceText(TextWidget):
    def parse(self, cell: Any, notation: Notation) -> str:
        text = parse_text(cell)
        return " ".join(text.split()) if "\n" in text else text


def _fitting(payments: list[Payment], operator_id: int | None, payer_id: int | None) -> list[Payment]:
    """An operator or payer that either side does not know is no difference."""
    return [
        each
        for each in payments
        if not operator_id or each.operator_id in (None, operator_id)
        if not payer_id or each.payer_id in (None, payer_id)
    ]


class PaymentResource(Resource):
    """A list needs only the day, the amount and the reference. A bank's other columns are passed over."""

    day = Column.of(Payment, "day", aliases=[_("day"), _("date"), "Buchungsdatum", "Buchungstag"])
    reference = Column.of(
        Payment, "reference", widget=ReferenceText, aliases=["Verwendungszweck", "Zahlungsreferenz", "Buchungstext"]
    )
    invoice = Column.of(
        Invoice, "number", attribute="invoice__number", optional=True, aliases=[Invoice._meta.verbose_name]
    )
    operator = Column.of(Payment, "operator", aliases=[Invoice._meta.get_field("issuer").verbose_name])

    class Meta:
        model = Payment
        import_id_fields = ("day", "amount", "reference", "bank_id", "invoice", "operator")

    @transaction.atomic
    def import_table(self, table: Table, *, dry_run: bool, decimal_mark: str = "", **options: Any) -> Result:
        lock_all_ledgers()
        table = self._in_order(self._own_columns(table), decimal_mark)
        column = list(self.file_headers).index("reference") if "reference" in self.file_headers else None
        texts = (str(cells[column]) for _, cells in table.rows if column is not None)
        self.batch = PaymentBatch(texts, timezone.localdate())
        return super().import_table(table, dry_run=dry_run, decimal_mark=decimal_mark, **options)

    @transaction.atomic
    def store_values(self, records: Any) -> Result:
        lock_all_ledgers()
        self.batch = PaymentBatch((values.get("reference", "") for values in records), timezone.localdate())
        result = super().store_values(records)
        self._book()
        return result

    def after_import(self, dataset: Any, result: Result, **options: Any) -> None:
        self._book()

    def read_row(self, row: dict[str, Any]) -> Values:
        """An empty invoice, operator or payer is found by matching, and so is no difference from a stored payment."""
        values = super().read_row(row)
        values = {
            name: value for name, value in values.items() if value or name not in ("invoice", "operator", "payer")
        }
        if not (number := values.get("invoice")):
            return values
        invoices = Invoice.objects.filter(status=Invoice.Status.ISSUED, number__in=in_any_case(number))
        match list((invoices.filter(issuer=values["operator"]) if "operator" in values else invoices)[:2]):
            case [invoice]:
                return values | {"invoice": invoice}
            case []:
                raise InvalidInput(Text("There is no issued invoice “{number}”. Check the number.", number=number))
        raise InvalidInput(Text("Several issuers have an invoice “{number}”. Add the column Issuer.", number=number))

    def find_stored(self, values: Values) -> list[Any]:
        given = updated(Payment(), values)
        found = same_entry(given, with_any_id="bank_id" not in values, with_any_text="reference" not in values)
        if given.invoice:
            found = _fitting(found, given.invoice.issuer_id, given.invoice.recipient_id)
        if found or not (twins := same_transaction(given)):
            return found
        # A row that gives a stored id to another payer is not skipped, but refused when it is stored.
        identify(given, self.batch.named_by(given))
        return _fitting(twins, given.operator_id, given.payer_id)[:1]

    def is_unchanged(self, stored: Any, values: Values) -> bool:
        """A row can only say whose a stored payment is, or for which invoice."""
        if any(values.get(name, getattr(stored, name)) != getattr(stored, name) for name in ("day", "reference")):
            warning = Text(
                "The bank's id {id} is booked already, as “{payment}”. The row is left out.",
                id=stored.bank_id,
                payment=str(stored),
            )
            self.warnings.append(warning)
            return True
        if "invoice" in values and stored.allocations.filter(invoice=values["invoice"]).exists():
            return True
        return all(getattr(stored, name) or name not in values for name in ("invoice", "payer"))

    def store(self, record: Any, values: Values) -> Any:
        if record.pk:
            self._warn_if_unassigned(record_payment(record))
        else:
            self.batch.add(record)
        return record

    def _book(self) -> None:
        if not self.invalid_count or self.skip_invalid:
            self.batch.book()
            for payment in self.batch.payments:
                self._warn_if_unassigned(payment)

    def _warn_if_unassigned(self, payment: Payment) -> None:
        if amount := payment.unassigned:
            warning = Text(
                "{payment}: {amount} EUR is not assigned to an invoice.", payment=str(payment), amount=amount
            )
            self.warnings.append(warning)

    def _own_columns(self, table: Table) -> Table:
        """Joins a bank's texts, checks its currency, and drops what else it lists."""
        roles = [self._role_of(header) for header in table.headers]
        texts = [index for index, role in enumerate(roles) if role is Role.TEXT]
        kept = [index for index, role in enumerate(roles) if role is None or index in texts[:1]]
        amounts = [index for index in kept if self.headers.name_of(table.headers[index]) == "amount"]
        rows = []
        for number, cells in table.rows:
            for role, cell in zip(roles, cells, strict=True):
                if role is Role.CURRENCY and str(cell).upper() not in ("", "EUR", "EURO", "€"):
                    reason = Text("The amount is in {currency}. Only EUR can be booked.", currency=shortened(cell))
                    raise InvalidFile.because(reason, number)
            cells = [plain_amount(cell) if index in amounts else cell for index, cell in enumerate(cells)]
            filled = [cells[index] for index in texts if cells[index] not in ("", None)]
            text = filled[0] if len(filled) == 1 else " ".join(dict.fromkeys(map(str, filled)))
            rows.append((number, [text if index in texts else cells[index] for index in kept]))
        headers = [table.headers[index] for index in kept]
        for place, index in enumerate(kept):
            if index in texts and not self.headers.knows(headers[place]):
                headers[place] = "reference"
        return Table(headers, rows, table.separator)

    def _role_of(self, header: str) -> Role | None:
        """None for a column that stays as it is."""
        if name := self.headers.name_of(header):
            return Role.TEXT if name == "reference" else None
        role = role_of(header)
        return None if role in FOR_STATEMENTS else role

    def _in_order(self, table: Table, decimal_mark: str) -> Table:
        """By day, and money in before money out. A bank's notices of 0.00 are left out."""
        self.match_table(table, decimal_mark)
        names = list(self.file_headers)

        def place(cells: list[Any]) -> tuple[date, Decimal]:
            row = dict(zip(names, cells, strict=True))
            try:
                day, amount = (self.fields[name].clean(row, notation=self.notation) for name in ("day", "amount"))
            except Refusal:  # the import names the row
                return date.min, Decimal(-1)
            return day, -amount.compare(0)

        placed = sorted(((place(cells), number, cells) for number, cells in table.rows), key=lambda each: each[0])
        return replace(table, rows=[(number, cells) for (_, sign), number, cells in placed if sign])
