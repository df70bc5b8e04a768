import logging
from collections.abc import Iterable, Iterator
from datetime import date, datetime

from django.db import Error as DatabaseError
from django.db.models import Q

from billing.invoices.checks import load_limits
from billing.invoices.rights import load_disclosures
from billing.invoices.tax_status import TaxExceptions
from billing.models import BilledPeriod, Contract, Invoice, Run
from billing.runs.sources import Chunk, Prepared, Refused, Source
from billing.sources.contracts.due import Due, due_periods, first_due
from billing.sources.contracts.inputs import InputDigests
from billing.sources.contracts.invoicing import ContractInvoicer, Shared
from billing.sources.contracts.records import ContractRecord, load_records
from billing.sources.contracts.replaying import Original, load_originals
from billing.sources.contracts.supplies import series_period
from core.grouping import grouped
from core.models import Installation
from core.periods import Period
from core.refusals import Refusal
from core.text import Text
from metering.loading import load_profiles
from metering.models import LoadProfile, MeteringPoint, SeriesMonth
from metering.municipalities import lacking_municipality
from metering.series import StoredSeries
from metering.vocabulary import Register
from tariffs.loading import load_days_prorated_by_year, load_price_lists
from tariffs.models import Operator

logger = logging.getLogger(__name__)


class Fault(Refusal):
    code = "fault"


class ContractSource(Source):
    code = "contract"
    run_kind = Run.Kind.NETWORK_CHARGES

    def subject_ids(self) -> Iterable[int]:
        return Contract.objects.order_by("pk").values_list("pk", flat=True).iterator()

    def builds_on(self, invoice: Invoice, other: Invoice) -> bool:
        return invoice.last_day >= other.first_day and Invoice.Kind.PART_PAYMENT not in (invoice.kind, other.kind)

    def notices(self, run: Run) -> Iterator[Text]:
        for municipality, points in lacking_municipality(MeteringPoint.objects.all()).items():
            yield Text(
                "Metering points in {name} that do not name this municipality, and are billed without its tax rules:"
                " {count}. Select them in their list, and choose “Fill in the municipality from the city”.",
                name=municipality.name,
                count=points.count(),
            )

    def prepare(self, chunk: Chunk) -> dict[int, Prepared]:
        records = load_records(chunk)
        originals = load_originals(chunk.replay) if chunk.replay else {}
        records = [originals[each.contract.pk].record(each) for each in records] if originals else records
        shared = _shared(records, chunk)
        plans = [(record, *_plan(record, shared.until, originals.get(record.contract.pk))) for record in records]
        months = grouped(
            _series_months(((record, dues) for record, dues, _ in plans), chunk.as_of),
            lambda row: (row.metering_point_id, row.register),
        )
        prepared, digests = {}, InputDigests(shared)
        for record, dues, shortfall in plans:
            key, own = (
                record.contract.pk,
                {each: months[record.point.pk, each] for each in Register if (record.point.pk, each) in months},
            )
            inputs = "" if chunk.replay else digests.of(record, own)
            if inputs and chunk.drafted_from.get(key) == inputs:
                prepared[key] = Prepared(inputs=inputs, is_unchanged=True)
                continue
            series = {each: StoredSeries(record.commodity, own.get(each, ()), each) for each in Register}
            try:
                found = ContractInvoicer(record, series, shared, originals.get(key)).prepare(dues, shortfall)
            except DatabaseError:
                raise
            except Exception as error:
                found = Prepared(holds=[Refused(_fault(record, error), record.contract.customer, record.contract)])
            if found.holds and not isinstance(shortfall, Fault):
                drafted = (
                    claim.period for each in found.drafts for claim in each.claims if type(claim) is BilledPeriod
                )
                found.waiting = first_due(record, shared.until, drafted)
            found.inputs, prepared[key] = inputs, found
        return prepared


def _fault(record: ContractRecord, error: Exception) -> Fault:
    """Whatever goes wrong with one contract, the rest of its chunk goes on."""
    logger.exception("Contract %s could not be billed", record.contract.pk)
    return Fault(
        Text(
            "The program failed on this contract ({error}). Tell your administrator; the log has the details.",
            error=f"{type(error).__name__}: {error}",
        )
    )


def _plan(record: ContractRecord, until: date, original: Original | None) -> tuple[list[Due], Refusal | None]:
    dues: list[Due] = []
    shortfall = None
    try:
        for due in due_periods(record, until):
            dues.append(due)
    except Refusal as refusal:
        shortfall = refusal
    except Exception as error:
        return [], _fault(record, error)
    return original.plan(record, dues, shortfall) if original else (dues, shortfall)


def _series_months(plans: Iterable[tuple[ContractRecord, list[Due]]], as_of: datetime | None) -> Iterator[SeriesMonth]:
    needed = [
        (record.point.pk, Period.around(periods))
        for record, dues in plans
        if (periods := [series_period(record, due) for due in dues if due.terms.uses_intervals])
    ]
    wanted = Q(pk__in=[])
    for days, entries in grouped(needed, lambda entry: entry[1]).items():
        months = (days.start.replace(day=1), days.last_day)
        wanted |= Q(metering_point__in=[point_id for point_id, _ in entries], month__range=months)
    then = Q(Q(replaced_at=None) | Q(replaced_at__gt=as_of), created_at__lte=as_of) if as_of else Q(is_current=True)
    return iter(SeriesMonth.objects.filter(wanted, then).order_by())


def _shared(records: list[ContractRecord], chunk: Chunk) -> Shared:
    suppliers = {terms.supplier_id for record in records for _, terms in record.terms.entries if terms.supplier_id}
    return Shared(
        book=chunk.load_book(),
        operators=Operator.objects.in_bulk(),
        price_lists=load_price_lists({record.point.operator_id for record in records}),
        prorated_by_year=load_days_prorated_by_year(),
        profiles=load_profiles(LoadProfile.objects.filter(pk__in={record.point.load_profile_id for record in records})),
        tax_exceptions=TaxExceptions(
            party_ids={record.contract.customer_id for record in records} | suppliers,
            contract_ids=[record.contract.pk for record in records],
        ),
        is_sample=Installation.is_demo(),
        limits=load_limits(),
        until=chunk.until,
        month=chunk.run.period,
        disclosures=load_disclosures(),
    )
