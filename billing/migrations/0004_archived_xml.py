import django.db.models.deletion
from django.db import migrations, models

import core.constraints


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0003_derive_codes_and_billing_facts"),
    ]

    operations = [
        migrations.CreateModel(
            name="InvoiceXml",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("file", models.FileField(max_length=200, upload_to="")),
                ("sha256", models.CharField(max_length=64)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "invoice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="xml", to="billing.invoice"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
                "constraints": [
                    core.constraints.Frozen(closed=False, may_change=[], name="xml_is_frozen", when="1 = 1")
                ],
            },
        ),
    ]
