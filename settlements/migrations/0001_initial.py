import django.db.models.deletion
from django.db import migrations, models

import core.constraints


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("billing", "0001_initial"),
        ("tariffs", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="BilledInstalment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "commodity",
                    models.CharField(
                        choices=[("gas", "Gas"), ("electricity", "Electricity")],
                        max_length=40,
                        verbose_name="commodity",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("cost-cascading", "Cost cascading"),
                            ("area-manager-fee", "Distribution area manager's fee"),
                            ("equalisation", "Equalisation payment"),
                            ("level-3-usage", "Use of the level 3 network"),
                        ],
                        max_length=40,
                        verbose_name="kind",
                    ),
                ),
                ("month", models.DateField()),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="amount")),
                (
                    "first_party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="tariffs.operator"
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.invoice"
                    ),
                ),
                (
                    "payment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="tariffs.ordainedpayment"
                    ),
                ),
                (
                    "second_party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="tariffs.operator"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(
                        fields=("month", "commodity", "kind", "first_party", "second_party"),
                        name="an_instalment_is_billed_once",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("first_party__lt", models.F("second_party"))),
                        name="instalment_parties_in_order",
                    ),
                    core.constraints.Frozen(
                        closed=True,
                        may_change=[],
                        name="issued_instalment_is_frozen",
                        when="EXISTS (SELECT 1 FROM billing_invoice i WHERE i.id = {row}.invoice_id AND i.status = 'issued')",
                    ),
                ],
            },
        ),
    ]
