"""An issued invoice as a Cross Industry Invoice in Factur-X's profile EN 16931, with the signs that the PDF shows."""

from collections.abc import Iterator, Sequence
from datetime import date

from billing.documents.content import notes_of, warnings_of
from billing.documents.editions import speaker_of
from billing.documents.einvoice import Category, Tax, line_particulars, price_of, tax_of, taxes_of
from billing.documents.elements import Element, Namespace, serialised
from billing.documents.payment import (
    Transfer,
    amount_due,
    amount_settled,
    invoice_request,
    invoice_transfer,
    is_payable,
)
from billing.models import Invoice, InvoiceLine
from billing.models.printed import AnnouncedDebit, Printed, PrintedParty
from core.periods import Period

FILE_NAME = "factur-x.xml"
STANDARD = "urn:un:unece:uncefact:data:standard:"
PREFIXES: dict[str | None, str] = {
    "rsm": f"{STANDARD}CrossIndustryInvoice:100",
    "ram": f"{STANDARD}ReusableAggregateBusinessInformationEntity:100",
    "udt": f"{STANDARD}UnqualifiedDataType:100",
    "qdt": f"{STANDARD}QualifiedDataType:100",
}
#: UNTDID 1001.
COMMERCIAL_INVOICE, CORRECTED_INVOICE, PREPAYMENT_INVOICE, INVOICED_OBJECT = "380", "384", "386", "130"
TYPE_CODES: dict[str, str] = {
    Invoice.Kind.CANCELLATION: CORRECTED_INVOICE,
    Invoice.Kind.PART_PAYMENT: PREPAYMENT_INVOICE,
}
#: UNTDID 4461.
SEPA_CREDIT_TRANSFER, SEPA_DIRECT_DEBIT = "58", "59"

rsm, ram, udt, qdt = (Namespace(uri, PREFIXES) for uri in PREFIXES.values())


def applies_to(invoice: Invoice) -> bool:
    """A sample between real companies lacks the issuer's VAT ID, which the standard demands."""
    return invoice.is_issued and bool(invoice.printed.issuer.vat_id)


def factur_x_xml(invoice: Invoice, lines: Sequence[InvoiceLine]) -> bytes:
    """Call it in the invoice's language."""
    printed = invoice.printed
    taxes = taxes_of(printed, en_16931=True)
    guideline = ram("GuidelineSpecifiedDocumentContextParameter", ram.text("ID", "urn:cen.eu:en16931:2017"))
    transaction = rsm(
        "SupplyChainTradeTransaction",
        *(_line(line, tax_of(line, taxes)) for line in lines),
        _agreement(printed, taxes),
        ram(
            "ApplicableHeaderTradeDelivery",
            ram("ActualDeliverySupplyChainEvent", _day("OccurrenceDateTime", invoice.last_day)),
        ),
        _settlement(invoice, taxes),
    )
    context = rsm("ExchangedDocumentContext", guideline)
    return serialised(rsm("CrossIndustryInvoice", context, _document(invoice, printed), transaction))


def _document(invoice: Invoice, printed: Printed) -> Element:
    facts = (f"{label}: {value}" for label, value in printed.facts)
    return rsm(
        "ExchangedDocument",
        ram.text("ID", invoice.number),
        ram.text("TypeCode", TYPE_CODES.get(invoice.kind, COMMERCIAL_INVOICE)),
        _day("IssueDateTime", invoice.issue_date),
        *map(_note, (*warnings_of(invoice), printed.subject, *facts, *notes_of(printed))),
    )


def _line(line: InvoiceLine, tax: Tax) -> Element:
    price = price_of(line)
    return ram(
        "IncludedSupplyChainTradeLineItem",
        ram("AssociatedDocumentLineDocument", ram.text("LineID", line.position), _note(line.working)),
        ram(
            "SpecifiedTradeProduct",
            ram.text("SellerAssignedID", line.component),
            ram.text("Name", line.description),
            ram.text("Description", "\n".join(filter(None, (line.heading, line.legal_basis)))),
            *(
                ram("ApplicableProductCharacteristic", ram.text("Description", label), ram.text("Value", value))
                for label, value in line_particulars(line)
                if value
            ),
        ),
        ram(
            "SpecifiedLineTradeAgreement",
            ram(
                "NetPriceProductTradePrice",
                ram.text("ChargeAmount", price.amount),
                ram.text("BasisQuantity", price.base, unitCode=price.unit),
            ),
        ),
        ram("SpecifiedLineTradeDelivery", ram.text("BilledQuantity", price.quantity, unitCode=price.unit)),
        ram(
            "SpecifiedLineTradeSettlement",
            ram("ApplicableTradeTax", ram.text("TypeCode", "VAT"), *_category(tax)),
            _period(line.period),
            ram("SpecifiedTradeSettlementLineMonetarySummation", ram.text("LineTotalAmount", line.amount)),
        ),
    )


def _agreement(printed: Printed, taxes: Sequence[Tax]) -> Element:
    names_vat_ids = all(tax.category is not Category.OUTSIDE_SCOPE for tax in taxes)  # BR-O-02
    point = ram.text("IssuerAssignedID", printed.metering_point)
    return ram(
        "ApplicableHeaderTradeAgreement",
        ram("SellerTradeParty", *_party(printed.issuer, names_vat_ids)),
        ram("BuyerTradeParty", *_party(printed.recipient, names_vat_ids)),
        None if point is None else ram("AdditionalReferencedDocument", point, ram.text("TypeCode", INVOICED_OBJECT)),
    )


def _party(party: PrintedParty, names_vat_id: bool) -> Iterator[Element | None]:
    yield ram.text("ID", party.code)
    yield ram.text("Name", party.name)
    yield ram.optional(
        "DefinedTradeContact", ram.optional("TelephoneUniversalCommunication", ram.text("CompleteNumber", party.phone))
    )
    yield ram(
        "PostalTradeAddress",
        ram.text("PostcodeCode", party.postcode),
        ram.text("LineOne", party.street),
        ram.text("CityName", party.city),
        ram.text("CountryID", party.country or "AT"),
    )
    yield ram.optional("URIUniversalCommunication", ram.text("URIID", party.email, schemeID="EM"))
    if names_vat_id:
        yield ram.optional("SpecifiedTaxRegistration", ram.text("ID", party.vat_id, schemeID="VA"))


def _settlement(invoice: Invoice, taxes: Sequence[Tax]) -> Element:
    transfer, paid, debit = invoice_transfer(invoice), amount_settled(invoice), invoice.payment_terms.debit
    return ram(
        "ApplicableHeaderTradeSettlement",
        debit and ram.text("CreditorReferenceID", debit.creditor_id),
        transfer and ram.text("PaymentReference", transfer.reference),
        ram.text("InvoiceCurrencyCode", "EUR"),
        transfer and _payment_means(transfer),
        debit and _debit_means(debit),
        *map(_tax, taxes),
        _period(invoice.period),
        ram(
            "SpecifiedTradePaymentTerms",
            ram.text("Description", speaker_of(invoice)(invoice_request(invoice))),
            _day("DueDateDateTime", invoice.due_date) if is_payable(invoice) else None,
            debit and ram.text("DirectDebitMandateID", debit.mandate),
        ),
        ram(
            "SpecifiedTradeSettlementHeaderMonetarySummation",
            ram.text("LineTotalAmount", invoice.net),
            ram.text("TaxBasisTotalAmount", invoice.net),
            ram.text("TaxTotalAmount", invoice.vat, currencyID="EUR"),
            ram.text("GrandTotalAmount", invoice.gross),
            ram.text("TotalPrepaidAmount", paid) if paid else None,
            ram.text("DuePayableAmount", amount_due(invoice)),
        ),
        invoice.cancels and _reference(invoice.cancels),
    )


def _payment_means(transfer: Transfer) -> Element:
    return ram(
        "SpecifiedTradeSettlementPaymentMeans",
        ram.text("TypeCode", SEPA_CREDIT_TRANSFER),
        ram(
            "PayeePartyCreditorFinancialAccount",
            ram.text("IBANID", transfer.iban),
            ram.text("AccountName", transfer.holder),
        ),
        ram.optional("PayeeSpecifiedCreditorFinancialInstitution", ram.text("BICID", transfer.bic)),
    )


def _debit_means(debit: AnnouncedDebit) -> Element:
    return ram(
        "SpecifiedTradeSettlementPaymentMeans",
        ram.text("TypeCode", SEPA_DIRECT_DEBIT),
        ram("PayerPartyDebtorFinancialAccount", ram.text("IBANID", debit.iban)),
    )


def _tax(tax: Tax) -> Element:
    return ram(
        "ApplicableTradeTax",
        ram.text("CalculatedAmount", tax.amount),
        ram.text("TypeCode", "VAT"),
        None if tax.category is Category.STANDARD else ram.text("ExemptionReason", tax.reason),
        ram.text("BasisAmount", tax.net),
        *_category(tax),
    )


def _category(tax: Tax) -> Iterator[Element | None]:
    yield ram.text("CategoryCode", tax.category)
    if tax.category is not Category.OUTSIDE_SCOPE:
        yield ram.text("RateApplicablePercent", tax.percent)


def _reference(original: Invoice) -> Element:
    return ram(
        "InvoiceReferencedDocument",
        ram.text("IssuerAssignedID", original.number),
        _day("FormattedIssueDateTime", original.issue_date, qdt),
    )


def _note(text: str) -> Element | None:
    return ram.optional("IncludedNote", ram.text("Content", text))


def _period(period: Period) -> Element:
    return ram("BillingSpecifiedPeriod", _day("StartDateTime", period.start), _day("EndDateTime", period.last_day))


def _day(name: str, day: date | None, types: Namespace = udt) -> Element:
    return ram(name, types.text("DateTimeString", f"{day:%Y%m%d}", format="102"))
