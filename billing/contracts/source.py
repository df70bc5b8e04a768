import logging
from collections.abc import Iterable, Iterator
from datetime import date

from django.db import Error as DatabaseError
from django.db.models import Q

from billing.contracts.due import Due, due_periods
from billing.contracts.facts import series_period
from billing.contracts.invoicing import ContractInvoicer, Shared
from billing.contracts.records import ContractRecord, grouped, load_records
from billing.models import Contract, Run
from billing.runs.sources import Chunk, Held, Prepared, Source
from billing.tax_status import TaxExceptions
from core.models import Installation
from core.periods import DAY, Period
from core.refusals import Refusal
from core.text import Text
from metering.loading import load_profiles
from metering.models import LoadProfile, SeriesMonth
from metering.models.series import Register
from metering.series import StoredSeries
from tariffs.loading import load_book, load_price_lists
from tariffs.models import Operator

logger = logging.getLogger(__name__)


class Fault(Refusal):
    code = "fault"


class ContractSource(Source):
    code = "contract"
    run_kind = Run.Kind.NETWORK_CHARGES

    def subject_ids(self) -> Iterable[int]:
        return Contract.objects.order_by("pk").values_list("pk", flat=True).iterator()

    def prepare(self, chunk: Chunk) -> dict[int, Prepared]:
        records = load_records(chunk)
        shared = _shared(records, until=min(chunk.run.period.end, chunk.today + DAY))
        plans = [(record, *_plan(record, shared.until)) for record in records]
        months = grouped(
            _series_months((record, dues) for record, dues, _ in plans),
            lambda row: (row.metering_point_id, row.register),
        )
        prepared = {}
        for record, dues, shortfall in plans:
            series = {each: StoredSeries(record.commodity, months[record.point.pk, each], each) for each in Register}
            try:
                found = ContractInvoicer(record, series, shared).prepare(dues, shortfall)
            except DatabaseError:
                raise
            except Exception as error:
                found = Prepared(holds=[Held(_fault(record, error), record.contract.customer, record.contract)])
            prepared[record.contract.pk] = found
        return prepared


def _fault(record: ContractRecord, error: Exception) -> Fault:
    """Whatever goes wrong with one contract, the rest of its chunk goes on."""
    logger.exception("Contract %s could not be billed", record.contract.number)
    return Fault(
        Text(
            "The program failed on this contract ({error}). Tell your administrator; the log has the details.",
            error=f"{type(error).__name__}: {error}",
        )
    )


def _plan(record: ContractRecord, until: date) -> tuple[list[Due], Refusal | None]:
    dues: list[Due] = []
    try:
        for due in due_periods(record, until):
            dues.append(due)
    except Refusal as refusal:
        return dues, refusal
    except Exception as error:
        return [], _fault(record, error)
    return dues, None


def _series_months(plans: Iterable[tuple[ContractRecord, list[Due]]]) -> Iterator[SeriesMonth]:
    needed = [
        (record.point.pk, Period.around(periods))
        for record, dues in plans
        if (periods := [series_period(record, due) for due in dues if due.terms.uses_intervals])
    ]
    wanted = Q(pk__in=[])
    for days, entries in grouped(needed, lambda entry: entry[1]).items():
        months = (days.start.replace(day=1), days.last_day)
        wanted |= Q(metering_point__in=[point_id for point_id, _ in entries], month__range=months)
    return iter(SeriesMonth.objects.filter(wanted, is_current=True).order_by())


def _shared(records: list[ContractRecord], *, until: date) -> Shared:
    suppliers = {terms.supplier_id for record in records for _, terms in record.terms.entries if terms.supplier_id}
    return Shared(
        book=load_book(),
        operators=Operator.objects.in_bulk(),
        price_lists=load_price_lists({record.point.operator_id for record in records}),
        profiles=load_profiles(LoadProfile.objects.filter(pk__in={record.point.load_profile_id for record in records})),
        tax_exceptions=TaxExceptions(
            party_ids={record.contract.customer_id for record in records} | suppliers,
            contract_ids=[record.contract.pk for record in records],
        ),
        is_sample=Installation.is_demo(),
        until=until,
    )
