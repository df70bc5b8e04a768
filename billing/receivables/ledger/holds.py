"""What keeps an open item, or a payer's credit, from being set off or reminded of."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db.models import CharField, Exists, OuterRef, Q, QuerySet, Sum
from django.db.models.fields.json import KT
from django.db.models.functions import Cast

from billing.models import AccountSettings, Block, DebitItem, Deduction, Invoice, Mandate, Refund
from billing.models.ledger import AccountKey
from billing.models.sepa import PENDING
from core.db.bulk import id_list
from core.money import to_cents


def blocked(today: date, *kinds: Block.Kind) -> Q:
    """The postings under a block of one of these kinds, or of any."""
    blocks = Block.objects.filter(last_day__gte=today, kind__in=kinds or list(Block.Kind))
    on_account = blocks.filter(posting=None, operator=OuterRef("operator"), payer=OuterRef("payer"))
    return Q(Exists(on_account)) | Q(Exists(blocks.filter(posting=OuterRef("pk"))))


def being_collected() -> Q:
    """The postings in a debit that is neither settled nor withdrawn."""
    return Q(Exists(DebitItem.objects.filter(posting=OuterRef("pk"), is_under_way=True)))


def held(today: date) -> Q:
    """The postings that only a payment which names them may settle."""
    return blocked(today, Block.Kind.DISPUTE) | being_collected()


def awaits_collection(today: date) -> Q:
    """The postings that the payer need not transfer, since a debit is under way or was announced and is yet to come."""
    tried = sent_items().filter(posting=OuterRef("pk"))
    own = _announcing(today).filter(pk=OuterRef("invoice"))
    # An invoice announces the part payments that it deducts anew, whatever became of their own debits.
    tried_since = sent_items().filter(
        posting=OuterRef(OuterRef("pk")), debit__batch__day__gt=OuterRef("invoice__issue_date")
    )
    deducting = Deduction.objects.filter(
        Exists(_announcing(today).filter(pk=OuterRef("invoice"))),
        ~Exists(tried_since),
        part_payment__invoice=OuterRef("invoice"),
    )
    return being_collected() | (Q(Exists(own)) & ~Q(Exists(tried))) | Q(Exists(deducting))


def sent_items() -> QuerySet[DebitItem]:
    """Those of the debits that have gone to the bank."""
    return DebitItem.objects.filter(Q(debit__withdrawn_on=None) | Q(debit__payment__isnull=False))


def reserved_credit(accounts: Collection[AccountKey]) -> dict[AccountKey, Decimal]:
    """How much of each account's credit waits to be refunded."""
    refunds = Refund.objects.filter(PENDING, payer__in=id_list({key[1] for key in accounts}))
    sums = refunds.order_by().values_list("operator", "payer").annotate(Sum("amount"))
    return {(operator, payer): to_cents(amount) for operator, payer, amount in sums if (operator, payer) in accounts}


def _announcing(today: date) -> QuerySet[Invoice]:
    """The invoices that have announced a debit under a mandate that is still usable."""
    collecting = AccountSettings.objects.exclude(creditor_id="").values("operator")
    mandates = Mandate.objects.usable(today).filter(
        operator=OuterRef("issuer"), payer=OuterRef("recipient"), reference=OuterRef("announced_mandate")
    )
    invoices = Invoice.objects.annotate(announced_mandate=Cast(KT("payment_data__debit__mandate"), CharField()))
    return invoices.filter(Exists(mandates), issuer__in=collecting)
