"""Proves that the issued invoices are complete, add up, and follow from what is stored, and that the ledger holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from math import prod

from django.conf import settings
from django.db.models import F, QuerySet, prefetch_related_objects

from billing.corrections.differences import Difference, by_component, find_differences, sums
from billing.documents import DamagedDocument
from billing.documents.archive import ARCHIVES
from billing.invoices.flags import Cause
from billing.models import Invoice, InvoiceFlag, NumberSeries, Posting
from billing.rating.lines import percent_of
from billing.receivables.ledger.proving import find_flaws
from core.grouping import grouped
from core.money import to_cents
from core.text import Text
from tariffs.models import Operator

#: An invoice is rated again with these inputs as they were, so a later change to them makes no difference.
AS_AT_ISSUE = (Cause.METER_DATA, Cause.ESTIMATE, Cause.TARIFF)


@dataclass(frozen=True)
class Finding:
    #: `numbers`, `sums`, `document`, `rating` or `ledger`.
    check: str
    issuer: str
    #: Empty for a series as a whole.
    number: str
    problem: Text
    #: A clerk has seen that its inputs changed, and has given a reason to leave it.
    is_accepted: bool = False
    #: A release has corrected a rule, and that accounts for the whole difference.
    is_explained: bool = False

    @property
    def is_fault(self) -> bool:
        return not (self.is_accepted or self.is_explained)


def verify(invoices: QuerySet[Invoice], all_series: QuerySet[NumberSeries]) -> Iterator[Finding]:
    for series in all_series.select_related("issuer"):
        yield from _check_numbers(series)
    for chunk in _chunks(invoices.filter(status=Invoice.Status.ISSUED).order_by("issued_at", "pk")):
        prefetch_related_objects(chunk, "lines", "posting", "cancellation", "cancels__lines")
        yield from (_finding("sums", invoice, problem) for invoice in chunk for problem in _wrong_sums(invoice))
        yield from _check_documents(chunk)
        yield from _check_rating([each for each in chunk if not (each.cancels_id or each.is_cancelled)])
    codes = dict(Operator.objects.values_list("pk", "code"))
    yield from (Finding("ledger", codes.get(key, ""), name, problem) for key, name, problem in find_flaws())


def _chunks(invoices: QuerySet[Invoice]) -> Iterator[list[Invoice]]:
    ids = iter(list(invoices.values_list("pk", flat=True)))
    while some := list(islice(ids, settings.JOB_CHUNK_SIZE)):
        yield list(Invoice.objects.filter(pk__in=some).order_by("pk"))


def _finding(check: str, invoice: Invoice, problem: Text) -> Finding:
    return Finding(check, invoice.printed_data["issuer"]["code"], invoice.number, problem)


def _check_numbers(series: NumberSeries) -> Iterator[Finding]:
    used = Invoice.objects.filter(issuer=series.issuer, number_year=series.year).order_by("sequence")
    expected = series.first_number
    # Invoices that are issued while this runs are past the number read before.
    for sequence, number in used.filter(sequence__lt=series.next_number).values_list("sequence", "number").iterator():
        assert sequence is not None
        if sequence != expected:
            yield _gap(series, expected, sequence - 1)
        if number != series.spell(sequence):
            problem = Text("Its place in the series makes it {number}.", number=series.spell(sequence))
            yield Finding("numbers", series.issuer.code, number, problem)
        expected = sequence + 1
    if expected < series.next_number:
        yield _gap(series, expected, series.next_number - 1)
    highest = used.values_list("sequence", flat=True).last() or 0
    series.refresh_from_db(fields=["last_number"])
    if highest >= series.next_number:
        yield Finding("numbers", series.issuer.code, series.spell(highest), Text("The series has not counted it."))


def _gap(series: NumberSeries, first: int, last: int) -> Finding:
    problem = Text(
        "The numbers from {first} to {last} are missing.", first=series.spell(first), last=series.spell(last)
    )
    return Finding("numbers", series.issuer.code, "", problem)


def _share(text: str) -> Fraction:
    """`17/31 + 5` or `20/30 × 1/12`."""
    return prod(
        (sum(map(Fraction, factor.split(" + ")), Fraction()) for factor in text.split(" × ")), start=Fraction(1)
    )


def _wrong_sums(invoice: Invoice) -> Iterator[Text]:
    lines, rates = invoice.lines.all(), invoice.printed.vat
    for line in lines:
        if line.amount != to_cents(Fraction(line.quantity) * Fraction(line.rate) * _share(line.time_share)):
            yield Text("Line {position} is not its quantity × rate × time share.", position=line.position)
    by_lines = sums((line.vat_percent, line.amount) for line in lines)
    if sum(by_lines.values()) != invoice.net or by_lines != sums((rate.percent, rate.net) for rate in rates):
        yield Text("Its lines do not add up to its net amounts.")
    taxes = [to_cents(percent_of(rate.percent, rate.net)) for rate in rates]
    if (
        taxes != [rate.amount for rate in rates]
        or sum(taxes) != invoice.vat
        or invoice.net + invoice.vat != invoice.gross
    ):
        yield Text("Its VAT or gross amount is wrong.")
    if not _is_booked(invoice):
        yield Text("Its open amount does not follow from its payments.")
    if invoice.cancels and by_component([*lines, *invoice.cancels.lines.all()]):
        yield Text("It does not mirror invoice {number}.", number=invoice.cancels.number)


def _is_booked(invoice: Invoice) -> bool:
    """What seems to differ is read again in one query, since a payment may have been booked in between."""
    same = {"operator": "issuer", "payer": "recipient", "amount": "gross", "open_amount": "open_amount"}
    posting = getattr(invoice, "posting", None)
    if posting and all(posting.serializable_value(a) == invoice.serializable_value(b) for a, b in same.items()):
        return True
    return Posting.objects.filter(invoice=invoice, **{a: F(f"invoice__{b}") for a, b in same.items()}).exists()


def _check_documents(invoices: Sequence[Invoice]) -> Iterator[Finding]:
    by_id = {invoice.pk: invoice for invoice in invoices}
    for archive in ARCHIVES:
        for record in archive.model.objects.filter(invoice__in=invoices).order_by("invoice_id"):
            invoice = by_id[record.invoice_id]
            try:
                archive.read(record, invoice.number)
            except DamagedDocument as damage:
                yield _finding("document", invoice, damage.reason)


def _check_rating(invoices: Sequence[Invoice]) -> Iterator[Finding]:
    differences = list(find_differences(invoices))
    found = InvoiceFlag.objects.filter(invoice__in=[each.invoice for each in differences])
    flags = grouped(found, lambda flag: flag.invoice_id)
    yield from (_judged(each, flags.get(each.invoice.pk, [])) for each in differences)


def _judged(difference: Difference, flags: Sequence[InvoiceFlag]) -> Finding:
    """A corrected rule's flag excuses just the difference that it was raised for, even once it is accepted."""
    others = [flag for flag in flags if flag.cause != Cause.RULE]
    is_accepted = bool(others) and all(flag.reason for flag in others)
    # A refusal looks the same whatever else has changed, so there the other flags must tell.
    hides_more = bool(difference.refusals) and any(not (each.closed_at or each.cause in AS_AT_ISSUE) for each in others)
    own = next((flag for flag in flags if flag.explained and flag.explained == difference.digest), None)
    finding = _finding("rating", difference.invoice, difference.problem)
    if own and not hides_more:
        return replace(finding, is_accepted=bool(own.reason), is_explained=True)
    return replace(finding, is_accepted=is_accepted)
