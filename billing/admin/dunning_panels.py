"""Reminders, blocks and instalment plans on a payer's account."""

from django.db.models import Model, Q
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from billing.admin.accounts import AccountAdmin
from billing.admin.blocks import block_scope, block_state, with_review
from billing.admin.plans import plan_state
from billing.admin.postings import PostingAdmin
from billing.admin.reminder_runs import cut_note
from billing.models import Account, Block, InstalmentPlan, Posting, Reminder
from billing.models.ledger import OPEN
from billing.receivables.dunning.plans import with_figures
from core.admin.display import Panel, admin_url, link, record_link, wrapped
from core.i18n import say, say_euros

SHOWN = 10


def _reminders(request: HttpRequest, account: Account) -> Panel | None:
    if not request.user.has_perm("billing.view_reminder"):
        return None
    found = Reminder.objects.filter(recipient=account).defer("printed_data")
    rows = [
        (record_link(each), each.get_stage_display(), say(each.day), say(each.due_date), say_euros(each.amount))
        for each in found[:SHOWN]
    ]
    headers = (_("reminder"), _("stage"), _("day"), _("due date"), _("amount (EUR)"))
    return (
        Panel(_("reminders"), headers, rows, note=cut_note(len(rows), found.count()), figures_from=4) if rows else None
    )


def _blocks(request: HttpRequest, account: Account) -> Panel | None:
    if not request.user.has_perm("billing.view_block"):
        return None
    found = with_review(Block.objects.filter(payer=account)).order_by("-last_day", "-pk")
    rows = [
        (
            record_link(each, Block.Kind(each.kind)),
            block_scope(each),
            wrapped(each.reason),
            say(each.last_day),
            block_state(each),
        )
        for each in found[:SHOWN]
    ]
    headers = (_("kind"), _("concerns"), _("reason"), _("last day"), _("state")) if rows else ()
    links = _add_links(request, account, Block, _("Set a block"))
    return Panel(_("blocks"), headers, rows, links, cut_note(len(rows), found.count())) if rows or links else None


def _plans(request: HttpRequest, account: Account) -> Panel | None:
    if not request.user.has_perm("billing.view_instalmentplan"):
        return None
    found = with_figures(InstalmentPlan.objects.filter(recipient=account).defer("printed_data"), timezone.localdate())
    rows = [
        (record_link(each), say(each.day), plan_state(each), say_euros(each.amount), say_euros(each.still_open))
        for each in found[:SHOWN]
    ]
    headers = (_("instalment plan"), _("agreed on"), _("state"), _("amount (EUR)"), _("open")) if rows else ()
    links = _add_links(request, account, InstalmentPlan, _("Agree an instalment plan"))
    note = cut_note(len(rows), found.count())
    return Panel(_("instalment plans"), headers, rows, links, note, figures_from=3) if rows or links else None


def _add_links(request: HttpRequest, account: Account, model: type[Model], text: str) -> list[str]:
    """One for each operator that the payer owes something."""
    if not request.user.has_perm(f"billing.add_{model._meta.model_name}"):
        return []
    debts = Posting.objects.filter(OPEN, payer=account, open_amount__gt=0)
    operators = list(debts.order_by("operator__name").values_list("operator", "operator__name").distinct())
    return [
        link(admin_url(model, "add", payer=account.pk, operator=key), f"{text} ({name})" if operators[1:] else text)
        for key, name in operators
    ]


def _of_item(request: HttpRequest, item: Posting) -> Panel | None:
    rows: list[tuple[object, ...]] = []
    if request.user.has_perm("billing.view_reminder"):
        listed = item.reminded.exclude(stage=None).select_related("reminder").defer("reminder__printed_data")
        rows += [(record_link(each.reminder), each.get_stage_display(), say(each.reminder.due_date)) for each in listed]
    if request.user.has_perm("billing.view_block"):
        blocks = Block.objects.filter(Q(posting=item) | Q(posting=None), payer=item.payer_id, operator=item.operator_id)
        rows += [
            (record_link(each, Block.Kind(each.kind)), wrapped(each.reason), say(each.last_day)) for each in blocks
        ]
    if request.user.has_perm("billing.view_instalmentplan"):
        plans = with_figures(InstalmentPlan.objects.filter(items=item), timezone.localdate())
        rows += [(record_link(each), plan_state(each), say(each.ended_on)) for each in plans]
    may_block = item.open_amount > 0 and request.user.has_perm("billing.add_block")
    links = [link(admin_url(Block, "add", posting=item.pk), _("Set a block"))] if may_block else []
    headers = (_("concerns"), _("text"), _("last day")) if rows else ()
    return Panel(_("Reminders, blocks and plans"), headers, rows, links) if rows or links else None


PostingAdmin.add_panel(_of_item)
for build in (_reminders, _blocks, _plans):
    AccountAdmin.add_panel(build)
