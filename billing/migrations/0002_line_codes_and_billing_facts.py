from django.db import migrations, models

import billing.models.invoices


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="invoice",
            name="billing_facts",
            field=models.JSONField(default=billing.models.invoices.no_facts),
        ),
        migrations.AddField(
            model_name="invoiceline",
            name="code",
            field=models.CharField(blank=True, max_length=80, verbose_name="code"),
        ),
    ]
