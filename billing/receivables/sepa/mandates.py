"""A clerk suspends, reactivates or revokes mandates."""

from django.db import transaction
from django.db.models import QuerySet

from billing.models import Mandate
from billing.receivables.sepa.batches import locked
from core.db.bulk import fetch, id_list, update_rows
from core.history import CHANGED, take_snapshots
from core.refusals import InvalidInput, Refusal
from core.text import Text

State = Mandate.State


@transaction.atomic
def change_state(mandates: QuerySet[Mandate], state: State, reason: str = "") -> int:
    """Returns how many have changed. One that is revoked stays so."""
    if state is State.SUSPENDED and not reason.strip():
        raise InvalidInput(Text("Give the reason for suspending it."))
    if not (changing := fetch(locked(mandates).exclude(state__in=[state, State.REVOKED]))):
        raise Refusal(Text("Nothing changes: the mandate is in that state already, or revoked."))
    if state is State.ACTIVE:
        _require_no_rival(changing)
    for each in changing:
        each.state, each.reason = state.value, "" if state is State.ACTIVE else reason.strip()
    update_rows(changing, ["state", "reason"])
    take_snapshots(Mandate, changing, CHANGED)
    return len(changing)


def _require_no_rival(mandates: list[Mandate]) -> None:
    active = Mandate.objects.filter(state=State.ACTIVE, payer__in=id_list(each.payer_id for each in mandates))
    seen: dict[tuple[int, int, int | None], Mandate] = {}
    for each in (*active, *mandates):
        if (rival := seen.setdefault((each.operator_id, each.payer_id, each.contract_id), each)) is not each:
            reason = Text("{one} and {other} are for the same debts. Revoke one.", one=str(rival), other=str(each))
            raise Refusal(reason)
