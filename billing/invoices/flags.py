"""Flags the issued invoices that a later change bears on."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import F, QuerySet
from django.db.models.signals import post_delete, post_save
from django.dispatch import receiver
from django.utils import timezone

from billing.models import (
    BalancingDay,
    BilledPeriod,
    Contract,
    ContractTerms,
    Curtailment,
    Invoice,
    InvoiceFlag,
    ZoneOfftake,
)
from billing.models.bilingual import text_fields
from core.clock import Commodity
from core.grouping import grouped
from core.models import User
from core.periods import Period
from core.text import Text
from metering.signals import Replacement, data_replaced

Cause = InvoiceFlag.Cause


def raise_flags(flags: Iterable[tuple[int, Cause, Text]]) -> None:
    """Takes each invoice's id. One that has an open flag for the cause keeps it."""
    rows = [InvoiceFlag(invoice_id=invoice_id, cause=cause, **text_fields(text)) for invoice_id, cause, text in flags]
    InvoiceFlag.objects.bulk_create(rows, ignore_conflicts=True, batch_size=1000)


def close_flags(flags: QuerySet[InvoiceFlag], *, user: User | None, reason: str = "") -> int:
    return flags.filter(closed_at=None).update(closed_at=timezone.now(), closed_by=user, reason=reason)


@receiver(data_replaced)
def flag_replaced_data(replacements: Sequence[Replacement], **_: Any) -> None:
    by_point, days = (
        grouped(replacements, lambda each: each.point_id),
        Period.around(each.days for each in replacements),
    )
    billed = BilledPeriod.objects.filter(
        contract__metering_point__in=by_point,
        invoice__status=Invoice.Status.ISSUED,
        first_day__lt=days.end,
        last_day__gte=days.start,
    ).annotate(point_id=F("contract__metering_point"), commodity=F("contract__metering_point__commodity"))
    raise_flags(
        (row.invoice_id, *_why(changed, each.was_estimated, row.commodity))
        for row in billed
        for each in by_point[row.point_id]
        if (changed := each.days & row.period)
    )


def _why(days: Period, was_estimated: bool, commodity: str) -> tuple[Cause, Text]:
    if not was_estimated:
        return Cause.METER_DATA, Text("The meter data of {days} has changed since this was issued.", days=days)
    text = Text("It rests on an estimate for {days}, and a true value has come since.", days=days)
    if commodity == Commodity.GAS:
        text = Text("{what} If they differ, it must be corrected free of charge (GSNE-VO 2013 § 16(2)).", what=text)
    return Cause.ESTIMATE, text


@receiver(post_save, sender=Contract)
@receiver(post_save, sender=ContractTerms)
@receiver(post_save, sender=BalancingDay)
@receiver(post_save, sender=Curtailment)
@receiver(post_save, sender=ZoneOfftake)
def flag_saved(instance: Any, **_: Any) -> None:
    _flag_contract(instance, instance.changed_days)


@receiver(post_delete, sender=ContractTerms)
@receiver(post_delete, sender=BalancingDay)
@receiver(post_delete, sender=Curtailment)
@receiver(post_delete, sender=ZoneOfftake)
def flag_deleted(instance: Any, **_: Any) -> None:
    _flag_contract(instance, [instance.period])


def _flag_contract(record: Any, changed: Sequence[Period]) -> None:
    if not changed:
        return
    contract_id = getattr(record, "contract_id", record.pk)
    list(Contract.objects.filter(pk=contract_id).select_for_update(no_key=True).values_list("pk"))  # as a run does
    billed = BilledPeriod.objects.filter(contract=contract_id, invoice__status=Invoice.Status.ISSUED)
    raise_flags(
        (row.invoice_id, Cause.CONTRACT, Text("The contract has changed for {days} since this was issued.", days=days))
        for row in billed
        for each in changed
        if (days := each & row.period)
    )
