"""One contract's invoices: its due periods in order, with one-off charges on the last of them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from billing.contracts import fee_inputs
from billing.invoices import checks
from billing.invoices.drafts import Bill, Comparison, make_draft
from billing.invoices.rights import Disclosures
from billing.invoices.succession import acting_operator
from billing.invoices.tax_status import TaxExceptions, at_point
from billing.models import BilledCharge, BilledClosing, BilledPartPayment, BilledPeriod, Deduction, HoldLimits, Invoice
from billing.models.claims import Claim
from billing.models.facts import BillingFacts
from billing.rating.charges import OneOff, charge_lines, instalment_day
from billing.rating.devices import Device
from billing.rating.installation import Installation
from billing.rating.levy_caps import as_billed
from billing.rating.lines import Line, Rated
from billing.rating.pricing import add_taxes, rate_supply, settle_year
from billing.rating.provision import AnySupply, provision_lines
from billing.rating.taxes import TaxStatus, vat_of
from billing.runs.sources import Prepared, Refused
from billing.sources.contracts import part_payments, particulars, supplies
from billing.sources.contracts.billing_facts import add_consumption, contract_facts
from billing.sources.contracts.disclosure import Discloser
from billing.sources.contracts.due import Due
from billing.sources.contracts.records import ContractRecord
from billing.sources.contracts.registers import Registers, read_registers
from billing.sources.contracts.replaying import Original
from core.db.bulk import new_row
from core.models import Party
from core.money import ZERO
from core.periods import Period
from core.refusals import Refusal
from core.text import Text
from metering.profiles import Profile
from metering.series import StoredSeries
from metering.vocabulary import Register
from tariffs.book import PriceList, TariffBook
from tariffs.models import Operator
from tariffs.vocabulary import Component

ONE_OFF = (Component.SERVICE, Component.PROVISION, Component.ADMISSION)


@dataclass(frozen=True)
class Shared:
    """What all contracts of a chunk draw on."""

    book: TariffBook
    operators: Mapping[int, Operator]
    price_lists: Mapping[int, PriceList]
    profiles: Mapping[int, Profile]
    tax_exceptions: TaxExceptions
    limits: Mapping[int, HoldLimits]
    is_sample: bool
    #: The first day that is not due yet.
    until: date
    #: The one that part payments are due for.
    month: Period
    #: By operator, the days on which it divides monthly prices by the days of the year.
    prorated_by_year: Mapping[int, Sequence[Period]] = field(default_factory=dict)
    disclosures: Disclosures = field(default_factory=Disclosures)


@dataclass
class PlannedInvoice:
    """What goes on one invoice."""

    kind: Invoice.Kind
    recipient: Party
    period: Period
    rated: Rated = field(default_factory=Rated)
    one_offs: list[Line] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    billed: BilledPeriod | None = None
    previous: BilledPeriod | None = None
    chart: Comparison | None = None
    estimated_share: Fraction = Fraction()
    billing_facts: BillingFacts | None = None


class ContractInvoicer:
    def __init__(
        self,
        record: ContractRecord,
        series: Mapping[Register, StoredSeries],
        shared: Shared,
        original: Original | None = None,
    ) -> None:
        self.original, self.deducted_ids = original, set[int]()
        self.record, self.series, self.shared, self.book = record, series, shared, shared.book
        self.prices = shared.price_lists[record.point.operator_id]
        self.profile = shared.profiles.get(record.point.load_profile_id or 0)
        self.billed = list(record.billed_periods)
        self.billed_provision = sum((capacity for _, capacity in record.provisions), ZERO)
        self.billed_levies = list(record.billed_levies)
        self.prepared = Prepared()
        self.discloser = Discloser(
            record, shared.disclosures, shared.operators, self.book, shared.until, self.profile and self.profile.name
        )

    def prepare(self, dues: Sequence[Due], shortfall: Refusal | None) -> Prepared:
        """`shortfall` is why nothing after `dues` can be billed, if there is such a reason."""
        plans: list[PlannedInvoice] = []
        with self._holding():
            for due in dues:
                plans += self._supply(due)
            if shortfall:
                raise shortfall
        self._add_charges(plans)
        with self._holding():
            for planned in plans:
                self._draft(planned)
        if not self.prepared.holds:
            for month in self.original.part_payment_months if self.original else [self.shared.month]:
                with self._holding():
                    self._part_payment(month)
        return self.prepared

    @contextmanager
    def _holding(self) -> Iterator[None]:
        contract = self.record.contract
        try:
            yield
        except Refusal as refusal:
            self.prepared.holds.append(Refused(refusal, contract.customer, contract))

    def _supply(self, due: Due) -> list[PlannedInvoice]:
        record, period = self.record, due.period
        self.book.require_cover(record.commodity, period)
        registers = Registers() if due.terms.uses_intervals else read_registers(record, period)
        supply = supplies.stored_supply(
            record,
            due,
            registers=registers,
            stored=self.series,
            profile=self.profile,
            billed_provision=self.billed_provision,
            prorated_by_year=self.shared.prorated_by_year.get(record.point.operator_id, ()),
            book=self.book,
        )
        kind = Invoice.Kind.FINAL if period.end == record.contract.period.end else Invoice.Kind.PERIODIC
        planned = PlannedInvoice(kind, record.recipient_on(period.last_day), period)
        if period.end == supply.load_metered_span.end:
            planned.claims.append(BilledClosing(contract=record.contract, day=period.last_day))
        if due.settles_only:
            planned.rated = settle_year(supply, self.book)
            return [planned] if planned.rated.lines else []
        rated = rate_supply(supply, self._meters(), self.prices, self.book)
        rated.lines += self._late_provision(supply)
        self.billed_provision += sum(line.quantity for line in rated.lines if line.component is Component.PROVISION)
        billed = new_row(
            BilledPeriod,
            contract_id=record.contract.id,
            first_day=period.start,
            last_day=period.last_day,
            energy=rated.energy,
            net=ZERO,  # known once the levies are
            capacity=rated.capacity,
            energy_by_time=[[name.de, name.en, str(energy)] for name, energy in rated.energy_by_time.items()],
            outer_reading_ids=registers.outer_reading_ids,
        )
        rated.tables = [registers.table, *rated.tables, particulars.comparison(record, billed, self.billed)]
        planned.rated, planned.billed, planned.chart = rated, billed, particulars.chart(billed, self.billed)
        planned.previous = next((row for row in self.billed if row.period.end == period.start), None)
        planned.estimated_share = registers.estimated_share
        planned.billing_facts = contract_facts(record, period, rated)
        add_consumption(planned.billing_facts, supply, rated, registers, supplies.main_register(due))
        planned.claims.append(billed)
        self.billed.append(billed)
        if supply.series:
            count = record.commodity.intervals_in(period)
            estimated = self.series[supplies.main_register(due)].count_estimated(period)
            planned.notes.append(particulars.interval_note(count, estimated))
            planned.estimated_share = Fraction(estimated, count)
        return [planned]

    def _late_provision(self, supply: AnySupply) -> Iterator[Line]:
        """For an increase that was entered after its first day had been billed."""
        earlier = Period(self.record.contract.billable_period.start, supply.period.start)
        return provision_lines(supply, earlier, self.book)

    def _add_charges(self, plans: list[PlannedInvoice]) -> None:
        """They go on their recipient's last invoice, or back on the one that takes the place of theirs."""
        groups = defaultdict(list)
        for recipient, line, claim in self._due_charges():
            earlier = self.original.charges[claim.charge_id, claim.instalment] if self.original else None
            groups[recipient.pk, earlier].append((recipient, line, claim))
        for (recipient_id, earlier), charges in groups.items():
            recipients, lines, claims = zip(*charges, strict=True)
            fitting = [each for each in plans if each.recipient.pk == recipient_id]
            if earlier:
                fitting = [
                    each
                    for each in fitting
                    if Invoice.Kind.ONE_OFF not in (earlier.kind, each.kind) and each.period & earlier.period
                ]
            planned = fitting[-1] if fitting else None
            if planned is None:
                if not any(line.amount for line in lines):
                    continue  # what is free waits for an invoice that has something to pay
                planned = PlannedInvoice(
                    Invoice.Kind.ONE_OFF, recipients[0], Period.around(line.period for line in lines)
                )
                plans.append(planned)
            planned.one_offs += lines
            planned.claims += claims

    @cached_property
    def _one_offs(self) -> dict[int, OneOff]:
        return fee_inputs.one_offs(self.record.charges, self.record.commodity, self.book)

    @cached_property
    def _installation(self) -> Installation:
        return Installation.of(self.record.point.level, self._meters(), self.record.terms)

    def _meters(self) -> list[list[Device]]:
        record = self.record
        return [fee_inputs.devices(each.meter, each.equipment, record.commodity, self.book) for each in record.meters]

    def _due_charges(self) -> Iterator[tuple[Party, Line, BilledCharge]]:
        record = self.record
        for charge in record.charges:
            due = [
                number
                for number in range(1, charge.instalments + 1)
                if instalment_day(charge.day, number) < self.shared.until
                and (charge.pk, number) not in record.billed_instalments
                and (not self.original or (charge.pk, number) in self.original.charges)
            ]
            if not due:
                continue
            with self._holding():
                one_off = self._one_offs[charge.pk]
                self._installation.check_work(one_off.item, charge.day, self.book)
                lines = charge_lines(one_off, [*self._one_offs.values()], self.prices, self.book)
                for number in due:
                    claim = BilledCharge(charge=charge, instalment=number)
                    yield record.recipient_on(charge.day), lines[number - 1], claim

    def _part_payment(self, month: Period) -> None:
        record, billed = self.record, self.billed
        if self.original:  # a run's draft has settled no month yet, and is drafted anew to deduct the replacement
            billed = [row for row in billed if row.pk is None or row in record.issued_periods]
        if line := part_payments.part_payment_line(record, month, self.discloser.basis(month.last_day, billed)):
            planned = PlannedInvoice(
                Invoice.Kind.PART_PAYMENT, record.recipient_on(month.last_day), month, Rated([line])
            )
            treatment = vat_of(line, self._tax_status(planned), self.book).treatment
            claim = BilledPartPayment(
                contract=record.contract, month=month.start, net=line.amount, vat_treatment=treatment
            )
            planned.claims.append(claim)
            self._draft(planned)
            # The next month's tells of a rise only if it is above this one.
            self.record = replace(record, part_payments=[*record.part_payments, claim])
            self.discloser = replace(self.discloser, record=self.record)

    def _to_deduct(self, planned: PlannedInvoice) -> list[BilledPartPayment]:
        """Those of the months that the invoice completes. The payer's last invoice takes all that are left."""
        if not planned.billed:
            return []
        end, record = planned.period.end, self.record
        is_last = end not in record.contract.period or record.recipient_on(end).pk != planned.recipient.pk
        rows = [
            row
            for row in record.part_payments
            if row.pk not in record.deducted_ids and row.pk not in self.deducted_ids
            if row.recipient_id == planned.recipient.pk  # type: ignore[attr-defined]
            if is_last or Period.month_of(row.month).end <= end
            if not self.original or self.original.anew or row.pk in self.original.part_payment_ids
        ]
        self.deducted_ids.update(row.pk for row in rows)
        return rows

    def _issuer(self, planned: PlannedInvoice) -> Operator:
        return acting_operator(self.shared.operators, self.record.point.operator_id, planned.period.last_day)

    def _tax_status(self, planned: PlannedInvoice) -> TaxStatus:
        contract, point, issuer = self.record.contract, self.record.point, self._issuer(planned)
        status = self.shared.tax_exceptions.status(
            planned.recipient.pk, contract.customer_id, issuer=issuer, contract_id=contract.pk
        )
        return replace(
            at_point(status, point, operator=self.shared.operators[point.operator_id], terms=self.record.terms.entries),
            billed_levies=[levy for last_day, levy in self.billed_levies if last_day < planned.period.last_day],
        )

    def _hold_reasons(self, planned: PlannedInvoice, net: Decimal, limits: HoldLimits) -> Iterator[Text]:
        yield from checks.check_lowest_net(net, limits)
        charges = [
            claim.charge for claim in planned.claims if isinstance(claim, BilledCharge) and claim.instalment == 1
        ]
        yield from checks.check_charge_days(charges, self.record.contract)
        if planned.billed:
            yield from checks.check_change(planned.billed, planned.previous, self.profile, limits)
            yield from checks.check_estimated_share(planned.estimated_share, limits)

    def _draft(self, planned: PlannedInvoice) -> None:
        record, issuer = self.record, self._issuer(planned)
        if not issuer.bills_here:
            notice = Text(
                "{operator} does not issue its invoices here, so its contracts are left out.", operator=issuer.name
            )
            self.prepared.notices.append(notice)
            return
        status = self._tax_status(planned)
        priced = add_taxes(
            planned.rated, commodity=record.commodity, one_offs=planned.one_offs, status=status, book=self.book
        )
        if status.caps:
            levies = (line for line in priced.lines if line.component is Component.LEVY)
            self.billed_levies += [(planned.period.last_day, as_billed(line)) for line in levies]
        if planned.billed:
            planned.billed.net = sum((line.amount for line in priced.lines if line.component not in ONE_OFF), ZERO)
        found, tables = (
            list(self._hold_reasons(planned, priced.net, self.shared.limits[issuer.pk])),
            planned.rated.tables,
        )
        if deducted := self._to_deduct(planned):
            priced = priced.plus(map(part_payments.deduction_line, deducted), status, self.book)
            tables = [*tables, part_payments.deduction_table(deducted, self.book)]
        bill = Bill(
            kind=planned.kind,
            issuer=issuer,
            recipient=planned.recipient,
            contract=record.contract,
            subject=particulars.SUBJECTS[record.commodity],
            period=planned.period,
            priced=priced,
            claims=[*planned.claims, *(Deduction(part_payment=row) for row in deducted)],
            billing_facts=planned.billing_facts or contract_facts(record, planned.period, planned.rated),
            facts=particulars.supply_facts(record, planned.period, planned.recipient),
            tables=tables,
            notes=[*planned.notes, *priced.notices, *priced.exemptions],
            chart=planned.chart,
            hold_reasons=found,
        )
        bill = self.discloser.complete(bill, self.billed)
        self.prepared.drafts.append(make_draft(bill, is_sample=self.shared.is_sample))
        self.prepared.notices += [*priced.notices, *priced.doubts, *self.discloser.notices(bill)]
