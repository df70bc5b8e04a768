"""Cancels and replaces invoices. An original stays, but its claims go, so that they can be billed again."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from datetime import date

from django.apps import apps
from django.utils import translation

from billing.corrections.plans import Plan
from billing.invoices.drafts import Draft
from billing.models import Invoice, InvoiceLine, Run
from billing.models.claims import Claim
from billing.models.facts import negated
from billing.receivables.ledger.invoices import issue_invoices
from billing.runs.drafting import open_run, store_drafts
from core.i18n import say
from core.money import ZERO
from core.text import Text

COPIED = (
    "source",
    "subject_id",
    "issuer_id",
    "recipient_id",
    "contract_id",
    "first_day",
    "last_day",
    "language",
    "is_sample",
)


def cancel_and_replace(plans: Sequence[Plan], *, reason: str, today: date) -> list[list[Invoice]]:
    """Call it in the transaction that made the plans. Returns what is issued for each."""
    if not plans:
        return []
    run = open_run(Run.Kind.CORRECTIONS, today, today=today)
    mirrors = [[_mirror(invoice, reason) for invoice in plan.cancelled] for plan in plans]
    for plan in plans:
        for draft in plan.drafts:
            _link(draft, plan)
    issued = [[draft.invoice for draft in (*own, *plan.drafts)] for plan, own in zip(plans, mirrors, strict=True)]
    for invoice in (invoice for own in issued for invoice in own):
        invoice.run = run
    store_drafts([mirror for own in mirrors for mirror in own])
    cancelled = [invoice for plan in plans for invoice in plan.cancelled]
    for model in apps.get_models():
        if issubclass(model, Claim):
            model._default_manager.filter(invoice__in=cancelled).delete()
    store_drafts([draft for plan in plans for draft in plan.drafts])
    # Money goes to the invoice's own replacement first, and what is left to the others of its plan.
    replacements = [(plan.replaced_by(draft), [draft.invoice]) for plan in plans for draft in plan.drafts]
    replacements += [(plan.cancelled, [draft.invoice for draft in plan.drafts]) for plan in plans]
    issue_invoices([invoice for own in issued for invoice in own], today, replacements)
    return issued


def _mirror(original: Invoice, reason: str) -> Draft:
    printed = original.printed
    with translation.override(original.language):
        which = Text("{number} of {day}", number=original.number, day=original.issue_date)
        facts = [(say(Text("Cancels invoice")), say(which)), (say(Text("Reason")), reason), *printed.facts]
    vat = [replace(rate, net=ZERO - rate.net, amount=ZERO - rate.amount) for rate in printed.vat]
    mirror = Invoice(
        kind=Invoice.Kind.CANCELLATION,
        cancels=original,
        fingerprint=original.fingerprint,
        billing_facts=negated(original.billing_facts),
        printed_data=replace(printed.without_particulars(), vat=vat, facts=facts).to_json(),
        **{name: getattr(original, name) for name in COPIED},
        **{name: ZERO - getattr(original, name) for name in ("net", "vat", "gross")},
    )
    return Draft(mirror, [_mirrored_line(line) for line in original.lines.all()], [])


def _mirrored_line(line: InvoiceLine) -> InvoiceLine:
    mirrored = copy(line)
    mirrored.pk, mirrored.quantity, mirrored.amount = None, ZERO - line.quantity, ZERO - line.amount
    return mirrored


def _link(draft: Draft, plan: Plan) -> None:
    """The clerk has seen the difference, which stands in for the checks of a run."""
    invoice = draft.invoice
    invoice.source, invoice.subject_id, invoice.is_doubtful = plan.chosen[0].source, plan.subject_id, False
    if numbers := [old.number for old in plan.replaced_by(draft)]:
        with translation.override(invoice.language):
            invoice.printed_data["facts"].insert(0, (say(Text("Replaces invoice")), say(numbers)))
