"""Turns a month's instalments into invoices, each issued by the operator who receives the money."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal

from billing.invoices.drafts import Bill, MissingDetails, make_draft
from billing.invoices.tax_status import TaxExceptions
from billing.models import Invoice, Run
from billing.models.facts import BillingFacts
from billing.rating.lines import Line, Rated, TimeShare
from billing.rating.pricing import add_taxes
from billing.rating.vocabulary import Unit
from billing.runs.sources import Chunk, Prepared, Refused, Source
from core.models import Installation
from core.periods import Period
from core.refusals import Refusal
from core.text import Month, Text
from settlements.models import BilledInstalment
from settlements.schedule import Instalment, Schedule
from tariffs.book import TariffBook
from tariffs.models import Operator
from tariffs.vocabulary import Component


class SettlementSource(Source):
    code = "settlement"
    run_kind = Run.Kind.SETTLEMENTS
    bills_earlier_months = False

    def subject_ids(self) -> Iterable[int]:
        return Operator.objects.order_by("pk").values_list("pk", flat=True)

    def prepare(self, chunk: Chunk) -> dict[int, Prepared]:
        list(Operator.objects.filter(id__range=chunk.ids).order_by("pk").select_for_update(no_key=True))
        schedule, book = Schedule(chunk.run.month.year, chunk.replay), chunk.load_book()
        is_sample = Installation.is_demo()
        replayed = None
        if chunk.replay:
            replayed = {row.stream for row in BilledInstalment.objects.filter(invoice__in=chunk.replay.by_id)}
        exceptions = TaxExceptions(party_ids=schedule.operators)
        prepared: dict[int, Prepared] = defaultdict(Prepared)
        for instalment in unbilled(schedule, chunk.run.period):
            if replayed is not None and instalment.stream not in replayed:
                continue
            # Not by payee: an amendment or a successor changes that, and the new draft must replace the old one.
            if chunk.first_id <= instalment.stream.first <= chunk.last_id:
                found = prepared[instalment.stream.first]
                try:
                    found.drafts.append(make_draft(_bill(instalment, exceptions, book), is_sample=is_sample))
                except Refusal as refusal:
                    reason = Text(
                        "{kind} to {payee}: {reason}",
                        kind=instalment.stream.kind,
                        payee=instalment.payee.name,
                        reason=refusal.reason,
                    )
                    concerned = refusal.party if isinstance(refusal, MissingDetails) else instalment.payer
                    found.holds.append(Refused(type(refusal)(reason), concerned))
        return prepared

    def notices(self, run: Run) -> Iterator[Text]:
        schedule = Schedule(run.month.year)
        yield from schedule.gaps(run.month)
        earlier = [month for month in schedule.months if month < run.month]
        if behind := tuple(Month(month) for month in earlier if unbilled(schedule, Period.month_of(month))):
            yield Text("Earlier months still have instalments to issue, each in its own run: {months}.", months=behind)


def unbilled(schedule: Schedule, month: Period) -> list[Instalment]:
    return [
        instalment
        for instalment in schedule.instalments(month.start)
        if instalment.payee.bills_here and (instalment.stream, month.start) not in schedule.issued
    ]


def _bill(instalment: Instalment, exceptions: TaxExceptions, book: TariffBook) -> Bill:
    stream, row = instalment.stream, instalment.row
    claim = BilledInstalment(
        commodity=stream.commodity,
        kind=stream.kind,
        first_party_id=stream.first,
        second_party_id=stream.second,
        payment=row,
        month=instalment.month,
        amount=instalment.signed_amount,
    )
    rated, status = Rated(list(_lines(instalment))), exceptions.status(instalment.payer.pk)
    return Bill(
        kind=Invoice.Kind.SETTLEMENT,
        issuer=instalment.payee,
        recipient=instalment.payer,
        subject=Text("{kind} ({commodity})", kind=stream.kind, commodity=stream.commodity),
        period=Period.month_of(instalment.month),
        priced=add_taxes(rated, commodity=stream.commodity, status=status, book=book),
        claims=[claim],
        due_date=instalment.due_date(book),
        billing_facts=BillingFacts(commodity=stream.commodity, area=row.area.code if row.area else None),
        facts=[
            (Text("Instalment"), Text("{number} of 12", number=instalment.month.month)),
            (Text("Network area"), row.area and row.area.name),
            (Text("As legal successor of"), [party.name for party in instalment.succeeded]),
        ],
    )


def _lines(instalment: Instalment) -> Iterator[Line]:
    month = instalment.month
    regular = Line(
        component=Component.SETTLEMENT,
        code=instalment.stream.kind.value,
        description=Text("{kind} {year}", kind=instalment.stream.kind, year=month.year),
        period=Period.month_of(month),
        quantity=Decimal(1),
        unit=Unit.PIECE,
        rate=instalment.annual,
        share=TimeShare.twelfth(),
        legal_basis=instalment.row.legal_basis,
    )
    if regular.amount:
        yield regular
    if difference := instalment.net - regular.amount:
        working = (
            Text("December takes the remainder, so that the twelve instalments add up to the annual amount.")
            if month.month == 12
            else Text("The annual amount was amended. The remaining instalments make up the difference.")
        )
        yield replace(regular, description=Text("Adjustment"), rate=difference, share=TimeShare(), working=working)
