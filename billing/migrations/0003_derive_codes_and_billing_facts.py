"""Gives the invoices of release 0.1 the codes and billing facts that their text tells for certain."""

import json
from collections import defaultdict

from django.db import migrations

from billing.migrations._reading_0_1 import Reader, negated

AT_ONCE = 500
INVOICE_FIELDS = ("pk", "source", "language", "printed_data")
LINE_FIELDS = ("pk", "invoice", "component", "description", "first_day", "last_day", "quantity", "unit")


def derive(apps, schema_editor):
    invoices, lines = apps.get_model("billing", "Invoice").objects, apps.get_model("billing", "InvoiceLine").objects
    # Without a digest of its inputs, a draft is rated again when it is issued, and gets everything from that.
    invoices.filter(status="draft").update(inputs="")
    reader, last = Reader(apps), 0
    while chunk := list(invoices.filter(pk__gt=last).order_by("pk").values(*INVOICE_FIELDS, "cancels")[:AT_ONCE]):
        lines_of = defaultdict(list)
        own = lines.filter(invoice__gt=last, invoice__lte=chunk[-1]["pk"])
        for line in own.order_by("invoice", "position").values(*LINE_FIELDS):
            lines_of[line["invoice"]].append(line)
        facts, by_code = {}, defaultdict(list)
        for invoice in chunk:
            codes = reader.codes(invoice, lines_of[invoice["pk"]])
            for line, code in zip(lines_of[invoice["pk"]], codes, strict=True):
                by_code[code].append(line["pk"])
            if original := invoice["cancels"]:  # it has a lower id, so it is done
                stored = facts.get(original) or invoices.values_list("billing_facts", flat=True).get(pk=original)
                facts[invoice["pk"]] = negated(stored)
            else:
                facts[invoice["pk"]] = reader.facts(invoice, lines_of[invoice["pk"]], codes)
        for code, ids in by_code.items():
            lines.filter(pk__in=ids).update(code=code)
        with schema_editor.connection.cursor() as cursor:
            rows = [(json.dumps(each), key) for key, each in facts.items()]
            cursor.executemany("UPDATE billing_invoice SET billing_facts = %s WHERE id = %s", rows)
        last = chunk[-1]["pk"]


class Migration(migrations.Migration):
    dependencies = [("billing", "0002_line_codes_and_billing_facts"), ("tariffs", "0001_initial")]

    operations = [migrations.RunPython(derive, migrations.RunPython.noop)]
