"""Made-up statements of one operator, and accounts for them to pay."""

from datetime import date
from decimal import Decimal
from itertools import count

from django.db.models import Sum

from billing.models import BankTransaction, Payment, Posting
from billing.receivables.bank.formats import read_statements
from billing.receivables.bank.importing import match_here, results_of
from billing.receivables.bank.storing import store_statements
from billing.receivables.ledger.adjusting import book_opening_balance
from tariffs.models import Operator
from tests import factories as make
from tests.billing.receivables.bank.formats.samples import CUSTOMER, OWN, balance, money, party, table, tag

TODAY = date(2026, 11, 30)
ANNA, BERT = CUSTOMER, "AT340000000000000003"
KINDS = {52: "BkToCstmrAcctRpt/Rpt", 53: "BkToCstmrStmt/Stmt", 54: "BkToCstmrDbtCdtNtfctn/Ntfctn"}
serials = count(1)


def operator():
    found = Operator.objects.filter(code="mn").first()
    return found or make.make_operator(code="mn", name="Musternetz", invoice_prefix="MN", iban=OWN)


def owing(*items, payer=None, **fields):
    """A payer with an opening balance for each number and amount, each due a day after the last."""
    payer = payer or make.make_customer(**fields)
    for offset, (number, amount) in enumerate(items):
        days = {"day": date(2026, 9, 1), "due_date": date(2026, 9, 1 + offset), "today": TODAY}
        book_opening_balance((operator().pk, payer.pk), Decimal(amount), number=number, **days)
    return payer


def csv(*rows):
    """A row is a day of October 2026, the amount, the text, and optionally name, IBAN and the bank's id."""
    lines = (";".join([f"{day:02}.10.2026", *cells, "", "", ""][:6]) for day, *cells in rows)
    return table("Buchungsdatum;Betrag;Verwendungszweck;Partnername;Partner IBAN;Buchungsreferenz", *lines)


def detail(amount, text="", *, iban="", name="", key="", bank_id="", returned="", of=""):
    """`returned` is the reason for a return, and `of` the amount before the bank's fee."""
    return tag(
        "TxDtls",
        tag("Refs", tag("EndToEndId", key) + tag("AcctSvcrRef", bank_id))
        + tag("AmtDtls", tag("TxAmt/Amt", amount.lstrip("-")) + (tag("InstdAmt/Amt", of) if of else ""))
        + tag("RltdPties", party("Dbtr", name, iban))
        + tag("RmtInf/Ustrd", text)
        + (tag("RtrInf/Rsn/Cd", returned) if returned else ""),
    )


def entry(day, amount, *details, bank_id="", batch_of=0):
    head = money(amount) + tag("Sts", "BOOK") + tag("BookgDt/Dt", f"2026-10-{day:02}") + tag("AcctSvcrRef", bank_id)
    return tag("Ntry", head + tag("NtryDtls", (tag("Btch/NbOfTxs", batch_of) if batch_of else "") + "".join(details)))


def single(day, amount, text="", *, bank_id="", **more):
    return entry(day, amount, detail(amount, text, **more), bank_id=bank_id)


def camt(*entries, kind=53, number=None, balances=(), day=15, account=OWN):
    head = tag("Id", f"S{next(serials)}") + tag("Acct/Id/IBAN", account) + (tag("LglSeqNb", number) if number else "")
    head += "".join(map(balance, ("OPBD", "CLBD"), balances, [f"2026-10-{day:02}"] * 2))
    return f"<Document>{tag(KINDS[kind], head + ''.join(entries))}</Document>".encode()


def load(content, today=TODAY):
    """Returns what came of each transaction."""
    stored = store_statements(read_statements(content), "Muster", operator())
    match_here(stored, today=today)
    return [state for result in results_of(stored) for state in result.states]


def waiting():
    return list(BankTransaction.objects.filter(state="waiting").order_by("pk"))


def causes():
    return [row.cause for row in waiting()]


def paid():
    return [(each.payer, each.amount) for each in Payment.objects.order_by("pk")]


def open_by_number():
    return dict(Posting.objects.exclude(open_amount=0).exclude(number="").values_list("number", "open_amount"))


def balance_of(payer):
    return round(Posting.objects.filter(payer=payer).aggregate(sum=Sum("amount", default=0))["sum"], 2)
