"""The parts of the benchmarks that run inside an installation."""

import csv
import io
import random
from datetime import date
from statistics import median
from time import perf_counter

from django.conf import settings
from django.db import connection, transaction
from django.test import Client

from billing.models import BilledPeriod, Invoice, InvoiceLine, Posting, Run
from core.clock import QUARTER_HOUR, VIENNA, Commodity
from core.models import ApiKey, Membership, User
from metering.formats import Statements
from metering.imports import files
from metering.models import SeriesMonth
from tariffs.models import Operator
from tests import factories as make
from tests.processes import clerk

#: Lines and claims come first, since none can be added to an issued invoice.
RESULTS = (Posting, InvoiceLine, BilledPeriod, Invoice)


def execute(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchone() if cursor.description else None


def settle():
    """As autovacuum would have, and so that no measurement pays for the writes before it."""
    execute("VACUUM ANALYZE")
    execute("CHECKPOINT")


def month_end():
    """Returns the seconds, and how many invoices were issued."""
    start = perf_counter()
    clerk.complete(clerk.plan_drafting)
    clerk.complete(clerk.plan_issuing)
    return perf_counter() - start, Invoice.objects.filter(status="issued").count()


def copy_out(folder):
    for model in (Run, *RESULTS):
        table = model._meta.db_table
        with (folder / table).open("wb") as file, connection.cursor().copy(f"COPY {table} TO STDOUT") as copy:
            file.writelines(copy)


def copy_in(folder):
    start = perf_counter()
    with transaction.atomic():
        for table in (model._meta.db_table for model in (Run, *RESULTS)):
            with (folder / table).open("rb") as file, connection.cursor().copy(f"COPY {table} FROM STDIN") as copy:
                while block := file.read(2**20):
                    copy.write(block)
    return perf_counter() - start


def import_values(points, quarters):
    """Returns the seconds for the import and for one pass of `csv.reader`, and the stored bytes a value."""
    chance, start = random.Random(1), Commodity.ELECTRICITY.day_start(date(2025, 1, 1))
    times = [f"{(start + QUARTER_HOUR * n).astimezone(VIENNA):%d.%m.%Y %H:%M}" for n in range(quarters)]
    with transaction.atomic():
        codes = [make.make_point(commodity="electricity", level=7).code for _ in range(points)]
    rows = (f"{code};{time};{chance.randrange(3)},{chance.randrange(1000):03}" for code in codes for time in times)
    content = "\r\n".join(["Zählpunkt;Beginn;Bezug (kWh)", *rows]).encode()

    def one_pass():
        began = perf_counter()
        for _ in csv.reader(io.TextIOWrapper(io.BytesIO(content), newline=""), delimiter=";"):
            pass
        return perf_counter() - began

    def deliver():
        files.keep(file := files.new_file("a.csv", content, Statements()), content)
        return files.start_import(file).pk, None

    reading, began = median(one_pass() for _ in range(3)), perf_counter()
    clerk.complete(deliver)
    seconds = perf_counter() - began
    assert clerk.imported() == points * quarters
    (size,) = execute(f"SELECT pg_total_relation_size('{SeriesMonth._meta.db_table}')")
    return seconds, reading, size / (points * quarters)


def multiply_invoices(times):
    """Copies each issued invoice under later numbers and days, without its lines."""
    changed = {
        "uuid": "gen_random_uuid()",
        "number_year": "number_year + n",
        "number": "n || number",
        "issue_date": "issue_date + n",
    }
    columns = [field.column for field in Invoice._meta.concrete_fields if not field.primary_key]
    values = ", ".join(changed.get(column, column) for column in columns)
    execute(
        f"INSERT INTO billing_invoice ({', '.join(columns)}) SELECT {values}"
        f" FROM generate_series(1, {times - 1}) n, billing_invoice"
    )
    settle()
    return Invoice.objects.count()


def list_times(operator_id):
    """Each list's first page, in milliseconds."""
    settings.RATE_LIMITS = dict.fromkeys(settings.RATE_LIMITS, 0)
    user = User.objects.create(username=f"bench-{User.objects.count()}", is_staff=True, is_superuser=True)
    Membership.objects.create(user=user, party_id=operator_id)
    key = ApiKey.objects.create_key(name="bench", party=Operator.objects.get(pk=operator_id))[1]
    client = Client(headers={"Authorization": f"Bearer {key}", "Host": "localhost"})
    client.force_login(user)

    def milliseconds(url):
        began = perf_counter()
        answer = client.get(url)
        assert (answer.status_code, b"2016-0" in answer.content) == (200, True)
        return (perf_counter() - began) * 1000

    urls = {"admin": "/admin/billing/invoice/", "portal": "/portal/", "API": "/api/v1/invoices/"}
    return {name: median(milliseconds(url) for _ in range(15)) for name, url in urls.items()}
