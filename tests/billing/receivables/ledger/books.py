"""One account, with invoices of any amount that are issued without a run."""

from datetime import date
from decimal import Decimal

from billing.models import AccountSettings, Invoice, Payment, Posting
from billing.models.printed import PrintedVat
from billing.receivables.ledger.balances import balance
from billing.receivables.ledger.invoices import issue_invoices
from billing.receivables.matching import record_payment
from core.money import to_cents
from tests import factories as make
from tests.billing.made_invoices import FLAT, make_invoice

START = date(2026, 10, 1)


class Books:
    def __init__(self, *, operator=None, payer=None, sets_off=True):
        self.operator = operator or make.make_operator(invoice_prefix="MN")
        self.payer = payer or make.make_customer()
        self.key, self.today = (self.operator.pk, self.payer.pk), START
        AccountSettings.objects.get_or_create(operator=self.operator, defaults={"sets_off_credit": sets_off})

    def neighbour(self):
        return Books(operator=self.operator)

    def draft(self, gross, subject=None, **fields):
        gross = Decimal(gross)
        net = to_cents(gross / Decimal("1.2"))
        line = FLAT | {"rate": str(net), "per": "", "time_share": "1", "amount": net}
        printed = {"vat": [PrintedVat(Decimal(20), net, gross - net)]}
        draft = make_invoice(
            issuer=self.operator, recipient=self.payer, lines=[line], printed=printed, issued=False, **fields
        )
        Invoice.objects.filter(pk=draft.pk).update(subject_id=subject or draft.pk)
        return Invoice.objects.get(pk=draft.pk)

    def bill(self, *amounts):
        drafts = [self.draft(gross) for gross in amounts]
        issue_invoices(drafts, self.today)
        issued = list(Invoice.objects.filter(pk__in=[each.pk for each in drafts]).order_by("pk"))
        return issued if len(issued) > 1 else issued[0]

    def correct(self, old, gross=None):
        """Without an amount, it only cancels."""
        mirror = self.draft(-old.gross, old.subject_id, kind="cancellation", cancels=old)
        new = [] if gross is None else [self.draft(gross, old.subject_id)]
        issue_invoices([mirror, *new], self.today, [([old], new)])
        return Invoice.objects.get(pk=new[0].pk) if new else None

    def pay(self, amount, reference="", **fields):
        """Each has an id of its own, so that none is taken for a repeat."""
        fields = {"day": self.today, "bank_id": f"TX-{next(make.serials)}", "payer": self.payer} | fields
        payment = Payment(operator=self.operator, amount=Decimal(amount), reference=str(reference), **fields)
        return record_payment(payment, today=self.today)

    @property
    def postings(self):
        return Posting.objects.filter(operator=self.operator, payer=self.payer)

    def balance(self, day=None):
        return balance(self.postings, day)

    def open_items(self):
        return [(each.kind, each.open_amount) for each in self.postings.exclude(open_amount=0).order_by("pk")]


def open_on(*invoices):
    return [Invoice.objects.get(pk=each.pk).open_amount for each in invoices]


def posting_of(invoice):
    return Posting.objects.get(invoice=invoice)
