"""Books the invoices and payments that exist, with clearings that leave open what was open."""

import re
from collections import Counter, defaultdict
from decimal import Decimal

from django.db import migrations
from django.utils import timezone

PAYERS_AT_ONCE = 500
ZERO = Decimal(0)
INVOICE_FIELDS = (
    "issuer",
    "recipient",
    "number",
    "gross",
    "open_amount",
    "issue_date",
    "issued_at",
    "due_date",
    "cancels",
)


class Account:
    def __init__(self, apps, operator_id, payer_id):
        self.model = lambda name: apps.get_model("billing", name)
        self.parties = {"operator_id": operator_id, "payer_id": payer_id}
        self.invoices, self.payments = {}, {}
        self.clearings, self.odd = [], defaultdict(list)

    def post(self, kind, amount, day, was_open, **fields):
        posting = self.model("Posting")(
            kind=kind, amount=amount, open_amount=amount, day=day, last_moved_on=day, **self.parties, **fields
        )
        # How much of it is to be cleared. What was stored can lie outside its amount.
        posting.to_clear = min(max((amount - was_open) * (1 if amount > 0 else -1), ZERO), abs(amount))
        posting.was_open = was_open
        return posting

    def add_invoice(self, invoice):
        self.invoices[invoice.pk] = posting = self.post(
            "cancellation" if invoice.cancels_id else "invoice",
            invoice.gross,
            invoice.issue_date,
            invoice.open_amount,
            due_date=invoice.due_date,
            number=invoice.number,
            invoice_id=invoice.pk,
            entered_at=invoice.issued_at or timezone.now(),
        )
        posting.origin = self.invoices.get(invoice.cancels_id)

    def add_payment(self, payment, allocated, today):
        """`allocated` is by invoice."""
        named = [self.invoices[key] for key in allocated if key in self.invoices]
        if payment.amount > 0:
            kind = "payment"
        elif named:
            kind = "return" if named[0].amount > 0 else "refund"
        else:
            kind = "refund" if any(each.was_open < 0 for each in self.payments.values()) else "return"
        day = min(payment.day, today)
        self.payments[payment.pk] = posting = self.post(
            kind, -payment.amount, day, -payment.unassigned, due_date=day, text=payment.reference, payment_id=payment.pk
        )
        posting.origin, posting.allocated, posting.stored = named[0] if named else None, allocated, payment

    @property
    def postings(self):
        return [*self.invoices.values(), *self.payments.values()]

    def clear(self, one, other, most=None):
        amount = min(one.to_clear, other.to_clear, one.to_clear if most is None else most)
        if amount <= 0 or one.amount * other.amount >= 0:
            return
        debit, credit = (one, other) if one.amount > 0 else (other, one)
        day = max(one.last_moved_on, other.last_moved_on)
        for posting, sign in ((debit, 1), (credit, -1)):
            posting.to_clear -= amount
            posting.open_amount -= sign * amount
            posting.last_moved_on = day
        self.clearings.append(self.model("Clearing")(debit=debit, credit=credit, amount=amount, day=day))

    def clear_all(self):
        """The pairs that are known come first. What is left are credit notes that were set off, and returns."""
        for posting in self.invoices.values():
            if posting.origin:
                self.clear(posting, posting.origin)
        for posting in self.payments.values():
            if posting.kind == "return":
                earlier = [each for each in self.payments.values() if each.allocated.keys() & posting.allocated.keys()]
                for payment in sorted(
                    earlier, key=lambda each: (each.amount == -posting.amount, each.day), reverse=True
                ):
                    self.clear(posting, payment)
        for posting in self.payments.values():
            for key, amount in posting.allocated.items():
                if key in self.invoices:
                    self.clear(posting, self.invoices[key], abs(amount))
        credits = [each for each in self.postings if each.amount < 0 and each.to_clear]
        for debit in (each for each in self.postings if each.amount > 0):
            while debit.to_clear and credits:
                self.clear(debit, credits[-1])
                if not credits[-1].to_clear:
                    credits.pop()

    def find_odd(self, today, numbers_of_others):
        still_open = [each for each in self.postings if each.open_amount]
        if any(each.open_amount > 0 and each.invoice_id for each in still_open):
            self.note("uncleared", (each for each in still_open if each.open_amount < 0))
        self.note("money-back", (each for each in still_open if each.open_amount > 0 and each.payment_id))
        self.note("restated", (each for each in self.postings if each.open_amount != each.was_open))
        payments, own = self.payments.values(), {each.number.upper() for each in self.invoices.values()}
        self.note("future", (each for each in payments if each.stored.day > today))
        entries = Counter(key for each in payments for key in identities(each.stored))
        self.note("twice", (each for each in payments if any(entries[key] > 1 for key in identities(each.stored))))
        others = numbers_of_others - own
        self.note(
            "other-payer", (each for each in payments if words(each.text) & others and not words(each.text) & own)
        )

    def note(self, cause, postings):
        if names := [each.number or each.text or f"{each.stored.day:%d.%m.%Y}" for each in postings]:
            self.odd[cause] = ", ".join(dict.fromkeys(names))[:300]


def identities(payment):
    yield payment.day, payment.amount, payment.reference, payment.bank_id
    if payment.bank_id:
        yield payment.amount, payment.bank_id


def words(text):
    return {word.strip("./-") for word in re.findall(r"[\w/.-]+", text.upper())}


def open_ledger(apps, schema_editor):
    model = lambda name: apps.get_model("billing", name)  # noqa: E731
    operators = apps.get_model("tariffs", "Operator").objects.values_list("pk", flat=True)
    # Their credits have stood until a clerk set them off, and go on doing so until they choose otherwise.
    settings = (model("AccountSettings")(operator_id=key, sets_off_credit=False) for key in operators)
    model("AccountSettings").objects.bulk_create(settings)
    payers = list(apps.get_model("core", "Party").objects.order_by("pk").values_list("pk", flat=True))
    for start in range(0, len(payers), PAYERS_AT_ONCE):
        chunk = payers[start : start + PAYERS_AT_ONCE]
        store(model, read(apps, model, (chunk[0], chunk[-1])))


def read(apps, model, span):
    accounts, today = {}, timezone.localdate()

    def account(*key):
        return accounts.get(key) or accounts.setdefault(key, Account(apps, *key))

    issued = model("Invoice").objects.filter(status="issued")
    for invoice in issued.filter(recipient__id__range=span).only(*INVOICE_FIELDS).order_by("pk"):
        account(invoice.issuer_id, invoice.recipient_id).add_invoice(invoice)
    payments = model("Payment").objects.filter(payer__id__range=span, operator__isnull=False)
    allocated = defaultdict(lambda: defaultdict(Decimal))
    for row in model("Allocation").objects.filter(payment__in=payments).order_by("pk"):
        allocated[row.payment_id][row.invoice_id] += row.amount
    quoted, numbers = set(), defaultdict(set)
    for payment in payments.order_by("day", "pk"):
        account(payment.operator_id, payment.payer_id).add_payment(payment, allocated[payment.pk], today)
        quoted |= words(payment.reference)
    quoted = sorted(quoted)
    for start in range(0, len(quoted), 900):
        found = issued.exclude(number="").filter(number__in=quoted[start : start + 900])
        for issuer_id, number in found.values_list("issuer", "number"):
            numbers[issuer_id].add(number)
    for (operator_id, _), each in accounts.items():
        each.clear_all()
        each.find_odd(today, numbers[operator_id])
    return accounts.values()


def store(model, accounts):
    postings = [posting for account in accounts for posting in account.postings]
    for kinds in (("invoice",), ("cancellation",), ("payment", "return", "refund")):
        own = [each for each in postings if each.kind in kinds]
        for posting in own:
            posting.refers_to_id = posting.origin and posting.origin.pk
        model("Posting").objects.bulk_create(own, batch_size=1000)
    model("Clearing").objects.bulk_create((row for each in accounts for row in each.clearings), batch_size=1000)
    for posting in (each for each in postings if each.open_amount != each.was_open):
        model("Invoice").objects.filter(pk=posting.invoice_id).update(open_amount=posting.open_amount)
        model("Payment").objects.filter(pk=posting.payment_id).update(unassigned=ZERO - posting.open_amount)
    model("OddAccount").objects.bulk_create(
        model("OddAccount")(cause=cause, concerns=concerns, **account.parties)
        for account in accounts
        for cause, concerns in account.odd.items()
    )


class Migration(migrations.Migration):
    dependencies = [("billing", "0014_ledger")]

    operations = [migrations.RunPython(open_ledger, migrations.RunPython.noop)]
