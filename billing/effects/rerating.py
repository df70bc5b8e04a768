"""Prices issued invoices twice, under the published versions and under the draft, so that only the tariff differs."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Max, QuerySet

from billing.models import Invoice, TariffEffect
from billing.models.bilingual import text_fields
from billing.models.invoices import STANDING
from billing.reports.revenue import NOT_REVENUE
from billing.runs.replay import Replayed, replay
from billing.sources.contracts.source import ContractSource
from core import jobs
from core.models import Job, User
from core.periods import DAY, Period, add_months
from core.refusals import Refusal
from core.text import Text
from tariffs.loading import load_book_with
from tariffs.models import TariffVersion
from tariffs.publishing import revision_of


def past_invoices(version: TariffVersion) -> QuerySet[Invoice]:
    return Invoice.objects.filter(
        STANDING, source=ContractSource.code, contract__metering_point__commodity=version.ordinance.commodity
    ).exclude(kind=Invoice.Kind.PART_PAYMENT)


def proposed_days(version: TariffVersion) -> Period | None:
    """The version's own days if they are billed already, or else the last year that is."""
    invoices = past_invoices(version)
    touched = invoices.filter(first_day__lte=version.last_day, last_day__gte=version.first_day)
    if end := touched.aggregate(end=Max("last_day"))["end"]:
        return Period.of(version.first_day, end)
    end = invoices.aggregate(end=Max("last_day"))["end"]
    return Period(add_months(end + DAY, -12), end + DAY) if end else None


def latest_job(version: TariffVersion) -> Job | None:
    return Job.objects.filter(kind=RERATING.code, subject_id=version.pk).first()


@transaction.atomic
def start_rerating(version: TariffVersion, *, first_day: date, last_day: date, user: User | None) -> Job:
    """For the invoices whose period ends on one of these days."""
    if not version.is_draft:
        raise Refusal(Text("{version} is already published.", version=version.name))
    invoices = past_invoices(version).filter(last_day__range=(first_day, last_day))
    contract_ids = invoices.order_by("subject_id").values_list("subject_id", flat=True).distinct()
    if not (steps := list(jobs.id_ranges(contract_ids))):
        raise Refusal(Text("No issued invoice ends within {days}.", days=Period.of(first_day, last_day)))
    earlier = Job.objects.filter(kind=RERATING.code, subject_id=version.pk)
    TariffEffect.objects.filter(job__in=earlier).delete()
    days = [first_day.isoformat(), last_day.isoformat()]
    job = jobs.create_job(RERATING, version.pk, steps, user=user, days=days, revision=revision_of(version))
    jobs.enqueue(job)
    return job


def chosen_days(days: list[str]) -> Period:
    return Period.of(*map(date.fromisoformat, days))


def _rerate(version_id: int, *, days: list[str], revision: int, first_id: int, last_id: int) -> None:
    version, job = TariffVersion.objects.filter(pk=version_id).first(), jobs.current_job.get()
    if version is None or job != latest_job(version):
        return  # deleted or started again meanwhile
    invoices = list(past_invoices(version).filter(last_day__range=days, subject_id__range=(first_id, last_id)))
    if not invoices:
        return
    billed = Period.around(invoice.period for invoice in invoices)
    book = load_book_with(version, laid_over=None if version.period & chosen_days(days) else billed)
    pairs = zip(replay(invoices), replay(invoices, book=book), strict=True)
    TariffEffect.objects.bulk_create((row for pair in pairs for row in _effects(job, *pair)), batch_size=1000)


def _effects(job: Job | None, before: Replayed, after: Replayed) -> Iterator[TariffEffect]:
    shared = {"job": job, "contract_id": before.invoices[0].contract_id}
    if before.refusals or after.refusals:
        reason = (before.refusals or after.refusals)[0].reason
        yield TariffEffect(
            **shared,
            **text_fields(reason if before.refusals else Text("If the draft were published: {why}", why=reason)),
        )
        return
    old, new = _by_component(before), _by_component(after)
    for component in old.keys() | new.keys():
        yield TariffEffect(**shared, component=component, before=old[component], after=new[component])


def _by_component(replayed: Replayed) -> dict[str, Decimal]:
    amounts: dict[str, Decimal] = defaultdict(Decimal)
    for line in (line for draft in replayed.drafts for line in draft.lines if line.component not in NOT_REVENUE):
        amounts[line.component] += line.amount
    return amounts


RERATING = jobs.register(jobs.JobKind("billing.rerate", Text("Working out a draft's effect"), _rerate, "version"))
