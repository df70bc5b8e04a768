"""Proves that the issued invoices are complete, add up, and follow from what is stored."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from math import prod

from django.conf import settings
from django.db.models import Q, QuerySet, prefetch_related_objects

from billing.documents import DamagedDocument
from billing.documents.archive import ARCHIVES
from billing.models import Invoice, InvoiceLine, NumberSeries
from billing.models.invoices import STANDING
from billing.rating.lines import percent_of
from billing.runs.replay import Replayed, replay
from billing.runs.sources import SOURCES
from core.grouping import grouped
from core.money import ZERO, to_cents
from core.text import Text


@dataclass(frozen=True)
class Finding:
    #: `numbers`, `sums`, `document` or `rating`.
    check: str
    issuer: str
    #: Empty for a series as a whole.
    number: str
    problem: Text
    #: A clerk has seen that its inputs changed, and has given a reason to leave it.
    is_accepted: bool = False


def verify(invoices: QuerySet[Invoice], all_series: QuerySet[NumberSeries]) -> Iterator[Finding]:
    for series in all_series.select_related("issuer"):
        yield from _check_numbers(series)
    for chunk in _chunks(invoices.filter(status=Invoice.Status.ISSUED).order_by("issued_at", "pk")):
        prefetch_related_objects(chunk, "lines", "allocations", "cancellation", "cancels__lines")
        yield from (_finding("sums", invoice, problem) for invoice in chunk for problem in _wrong_sums(invoice))
        yield from _check_documents(chunk)
        yield from _check_rating([each for each in chunk if not (each.cancels_id or each.is_cancelled)])


def _chunks(invoices: QuerySet[Invoice]) -> Iterator[list[Invoice]]:
    ids = iter(list(invoices.values_list("pk", flat=True)))
    while some := list(islice(ids, settings.JOB_CHUNK_SIZE)):
        yield list(Invoice.objects.filter(pk__in=some).order_by("pk"))


def _finding(check: str, invoice: Invoice, problem: Text, *, is_accepted: bool = False) -> Finding:
    return Finding(check, invoice.printed_data["issuer"]["code"], invoice.number, problem, is_accepted)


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
    by_lines = _sums((line.vat_percent, line.amount) for line in lines)
    if sum(by_lines.values()) != invoice.net or by_lines != _sums((rate.percent, rate.net) for rate in rates):
        yield Text("Its lines do not add up to its net amounts.")
    taxes = [to_cents(percent_of(rate.percent, rate.net)) for rate in rates]
    if (
        taxes != [rate.amount for rate in rates]
        or sum(taxes) != invoice.vat
        or invoice.net + invoice.vat != invoice.gross
    ):
        yield Text("Its VAT or gross amount is wrong.")
    owed = ZERO if invoice.cancels_id or invoice.is_cancelled else invoice.gross
    if owed - sum(row.amount for row in invoice.allocations.all()) != invoice.open_amount:
        yield Text("Its open amount does not follow from its payments.")
    if invoice.cancels and _by_component([*lines, *invoice.cancels.lines.all()]):
        yield Text("It does not mirror invoice {number}.", number=invoice.cancels.number)


def _sums(amounts: Iterable[tuple[object, Decimal]]) -> dict[object, Decimal]:
    sums = {
        key: sum((amount for _, amount in own), ZERO) for key, own in grouped(amounts, lambda each: each[0]).items()
    }
    return {key: amount for key, amount in sums.items() if amount}


def _by_component(lines: Iterable[InvoiceLine]) -> dict[object, Decimal]:
    return _sums(((line.component, line.vat_percent), line.amount) for line in lines)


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
    priced = [each for each in invoices if each.kind != Invoice.Kind.PART_PAYMENT]
    whole = [each for each in priced if not SOURCES[each.source].bills_differences]
    for issued_at, own in grouped(whole, lambda invoice: invoice.issued_at).items():
        for result in replay(own, as_of=issued_at):
            yield from (_differs(invoice, result) for invoice in result.unmatched()[0])
    for invoice in (each for each in priced if SOURCES[each.source].bills_differences):
        same = Q(
            source=invoice.source, subject_id=invoice.subject_id, issuer=invoice.issuer_id, last_day=invoice.last_day
        )
        month = list(Invoice.objects.filter(STANDING, same).order_by("pk"))
        if invoice == month[-1]:
            (result,) = replay(month, as_of=invoice.issued_at)
            billed = _by_component(line for each in month for line in each.lines.all())
            if billed != _by_component(line for draft in result.drafts for line in draft.lines):
                yield _differs(invoice, result)


def _differs(invoice: Invoice, result: Replayed) -> Finding:
    if result.refusals:
        problem = Text("It cannot be worked out again: {why}", why=result.refusals[0].reason)
    else:
        again = [draft.invoice.net for draft in result.drafts if draft.invoice.period & invoice.period]
        problem = Text(
            "It was issued with {old} EUR net, and now comes out differently: {new}.",
            old=to_cents(invoice.net),
            new=to_cents(sum(again, ZERO)),
        )
    states = Counter(bool(reason) for reason in invoice.flags.values_list("reason", flat=True))
    return _finding("rating", invoice, problem, is_accepted=bool(states[True] and not states[False]))
