"""How an invoice or letter is paid: the request, the bank details and the QR code."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from io import BytesIO

import segno
from django.utils.translation import gettext as _

from billing.models import Invoice
from billing.models.printed import AnnouncedDebit, PaymentTerms, PrintedParty
from core.i18n import say_euros
from core.models import Party
from core.money import to_cents
from core.text import Text

#: The limits of the European Payments Council's QR code for credit transfers.
LARGEST_QR_AMOUNT = Decimal("999999999.99")
LONGEST_NAME, LONGEST_REFERENCE, MOST_QR_BYTES = 70, 140, 331


@dataclass(frozen=True)
class Transfer:
    holder: str
    iban: str
    bic: str
    amount: Decimal
    reference: str

    def details(self) -> list[tuple[str, str]]:
        pairs = (
            (_("Account holder"), self.holder),
            (_("IBAN"), " ".join(self.iban[start : start + 4] for start in range(0, len(self.iban), 4))),
            (_("BIC"), self.bic),
            (_("Payment reference"), self.reference),
        )
        return [(label, value) for label, value in pairs if value]

    def qr_payload(self) -> bytes | None:
        """None if the code cannot hold the transfer, or a draft has no reference yet."""
        holder, reference = (" ".join(text.split()) for text in (self.holder, self.reference))
        if self.amount > LARGEST_QR_AMOUNT or not 0 < len(reference) <= LONGEST_REFERENCE:
            return None
        version, utf_8, purpose, creditor_reference = "002", "1", "", ""
        account = (self.bic, holder[:LONGEST_NAME], self.iban)
        fields = ("BCD", version, utf_8, "SCT", *account, f"EUR{self.amount}", purpose, creditor_reference, reference)
        payload = "\n".join(fields).encode()
        return payload if len(payload) <= MOST_QR_BYTES else None

    def qr_svg(self) -> bytes | None:
        if not (payload := self.qr_payload()):
            return None
        code = segno.make_qr(payload, error="M", boost_error=False)
        code.save(svg := BytesIO(), kind="svg", light="#fff")
        return svg.getvalue()


def transfer_to(payee: PrintedParty, amount: Decimal, reference: str) -> Transfer | None:
    if amount <= 0 or not payee.iban:
        return None
    iban, bic = ("".join(filter(str.isalnum, code)).upper() for code in (payee.iban, payee.bic))
    return Transfer(payee.name, iban, bic, to_cents(amount), reference)


def invoice_transfer(invoice: Invoice) -> Transfer | None:
    terms = invoice.payment_terms
    if invoice.kind == Invoice.Kind.CANCELLATION or _goes_on_statement(invoice) or terms.debit or terms.plan:
        return None
    return transfer_to(invoice.printed.issuer, amount_asked(invoice), invoice.number)


def amount_settled(invoice: Invoice) -> Decimal:
    """As of the day of issue, like the next two."""
    return invoice.printed.paid + invoice.payment_terms.set_off


def amount_due(invoice: Invoice) -> Decimal:
    """Of this invoice alone."""
    return invoice.gross - amount_settled(invoice)


def amount_asked(invoice: Invoice) -> Decimal:
    """With the arrears that belong to it."""
    return amount_due(invoice) + invoice.payment_terms.arrears


def invoice_request(invoice: Invoice) -> Text:
    request = _request(invoice)
    for remark in reversed(list(_remarks(invoice))):
        request = Text("{remark} {request}", remark=remark, request=request)
    if paid := invoice.printed.paid:
        return Text(
            "{paid} of this is already settled through the cancelled invoice. {request}",
            paid=say_euros(abs(paid)),
            request=request,
        )
    return request


def _remarks(invoice: Invoice) -> Iterator[Text]:
    terms = invoice.payment_terms
    if terms.set_off > 0:
        yield Text("Your credit settles {amount} of it.", amount=say_euros(terms.set_off))
    if terms.set_off < 0:
        yield Text("{amount} is set off against other invoices that are unpaid.", amount=say_euros(-terms.set_off))
    if terms.arrears:
        yield Text(
            "From part payments or other earlier items, {amount} is still open.", amount=say_euros(terms.arrears)
        )


def _request(invoice: Invoice) -> Text:
    due, terms = amount_asked(invoice), invoice.payment_terms
    amount = say_euros(abs(due))
    if original := invoice.cancels:
        return Text(
            "This cancels invoice {number} of {day} in full. Whatever was paid or refunded on it will be set off.",
            number=original.number,
            day=original.issue_date,
        )
    if notice := _account_notice(due, terms):
        return notice
    if due and _goes_on_statement(invoice):
        if due < 0:
            return Text("Your credit of {amount} is set off on the collective statement.", amount=amount)
        if terms.arrears:
            return Text("Please pay what is open with the collective statements that list it.")
        return Text(
            "{amount} is payable with the collective statement. Please do not pay it separately.", amount=amount
        )
    if due > 0 and invoice.due_date is None:
        return Text("{amount} will be due once the invoice is issued.", amount=amount)
    if due > 0 and invoice.due_date and invoice.issue_date and invoice.due_date < invoice.issue_date:
        return Text(
            "Please pay {amount} now. By the ordinance it was due on {day}.", amount=amount, day=invoice.due_date
        )
    return payment_request(due, invoice.due_date)


def _account_notice(due: Decimal, terms: PaymentTerms) -> Text | None:
    """What takes the place of a request to pay."""
    if terms.debit:
        return debit_notice(due, terms.debit)
    if not (plan := terms.plan):
        return _balance_notice(due + terms.elsewhere) if terms.elsewhere else None
    notice = Text("{amount} is paid under your instalment plan {plan}.", amount=say_euros(due), plan=plan.reference)
    if not plan.rise:
        return notice
    further = Text("A further instalment of {amount} is due on {day}.", amount=say_euros(plan.rise), day=plan.due_date)
    return Text("{remark} {request}", remark=notice, request=further)


def _balance_notice(balance: Decimal) -> Text:
    if balance > 0:
        return Text(
            "Nothing is to pay on this invoice. With your other invoices, you still owe {amount}.",
            amount=say_euros(balance),
        )
    if balance < 0:
        return Text("There is nothing to pay. In all, you have a credit of {amount}.", amount=say_euros(-balance))
    return Text("There is nothing to pay.")


def debit_notice(amount: Decimal, debit: AnnouncedDebit) -> Text:
    return Text(
        "We will debit {amount} from your account on {day} or soon after. Please do not transfer it.",
        amount=say_euros(amount),
        day=debit.day,
    )


def debit_details(debit: AnnouncedDebit | None) -> list[tuple[str, str]]:
    """A letter shows just enough of the payer's account to recognise it."""
    if not debit:
        return []
    return [
        (_("Your IBAN"), f"{debit.iban[:4]} … {debit.iban[-4:]}"),
        (_("Mandate reference"), debit.mandate),
        (_("Creditor ID"), debit.creditor_id),
    ]


def payment_request(amount: Decimal, due_date: date | None) -> Text:
    if amount < 0:
        # Translators: in German "Guthaben", never "Gutschrift", which means self-billing in Austrian VAT law.
        return Text("You have a credit of {amount}. There is nothing to pay.", amount=say_euros(-amount))
    if amount == 0:
        return Text("There is nothing to pay.")
    return Text("Please pay {amount} by {day}.", amount=say_euros(amount), day=due_date)


def is_payable(invoice: Invoice) -> bool:
    return amount_asked(invoice) > 0 and invoice.kind != Invoice.Kind.CANCELLATION


def _goes_on_statement(invoice: Invoice) -> bool:
    return invoice.printed.recipient.role == Party.Role.SUPPLIER
