from collections.abc import Sequence
from datetime import timedelta

from django.db.models import Q
from django.utils import timezone

from billing.models import CollectiveStatement, Email, InstalmentPlan, Invoice, Reminder
from core.db.bulk import id_list
from core.models import Party

#: A statement waits until its run has been quiet for this long, so that it is sent once and complete.
STATEMENT_DELAY = timedelta(minutes=30)


def announce_issued(invoices: Sequence[Invoice]) -> None:
    """Call it in the transaction that issues them."""
    concerned = Party.objects.filter(Q(role=Party.Role.SUPPLIER) | Q(gets_email=True)).only("role", "gets_email")
    parties = concerned.filter(pk__in=id_list({invoice.recipient_id for invoice in invoices})).in_bulk()
    own = [(invoice, parties[invoice.recipient_id]) for invoice in invoices if invoice.recipient_id in parties]
    Email.objects.bulk_create(Email(invoice=invoice) for invoice, party in own if party.role != Party.Role.SUPPLIER)
    keys = {(each.run_id, each.issuer_id, party.pk) for each, party in own if party.role == Party.Role.SUPPLIER}
    if not keys:
        return
    new = (CollectiveStatement(run_id=run, issuer_id=issuer, recipient_id=party) for run, issuer, party in sorted(keys))
    CollectiveStatement.objects.bulk_create(new, ignore_conflicts=True)
    mailed = CollectiveStatement.objects.filter(run__in={key[0] for key in keys}, recipient__gets_email=True)
    statements = [each for each in mailed.order_by("pk") if (each.run_id, each.issuer_id, each.recipient_id) in keys]
    due_at = timezone.now() + STATEMENT_DELAY
    Email.objects.filter(statement__in=statements, state=Email.State.WAITING).update(due_at=due_at)
    Email.objects.bulk_create((Email(statement=each, due_at=due_at) for each in statements), ignore_conflicts=True)


def announce_reminders(reminders: Sequence[Reminder]) -> None:
    Email.objects.bulk_create(Email(reminder=each) for each in reminders if each.recipient.gets_email)


def announce_plan(plan: InstalmentPlan) -> None:
    if plan.recipient.gets_email:
        Email.objects.create(plan=plan)
