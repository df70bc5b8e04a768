"""What a correction would do, subject by subject. It stores nothing."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db.models import Q, QuerySet

from billing.invoices.drafts import Draft
from billing.models import BilledCharge, Correction, Deduction, Invoice, InvoiceLine
from billing.models.invoices import STANDING
from billing.runs.replay import Replayed, replay
from billing.runs.sources import SOURCES
from core.grouping import grouped
from core.money import ZERO
from core.refusals import Refusal
from core.text import Text

Manner = Correction.Manner


@dataclass(frozen=True)
class Plan:
    chosen: list[Invoice]
    cancelled: list[Invoice]
    drafts: list[Draft] = field(default_factory=list)
    refusal: Refusal | None = None

    @property
    def subject_id(self) -> int:
        return self.chosen[0].subject_id

    @property
    def fingerprint(self) -> str:
        parts = [*(str(each.pk) for each in self.cancelled), *(draft.invoice.fingerprint for draft in self.drafts)]
        return hashlib.sha256(" ".join(parts).encode()).hexdigest()

    def replaced_by(self, draft: Draft) -> list[Invoice]:
        """The cancelled invoices whose place the draft takes."""
        new = draft.invoice
        found = [old for old in self.cancelled if old.period & new.period and _is_part(old) == _is_part(new)]
        if new.kind != Invoice.Kind.SETTLEMENT:
            return found
        # An operator's month holds its payments with many others, and none may learn of another's invoice.
        kind, parties = draft.lines[0].code, {new.issuer_id, new.recipient_id}
        found = [old for old in found if old.billing_facts["commodity"] == new.billing_facts["commodity"]]
        found = [old for old in found if any(line.code == kind for line in old.lines.all())]
        same_parties = [old for old in found if {old.issuer_id, old.recipient_id} == parties]
        return same_parties or [old for old in found if old.billing_facts["area"] == new.billing_facts["area"]]

    def sign(self, draft: Draft) -> int:
        """It is -1 for a draft that sends the money the other way than the invoice that it replaces."""
        reverse = (draft.invoice.recipient_id, draft.invoice.issuer_id)
        return -1 if any((old.issuer_id, old.recipient_id) == reverse for old in self.replaced_by(draft)) else 1

    @property
    def new_net(self) -> Decimal:
        return sum((draft.invoice.net * self.sign(draft) for draft in self.drafts), ZERO)

    def differences(self) -> list[list[str]]:
        """By period and component: the old and the new amount."""
        sums: dict[tuple[str, str, str], list[Decimal]] = defaultdict(lambda: [ZERO, ZERO])
        bills: list[tuple[int, int, Invoice, Iterable[InvoiceLine]]] = [
            *((0, 1, invoice, invoice.lines.all()) for invoice in self.cancelled),
            *((1, self.sign(draft), draft.invoice, draft.lines) for draft in self.drafts),
        ]
        for side, sign, invoice, lines in bills:
            for line in lines:
                sums[str(invoice.first_day), str(invoice.last_day), line.component][side] += line.amount * sign
        return [[*key, str(before), str(after)] for key, (before, after) in sorted(sums.items()) if before != after]


def chosen_invoices(correction: Correction) -> QuerySet[Invoice]:
    """Bookings take up a new version in their next run. So do instalments, until December has closed their year."""
    if not (version := correction.version):
        return correction.invoices.filter(STANDING)
    commodity = version.ordinance.commodity
    of_contracts = Q(
        contract__metering_point__commodity=commodity, first_day__lte=version.last_day, last_day__gte=version.first_day
    )
    year_ends = [date(year, 12, 31) for year in range(version.first_day.year, version.last_day.year + 1)]
    closing = Q(kind=Invoice.Kind.SETTLEMENT, last_day__in=year_ends, billing_facts__commodity=commodity)
    return Invoice.objects.filter(STANDING, of_contracts | closing).exclude(kind=Invoice.Kind.PART_PAYMENT)


def make_plans(correction: Correction, source: str, ids: tuple[int, int]) -> Iterator[Plan]:
    """One for each subject in the range that has a chosen invoice."""
    found = chosen_invoices(correction).filter(source=source, subject_id__range=ids).order_by("first_day", "pk")
    chosen = grouped(found, lambda invoice: invoice.subject_id)
    if correction.manner == Manner.CANCEL_ONLY:
        yield from (Plan(own, own, refusal=_still_deducted(own)) for own in chosen.values())
        return
    kept = set(_settled_part_payments(found)) if correction.manner == Manner.WHERE_DIFFERENT else set()
    yield from (Plan(own, []) for own in chosen.values() if kept.issuperset(own))
    standing = Invoice.objects.filter(STANDING, source=source, subject_id__in=chosen).order_by("first_day", "pk")
    corrected = [invoice for invoice in found if invoice not in kept]
    # A deduction goes with its part payment, so the invoice that has it must be worked out again too.
    corrected += standing.filter(pk__in=_deductions(filter(_is_part, corrected)).values("invoice"))
    by_subject = grouped(corrected, lambda invoice: invoice.subject_id)
    affected = [
        invoice
        for invoice in standing
        if any(
            invoice == each or SOURCES[source].builds_on(invoice, each)
            for each in by_subject.get(invoice.subject_id, ())
        )
    ]
    for subject, results in grouped(replay(affected, anew=True), lambda each: each.invoices[0].subject_id).items():
        yield _plan(chosen[subject], results, replace_chosen=correction.manner == Manner.ALWAYS)


def _plan(chosen: list[Invoice], results: Sequence[Replayed], *, replace_chosen: bool) -> Plan:
    if refusals := [refusal for result in results for refusal in result.refusals]:
        return Plan(chosen, [], refusal=refusals[0])
    invoices = [invoice for result in results for invoice in result.invoices]
    drafts = [draft for result in results for draft in result.drafts]
    if refusal := _charged_after_end(invoices, drafts):
        return Plan(chosen, [], refusal=refusal)
    forced = [each for each in invoices if replace_chosen and each in chosen]
    changed, new = Replayed([each for each in invoices if each not in forced], drafts, []).unmatched()
    return Plan(chosen, [each for each in invoices if each in forced or each in changed], new)


def _charged_after_end(invoices: Sequence[Invoice], drafts: Sequence[Draft]) -> Refusal | None:
    """A correction has no step at which a clerk could release such a charge, so a run must bill it."""
    released = BilledCharge.objects.filter(invoice__in=[each for each in invoices if each.release_reason])
    for charge in (claim.charge for draft in drafts for claim in draft.claims if isinstance(claim, BilledCharge)):
        if charge.is_after_end_of(charge.contract) and not released.filter(charge=charge).exists():
            reason = Text(
                "“{item}” is dated {day}, after the contract ended on {last_day}. Only cancel the invoice, and then"
                " correct the charge or release it in the next run.",
                item=charge.item.name,
                day=charge.day,
                last_day=charge.contract.last_day,
            )
            return Refusal(reason)
    return None


def _is_part(invoice: Invoice) -> bool:
    return invoice.kind == Invoice.Kind.PART_PAYMENT


def _deductions(part_payments: Iterable[Invoice]) -> QuerySet[Deduction]:
    issued = Deduction.objects.filter(invoice__status=Invoice.Status.ISSUED)
    return issued.filter(part_payment__invoice__in=list(part_payments))


def _settled_part_payments(invoices: QuerySet[Invoice]) -> Iterator[Invoice]:
    """A deducted one is no longer due, so replay has no draft to compare. Only its recipient can still be wrong."""
    deducted = invoices.filter(pk__in=_deductions(filter(_is_part, invoices)).values("part_payment__invoice"))
    for invoice in deducted.select_related("contract__customer").prefetch_related("contract__terms__supplier"):
        contract = invoice.contract
        assert contract
        day = min(invoice.last_day, contract.period.last_day)  # a month after the end belongs to the last payer
        terms = next((each for each in contract.terms.all() if day in each.period), None)
        if contract.recipient_under(terms).pk == invoice.recipient_id:
            yield invoice


def _still_deducted(invoices: Sequence[Invoice]) -> Refusal | None:
    if number := _deductions(invoices).exclude(invoice__in=invoices).values_list("invoice__number", flat=True).first():
        return Refusal(Text("Invoice {number} deducts this part payment. Correct both together.", number=number))
    return None
