"""What a contract's invoices that are worked out again have billed, so that their drafts bill just that."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from billing.models import BilledCharge, BilledClosing, BilledPeriod, Deduction, Invoice
from billing.runs.sources import Replay
from billing.sources.contracts.due import Due
from billing.sources.contracts.records import ContractRecord
from core.periods import DAY, Period
from core.refusals import InvalidInput, Refusal
from core.text import Text


@dataclass
class Original:
    anew: bool
    invoices: list[Invoice] = field(default_factory=list)
    periods: list[BilledPeriod] = field(default_factory=list)
    closings: list[BilledClosing] = field(default_factory=list)
    #: The invoice of each charge's instalment.
    charges: dict[tuple[int, int], Invoice] = field(default_factory=dict)
    #: The part payments that the invoices deduct.
    part_payment_ids: set[int] = field(default_factory=set)

    @property
    def part_payment_months(self) -> list[Period]:
        """Those of the invoices that are part payments themselves, in order."""
        days = sorted(invoice.first_day for invoice in self.invoices if invoice.kind == Invoice.Kind.PART_PAYMENT)
        return [Period.month_of(day) for day in days]

    def record(self, record: ContractRecord) -> ContractRecord:
        """What later invoices have billed was not known to these."""
        priced = [invoice for invoice in self.invoices if invoice.kind != Invoice.Kind.PART_PAYMENT]
        first_day = min(invoice.first_day for invoice in priced or self.invoices)
        pinned = (
            record.invoiced_reading_ids if self.anew else {key for row in self.periods for key in row.outer_reading_ids}
        )
        provisions = [(day, capacity) for day, capacity in record.provisions if day < first_day]
        closings = record.billed_closings if self.anew else [*record.billed_closings, *self.closings]
        return replace(record, invoiced_reading_ids=pinned, provisions=provisions, billed_closings=closings)

    def plan(
        self, record: ContractRecord, dues: list[Due], shortfall: Refusal | None
    ) -> tuple[list[Due], Refusal | None]:
        """Narrows down all that is due once these invoices do not count."""
        if not self.anew:
            return self._as_billed(record)
        days = [row.period for row in self.periods] + [Period.day_of(row.day) for row in self.closings]
        own = [due for due in dues if any(due.period & each for each in days)]
        wanted = [row.period & record.contract.billable_period for row in self.periods]
        lacking = [gap for each in wanted for gap in each.without(due.period for due in own)]
        if not lacking:
            return own, None
        return own, shortfall or InvalidInput(
            Text("{days} is not due, so it cannot be billed again yet.", days=lacking[0])
        )

    def _as_billed(self, record: ContractRecord) -> tuple[list[Due], Refusal | None]:
        closed, periods = (
            {row.invoice_id for row in self.closings},
            {row.invoice_id: row.period for row in self.periods},
        )
        dues: list[Due] = []
        for invoice in sorted(self.invoices, key=lambda invoice: (invoice.last_day, invoice.pk)):
            if invoice.pk in periods or invoice.pk in closed:
                days = periods.get(invoice.pk, invoice.period)
                if not (terms := record.terms.on(days.start if invoice.pk in periods else days.end - DAY)):
                    return dues, InvalidInput(Text("The contract no longer has terms for {days}.", days=days))
                dues.append(
                    Due(days, terms, settles_only=invoice.pk not in periods, stays_open=invoice.pk not in closed)
                )
        return dues, None


def load_originals(replay: Replay) -> dict[int, Original]:
    found: dict[int, Original] = defaultdict(lambda: Original(replay.anew))
    for invoice in replay.invoices:
        found[invoice.subject_id].invoices.append(invoice)
    for period in BilledPeriod.objects.filter(invoice__in=replay.by_id):
        found[period.contract_id].periods.append(period)
    for closing in BilledClosing.objects.filter(invoice__in=replay.by_id):
        found[closing.contract_id].closings.append(closing)
    for charge in BilledCharge.objects.filter(invoice__in=replay.by_id):
        invoice = replay.by_id[charge.invoice_id]
        found[invoice.subject_id].charges[charge.charge_id, charge.instalment] = invoice
    for deduction in Deduction.objects.filter(invoice__in=replay.by_id):
        found[replay.by_id[deduction.invoice_id].subject_id].part_payment_ids.add(deduction.part_payment_id)
    return found
