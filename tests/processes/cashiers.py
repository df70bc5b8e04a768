"""Several clerks and partners book at the same moment, each in a thread. It runs inside an installation."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection, transaction

from billing.models import Payment
from billing.receivables.ledger.proving import find_flaws
from billing.resources import PaymentResource
from tests import factories as make
from tests.billing.receivables.ledger.books import Books
from tests.files import load

HEADER = "day;amount;reference"


def at_once(*works):
    start = Barrier(len(works))

    def run(work):
        try:
            start.wait()
            with transaction.atomic():
                return work()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(works)) as pool:
        return list(pool.map(run, works))


def _accounts():
    """Twenty payers of two operators, each with an invoice of 100."""
    operators = [make.make_operator(invoice_prefix=f"P{next(make.serials)}") for _ in range(2)]
    accounts = [Books(operator=operator) for _ in range(10) for operator in operators]
    return accounts, [books.bill(100).number for books in accounts]


def _outcome(accounts):
    return sorted({books.balance() for books in accounts}), [str(flaw) for flaw in find_flaws()]


def pay_in_opposite_order():
    accounts, numbers = _accounts()
    up, down = ([f"01.10.2026;{amount};{number}" for number in numbers] for amount in (10, 20))
    at_once(
        lambda: load(PaymentResource, HEADER, *up),
        lambda: load(PaymentResource, HEADER, *reversed(down)),
        lambda: [books.bill(5) for books in accounts[::-2]],
        lambda: [books.bill(5) for books in accounts[::2]],
    )
    return _outcome(accounts)


def import_one_file_twice():
    accounts, numbers = _accounts()
    rows = [f"01.10.2026;10;{number}" for number in numbers]
    at_once(*[lambda: load(PaymentResource, HEADER, *rows)] * 2)
    return Payment.objects.filter(reference__in=numbers).count(), _outcome(accounts)
