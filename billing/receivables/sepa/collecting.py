"""Stores a collection as it was previewed."""

from collections.abc import Collection as Container
from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet

from billing.models import Block, Collection, Debit, DebitItem, Mandate, Posting
from billing.models.mandates import Scheme
from billing.models.sepa import PENDING
from billing.receivables.ledger import holds
from billing.receivables.ledger.book import open_ledger
from billing.receivables.ledger.locks import lock_ledgers
from billing.receivables.sepa.batches import creditor_id_of, end_to_end_id, new_batch, write_file
from billing.receivables.sepa.files import TEXT_LENGTH
from billing.receivables.sepa.previewing import LeftOut, Taken, preview_collection
from core.db.bulk import insert_rows, new_row
from core.i18n import speaker
from core.refusals import Refusal
from core.text import Text
from tariffs.models import Operator


@transaction.atomic
def store_collection(
    operator: Operator,
    day: date,
    *,
    today: date,
    scheme: str = Scheme.CORE,
    told: Container[int] | None = (),
    digest: str | None = None,
) -> Collection:
    """It takes what `preview_collection` does. With that preview's `digest`, it refuses to take anything else."""
    lock_ledgers([operator.pk])
    preview = preview_collection(operator, day, today=today, scheme=scheme, told=told)
    if digest not in (None, preview.digest):
        raise Refusal(
            Text("Accounts or mandates have changed since the preview, so nothing is stored. Check it again.")
        )
    if not preview.taken:
        raise Refusal(Text("There is nothing to collect for {day}.", day=day))
    _set_off(operator.pk, preview.set_off, today)
    collection = new_batch(Collection, operator, day, scheme=str(scheme), creditor_id=creditor_id_of(operator))
    taken = preview.debits
    debits = [_debit(collection, place, own) for place, own in enumerate(taken, 1)]
    insert_rows(debits, with_ids=True)
    insert_rows([_item(debit, each) for debit, own in zip(debits, taken, strict=True) for each in own])
    write_file(collection)  # nothing is stored that could not be downloaded
    return collection


def overtaken_debits(collection: Collection, today: date) -> QuerySet[Debit]:
    """Those under way that would not be written like this any more."""
    disputed = Posting.objects.filter(holds.blocked(today, Block.Kind.DISPUTE), pk=OuterRef("posting"))
    items = DebitItem.objects.filter(Q(posting__open_amount__lt=F("amount")) | Exists(disputed), debit=OuterRef("pk"))
    is_unchanged = Q(mandate__state=Mandate.State.ACTIVE, mandate__iban=F("iban"))
    return collection.entries.filter(PENDING).filter(~is_unchanged | Exists(items))


def _set_off(operator_id: int, set_off: Sequence[LeftOut], today: date) -> None:
    with open_ledger([operator_id], today) as ledger:
        ledger.read_accounts(each.posting.account for each in set_off)
        for debt, each in zip(ledger.get(each.posting.pk for each in set_off), set_off, strict=True):
            ledger.clear([debt], filter(ledger.is_free, ledger.credits(debt.account)), most=each.amount, day=today)


def _debit(collection: Collection, place: int, taken: Sequence[Taken]) -> Debit:
    mandate, payer = taken[0].mandate, taken[0].posting.payer
    return new_row(
        Debit,
        batch_id=collection.pk,
        operator_id=collection.operator_id,
        payer_id=payer.pk,
        mandate_id=mandate.pk,
        mandate_reference=mandate.reference,
        signed_on=mandate.signed_on,
        holder=mandate.holder or payer.name,
        iban=mandate.iban,
        bic=mandate.bic,
        amount=sum(each.amount for each in taken),
        end_to_end_id=end_to_end_id(collection, place),
        text=_text(taken),
    )


def _item(debit: Debit, taken: Taken) -> DebitItem:
    fields = {"posting_id": taken.posting.pk, "amount": taken.amount, "instalment": taken.instalment}
    return new_row(DebitItem, debit_id=debit.pk, **fields)


def _text(taken: Sequence[Taken]) -> str:
    """Names as many of the items as fit, in the payer's language."""
    say = speaker(taken[0].posting.payer.language)
    names = list(dict.fromkeys(each.posting.number or say(each.posting.Kind(each.posting.kind)) for each in taken))
    for count in range(min(len(names), TEXT_LENGTH), 0, -1):
        items: str | Text = ", ".join(names[:count])
        if count < len(names):
            items = Text("{items} and {count} more", items=items, count=len(names) - count)
        is_instalment = any(each.instalment for each in taken)
        text = say(
            Text("Instalment by debit for {items}", items=items)
            if is_instalment
            else Text("Debit for {items}", items=items)
        )
        if len(text) <= TEXT_LENGTH:
            break
    return text
