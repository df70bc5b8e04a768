"""Proves that the open amounts follow from the clearings, and that every payment is booked once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q

from billing.models import Clearing, Payment, Posting
from billing.receivables.ledger.book import Kind
from billing.receivables.ledger.locks import lock_ledgers
from core import jobs
from core.db.bulk import fetch
from core.grouping import grouped
from core.money import ZERO
from core.text import Text

#: The id of the operator, what it concerns, and what is wrong.
Flaw = tuple[int, str, Text]
REVERSED = Q(sequels__kind=Kind.REVERSAL)


def find_flaws() -> Iterator[Flaw]:
    for model, check in ((Posting, _check_postings), (Payment, _check_payments)):
        ids = model._default_manager.order_by("pk").values_list("pk", flat=True)
        for chunk in list(jobs.id_ranges(ids.iterator(settings.JOB_CHUNK_SIZE))):
            span = (chunk["first_id"], chunk["last_id"])
            if suspected := list(check(span)):
                with transaction.atomic():  # it may have been read while a payment was being booked
                    lock_ledgers(flaw[0] for flaw in suspected)
                    flaws = list(check(span))
                yield from flaws


def _check_postings(span: tuple[int, int]) -> Iterator[Flaw]:
    postings = Posting.objects.filter(pk__range=span).order_by("pk")
    rows = Clearing.objects.filter(Q(debit__id__range=span) | Q(credit__id__range=span))
    clearings = defaultdict(list)
    for row in fetch(rows.order_by("day", "pk")):
        clearings[row.debit_id].append(row)
        clearings[row.credit_id].append(row)
    is_sound = Q(debit__payer=F("credit__payer"), debit__operator=F("credit__operator"))
    astray = set(rows.exclude(is_sound, debit__amount__gt=0, credit__amount__lt=0).values_list("debit", flat=True))
    own = postings.annotate(origin_amount=F("refers_to__amount"), origin_open=F("refers_to__open_amount"))
    for posting in fetch(own):
        problems = list(_wrong_figures(posting, clearings[posting.pk]))
        if posting.pk in astray:
            problems.append(Text("It is cleared with a posting of another account, or of the same sign."))
        yield from ((posting.operator_id, _name(posting), problem) for problem in problems)
    standing = postings.filter(payment__isnull=False).exclude(REVERSED)
    for orphan in standing.filter(~Exists(Payment.objects.filter(pk=OuterRef("payment")))):
        yield orphan.operator_id, _name(orphan), Text("Its payment is deleted, but it is not reversed.")


def _wrong_figures(posting: Posting, clearings: Sequence[Clearing]) -> Iterator[Text]:
    left, went_beyond = abs(posting.amount), False
    for row in clearings:
        left -= row.amount
        went_beyond |= not 0 <= left <= abs(posting.amount) or not posting.day <= row.day <= posting.last_moved_on
    if left != abs(posting.open_amount):
        yield Text("Its open amount does not follow from its clearings.")
    if went_beyond:
        yield Text("On some day it was cleared beyond its amount, or outside its days.")
    origin = (vars(posting)["origin_amount"], vars(posting)["origin_open"])
    if posting.kind in (Kind.REVERSAL, Kind.CANCELLATION) and (posting.open_amount or origin != (-posting.amount, 0)):
        yield Text("It does not undo the posting that it refers to.")
    if posting.kind == Kind.WRITE_OFF or posting.vat_shares:
        shares = (Decimal(row[name]) for row in posting.vat_shares or () for name in ("net", "vat"))
        if sum(shares, ZERO) != posting.amount:
            yield Text("Its net amounts and VAT do not add up to it.")


def _check_payments(span: tuple[int, int]) -> Iterator[Flaw]:
    standing = Posting.objects.filter(payment__id__range=span).exclude(REVERSED)
    names = ("payment", "operator", "payer", "amount", "open_amount")
    booked = grouped(standing.values_list(*names), lambda row: row[0])
    for payment in fetch(Payment.objects.filter(pk__range=span).order_by("pk")):
        found = booked.get(payment.pk, [])
        wanted = [(payment.pk, payment.operator_id, payment.payer_id, -payment.amount, -payment.unassigned)]
        if found != (wanted if payment.payer_id else []):
            operator_id = payment.operator_id or (found[0][1] if found else 0)
            yield operator_id, str(payment), Text("The ledger does not hold this payment as it is stored.")


def _name(posting: Posting) -> str:
    return posting.number or f"{posting} ({posting.pk})"
