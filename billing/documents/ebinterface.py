"""An issued invoice as ebInterface 6.1, the Austrian e-invoice. Amounts have the signs that the PDF shows."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from operator import attrgetter

from django.utils import translation

from billing.documents.content import notes_of, warnings_of
from billing.documents.editions import speaker_of
from billing.documents.einvoice import Tax, line_particulars, price_of, tax_of, taxes_of
from billing.documents.elements import Element, Namespace, serialised
from billing.documents.errors import NotIssued
from billing.documents.payment import (
    LONGEST_NAME,
    amount_due,
    amount_settled,
    invoice_request,
    invoice_transfer,
    is_payable,
)
from billing.models import Invoice, InvoiceLine
from billing.models.printed import Printed, PrintedParty
from core.periods import Period
from core.text import Text
from tariffs.vocabulary import Component

URI = "http://www.ebinterface.at/schema/6p1/"
#: The format's entry for a party that has none.
NO_VAT_ID = "00000000"
LONGEST_REFERENCE = 35

eb = Namespace(URI, {None: URI})


def render_xml(invoice: Invoice) -> bytes:
    if not invoice.is_issued:
        raise NotIssued(Text("A draft has no e-invoice. Issue it first."))
    with translation.override(invoice.language):
        return serialised(_invoice(invoice, invoice.printed, list(invoice.lines.all())))


def _invoice(invoice: Invoice, printed: Printed, lines: Sequence[InvoiceLine]) -> Element:
    taxes, say = taxes_of(printed), speaker_of(invoice)
    return eb(
        "Invoice",
        eb.text("InvoiceNumber", invoice.number),
        eb.text("InvoiceDate", invoice.issue_date),
        invoice.cancels and _cancelled(invoice.cancels),
        eb.text("AdditionalInformation", printed.metering_point, Key="MeteringPoint"),
        *_information(printed.facts),
        _delivery(invoice.period),
        eb("Biller", *_party(printed.issuer)),
        eb(
            "InvoiceRecipient", *_party(printed.recipient), eb.text("BillersInvoiceRecipientID", printed.recipient.code)
        ),
        eb("Details", eb.text("HeaderDescription", printed.subject), *_item_lists(lines, taxes)),
        eb("Tax", *(_tax_item(tax, tax.net, eb.text("TaxAmount", tax.amount)) for tax in taxes)),
        eb.text("TotalGrossAmount", invoice.gross),
        eb.text("PrepaidAmount", settled) if (settled := amount_settled(invoice)) else None,
        eb.text("PayableAmount", amount_due(invoice)),
        eb("PaymentMethod", eb.text("Comment", say(invoice_request(invoice))), _payment_method(invoice)),
        eb("PaymentConditions", eb.text("DueDate", invoice.due_date)) if is_payable(invoice) else None,
        eb.text("Comment", "\n".join([*warnings_of(invoice), *notes_of(printed)])),
        GeneratingSystem="Netzentgelt",
        DocumentType=_document_type(invoice, lines),
        InvoiceCurrency="EUR",
        DocumentTitle=say(Invoice.Kind(invoice.kind)),
        Language=invoice.language,
    )


def _document_type(invoice: Invoice, lines: Sequence[InvoiceLine]) -> str:
    if invoice.kind == Invoice.Kind.PART_PAYMENT:
        return "InvoiceForAdvancePayment"
    deducts = not invoice.cancels and any(line.component == Component.PART_PAYMENT for line in lines)
    return "FinalSettlement" if deducts else "Invoice"


def _cancelled(original: Invoice) -> Element:
    return eb(
        "CancelledOriginalDocument",
        eb.text("InvoiceNumber", original.number),
        eb.text("InvoiceDate", original.issue_date),
        eb.text("DocumentType", _document_type(original, list(original.lines.all()))),
    )


def _information(pairs: Sequence[tuple[str, str]]) -> list[Element | None]:
    return [eb.text("AdditionalInformation", value, Key=label) for label, value in pairs]


def _delivery(period: Period) -> Element:
    return eb("Delivery", eb("Period", eb.text("FromDate", period.start), eb.text("ToDate", period.last_day)))


def _party(party: PrintedParty) -> Iterator[Element | None]:
    yield eb.text("VATIdentificationNumber", party.vat_id or NO_VAT_ID)
    yield eb(
        "Address",
        _required("Name", party.name),
        eb.text("Street", party.street),
        _required("Town", party.city),
        _required("ZIP", party.postcode),
        eb.text("Country", party.country or "AT", CountryCode=party.country or "AT"),
        eb.text("Phone", party.phone),
        eb.text("Email", party.email),
    )


def _required(name: str, value: str) -> Element:
    """A sample between real companies has no addresses."""
    element = eb.text(name, value)
    return eb(name) if element is None else element


def _item_lists(lines: Sequence[InvoiceLine], taxes: Sequence[Tax]) -> Iterator[Element]:
    for heading, group in groupby(lines, attrgetter("heading")):
        yield eb("ItemList", eb.text("HeaderDescription", heading), *(_item(line, taxes) for line in group))


def _item(line: InvoiceLine, taxes: Sequence[Tax]) -> Element:
    price = price_of(line)
    return eb(
        "ListLineItem",
        eb.text("PositionNumber", line.position),
        _required("Description", line.description),
        eb.text("Description", line.legal_basis),
        eb.text("Description", line.working),
        eb.text("ArticleNumber", line.component, ArticleNumberType="BillersArticleNumber"),
        eb.text("Quantity", price.quantity, Unit=price.unit),
        eb.text("UnitPrice", price.amount, BaseQuantity=price.base),
        _delivery(line.period),
        *_information(line_particulars(line)),
        _tax_item(tax_of(line, taxes), line.amount),
        eb.text("LineItemAmount", line.amount),
    )


def _tax_item(tax: Tax, net: Decimal, amount: Element | None = None) -> Element:
    return eb(
        "TaxItem",
        eb.text("TaxableAmount", net),
        eb.text("TaxPercent", tax.percent, TaxCategoryCode=tax.category),
        amount,
        eb.text("Comment", tax.reason),
    )


def _payment_method(invoice: Invoice) -> Element:
    if debit := invoice.payment_terms.debit:
        return eb(
            "SEPADirectDebit",
            eb.text("IBAN", debit.iban),
            eb.text("CreditorID", debit.creditor_id),
            eb.text("MandateReference", debit.mandate),
            eb.text("DebitCollectionDate", debit.day),
        )
    if not (transfer := invoice_transfer(invoice)):
        return eb("OtherPayment" if is_payable(invoice) else "NoPayment")
    return eb(
        "UniversalBankTransaction",
        eb(
            "BeneficiaryAccount",
            eb.text("BIC", transfer.bic),
            eb.text("IBAN", transfer.iban),
            eb.text("BankAccountOwner", transfer.holder[:LONGEST_NAME]),
        ),
        eb.text("PaymentReference", transfer.reference) if len(transfer.reference) <= LONGEST_REFERENCE else None,
    )
