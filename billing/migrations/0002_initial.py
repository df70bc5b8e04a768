import django.db.models.deletion
import django.db.models.functions.comparison
from django.conf import settings
from django.db import migrations, models

import core.constraints


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("billing", "0001_initial"),
        ("core", "0001_initial"),
        ("metering", "0001_initial"),
        ("tariffs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Supplier",
            fields=[],
            options={
                "verbose_name": "supplier",
                "verbose_name_plural": "suppliers",
                "proxy": True,
                "indexes": [],
                "constraints": [],
            },
            bases=("core.party",),
        ),
        migrations.CreateModel(
            name="Account",
            fields=[],
            options={
                "verbose_name": "open items",
                "verbose_name_plural": "open items",
                "proxy": True,
                "default_permissions": ("view",),
                "indexes": [],
                "constraints": [],
            },
            bases=("core.party",),
        ),
        migrations.CreateModel(
            name="Customer",
            fields=[],
            options={
                "verbose_name": "customer",
                "verbose_name_plural": "customers",
                "proxy": True,
                "indexes": [],
                "constraints": [],
            },
            bases=("core.party",),
        ),
        migrations.AddField(
            model_name="booking",
            name="operator",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tariffs.operator",
                verbose_name="operator",
            ),
        ),
        migrations.AddField(
            model_name="booking",
            name="paired_point",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tariffs.networkpoint",
                verbose_name="paired point",
            ),
        ),
        migrations.AddField(
            model_name="booking",
            name="point",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tariffs.networkpoint",
                verbose_name="network point",
            ),
        ),
        migrations.AddField(
            model_name="booking",
            name="shipper",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="core.party",
                verbose_name="network user",
            ),
        ),
        migrations.AddField(
            model_name="billeditem",
            name="booking",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="billed", to="billing.booking"
            ),
        ),
        migrations.AddField(
            model_name="charge",
            name="item",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, to="tariffs.feeitem", verbose_name="device or service"
            ),
        ),
        migrations.AddField(
            model_name="billedcharge",
            name="charge",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="billed", to="billing.charge"
            ),
        ),
        migrations.AddField(
            model_name="collectivestatement",
            name="issuer",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tariffs.operator",
                verbose_name="issuer",
            ),
        ),
        migrations.AddField(
            model_name="collectivestatement",
            name="recipient",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.party", verbose_name="recipient"
            ),
        ),
        migrations.AddField(
            model_name="connectioncharge",
            name="operator",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tariffs.operator",
                verbose_name="operator",
            ),
        ),
        migrations.AddField(
            model_name="connectioncharge",
            name="point",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tariffs.networkpoint",
                verbose_name="network point",
            ),
        ),
        migrations.AddField(
            model_name="connectioncharge",
            name="shipper",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="core.party",
                verbose_name="network user",
            ),
        ),
        migrations.AddField(
            model_name="billeditem",
            name="connection_charge",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="billed",
                to="billing.connectioncharge",
            ),
        ),
        migrations.AddField(
            model_name="contract",
            name="customer",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="contracts",
                to="core.party",
                verbose_name="customer",
            ),
        ),
        migrations.AddField(
            model_name="contract",
            name="metering_point",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="contracts",
                to="metering.meteringpoint",
                verbose_name="metering point",
            ),
        ),
        migrations.AddField(
            model_name="charge",
            name="contract",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="charges",
                to="billing.contract",
                verbose_name="contract",
            ),
        ),
        migrations.AddField(
            model_name="billedperiod",
            name="contract",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="billed_periods", to="billing.contract"
            ),
        ),
        migrations.AddField(
            model_name="billedpartpayment",
            name="contract",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="billed_part_payments", to="billing.contract"
            ),
        ),
        migrations.AddField(
            model_name="billedclosing",
            name="contract",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="billed_closings", to="billing.contract"
            ),
        ),
        migrations.AddField(
            model_name="balancingday",
            name="contract",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="balancing_days",
                to="billing.contract",
                verbose_name="contract",
            ),
        ),
        migrations.AddField(
            model_name="contractterms",
            name="contract",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="terms",
                to="billing.contract",
                verbose_name="contract",
            ),
        ),
        migrations.AddField(
            model_name="correction",
            name="started_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="started by",
            ),
        ),
        migrations.AddField(
            model_name="correction",
            name="version",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="tariffs.tariffversion"
            ),
        ),
        migrations.AddField(
            model_name="correctioncase",
            name="correction",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="cases", to="billing.correction"
            ),
        ),
        migrations.AddField(
            model_name="correctioncase",
            name="party",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.party"),
        ),
        migrations.AddField(
            model_name="curtailment",
            name="contract",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="curtailments",
                to="billing.contract",
                verbose_name="contract",
            ),
        ),
        migrations.AddField(
            model_name="deduction",
            name="part_payment",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="deduction", to="billing.billedpartpayment"
            ),
        ),
        migrations.AddField(
            model_name="email",
            name="statement",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="emails",
                to="billing.collectivestatement",
            ),
        ),
        migrations.AddField(
            model_name="feedentry",
            name="issuer",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="core.party"
            ),
        ),
        migrations.AddField(
            model_name="feedentry",
            name="recipient",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="core.party"
            ),
        ),
        migrations.AddConstraint(
            model_name="feedprogress",
            constraint=models.CheckConstraint(condition=models.Q(("pk", 1)), name="one_feed_progress"),
        ),
        migrations.AddField(
            model_name="hold",
            name="contract",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="holds",
                to="billing.contract",
                verbose_name="contract",
            ),
        ),
        migrations.AddField(
            model_name="hold",
            name="party",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="core.party", verbose_name="party"
            ),
        ),
        migrations.AddField(
            model_name="holdlimits",
            name="operator",
            field=models.ForeignKey(
                blank=True,
                help_text="Empty: every operator that has no limits of its own.",
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="tariffs.operator",
                verbose_name="operator",
            ),
        ),
        migrations.AddField(
            model_name="invoice",
            name="cancels",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="cancellation",
                to="billing.invoice",
                verbose_name="cancels",
            ),
        ),
        migrations.AddField(
            model_name="invoice",
            name="contract",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="invoices",
                to="billing.contract",
                verbose_name="contract",
            ),
        ),
        migrations.AddField(
            model_name="invoice",
            name="issuer",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="issued_invoices",
                to="tariffs.operator",
                verbose_name="issuer",
            ),
        ),
        migrations.AddField(
            model_name="invoice",
            name="recipient",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="received_invoices",
                to="core.party",
                verbose_name="recipient",
            ),
        ),
        migrations.AddField(
            model_name="invoice",
            name="released_by",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="released by",
            ),
        ),
        migrations.AddField(
            model_name="hold",
            name="draft",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.CASCADE, related_name="holds", to="billing.invoice"
            ),
        ),
        migrations.AddField(
            model_name="feedentry",
            name="invoice",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.invoice"
            ),
        ),
        migrations.AddField(
            model_name="email",
            name="invoice",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="emails", to="billing.invoice"
            ),
        ),
        migrations.AddField(
            model_name="deduction",
            name="invoice",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.invoice"
            ),
        ),
        migrations.AddField(
            model_name="correction",
            name="invoices",
            field=models.ManyToManyField(related_name="+", to="billing.invoice"),
        ),
        migrations.AddField(
            model_name="billedperiod",
            name="invoice",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.invoice"
            ),
        ),
        migrations.AddField(
            model_name="billedpartpayment",
            name="invoice",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.invoice"
            ),
        ),
        migrations.AddField(
            model_name="billeditem",
            name="invoice",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.invoice"
            ),
        ),
        migrations.AddField(
            model_name="billedclosing",
            name="invoice",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.invoice"
            ),
        ),
        migrations.AddField(
            model_name="billedcharge",
            name="invoice",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.invoice"
            ),
        ),
        migrations.AddField(
            model_name="allocation",
            name="invoice",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="allocations", to="billing.invoice"
            ),
        ),
        migrations.AddField(
            model_name="invoicedocument",
            name="invoice",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="document", to="billing.invoice"
            ),
        ),
        migrations.AddField(
            model_name="invoiceflag",
            name="closed_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="closed by",
            ),
        ),
        migrations.AddField(
            model_name="invoiceflag",
            name="invoice",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="flags",
                to="billing.invoice",
                verbose_name="invoice",
            ),
        ),
        migrations.AddField(
            model_name="invoiceline",
            name="invoice",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="lines", to="billing.invoice"
            ),
        ),
        migrations.AddField(
            model_name="numberseries",
            name="issuer",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tariffs.operator",
                verbose_name="issuer",
            ),
        ),
        migrations.AddField(
            model_name="outage",
            name="booking",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="outages",
                to="billing.booking",
                verbose_name="booking",
            ),
        ),
        migrations.AddField(
            model_name="payment",
            name="invoice",
            field=models.ForeignKey(
                blank=True,
                help_text="Empty: found from the reference.",
                limit_choices_to={"status": "issued"},
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="billing.invoice",
                verbose_name="invoice",
            ),
        ),
        migrations.AddField(
            model_name="payment",
            name="operator",
            field=models.ForeignKey(
                blank=True,
                help_text="Empty: found from the reference.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tariffs.operator",
                verbose_name="paid to",
            ),
        ),
        migrations.AddField(
            model_name="payment",
            name="payer",
            field=models.ForeignKey(
                blank=True,
                help_text="Empty: found from the reference.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="payments",
                to="core.party",
                verbose_name="payer",
            ),
        ),
        migrations.AddField(
            model_name="allocation",
            name="payment",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="allocations", to="billing.payment"
            ),
        ),
        migrations.AddField(
            model_name="reminder",
            name="contract",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="billing.contract",
                verbose_name="contract",
            ),
        ),
        migrations.AddField(
            model_name="reminder",
            name="fee",
            field=models.OneToOneField(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="billing.charge"
            ),
        ),
        migrations.AddField(
            model_name="reminder",
            name="invoices",
            field=models.ManyToManyField(related_name="reminders", to="billing.invoice"),
        ),
        migrations.AddField(
            model_name="reminder",
            name="issuer",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tariffs.operator",
                verbose_name="issuer",
            ),
        ),
        migrations.AddField(
            model_name="reminder",
            name="recipient",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.party", verbose_name="recipient"
            ),
        ),
        migrations.AddField(
            model_name="email",
            name="reminder",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="emails", to="billing.reminder"
            ),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(fields=("kind", "month"), name="one_run_a_month"),
        ),
        migrations.AddField(
            model_name="invoice",
            name="run",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="invoices",
                to="billing.run",
                verbose_name="billing run",
            ),
        ),
        migrations.AddField(
            model_name="hold",
            name="run",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="holds",
                to="billing.run",
                verbose_name="billing run",
            ),
        ),
        migrations.AddField(
            model_name="collectivestatement",
            name="run",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="statements",
                to="billing.run",
                verbose_name="billing run",
            ),
        ),
        migrations.AddField(
            model_name="runnotice",
            name="run",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="notices", to="billing.run"
            ),
        ),
        migrations.AddField(
            model_name="storagefacility",
            name="distribution_operator",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tariffs.operator",
                verbose_name="distribution operator",
            ),
        ),
        migrations.AddField(
            model_name="storagefacility",
            name="point",
            field=models.ForeignKey(
                help_text="Gives the rates. For a facility on both networks, choose its transmission point.",
                limit_choices_to={"kind": "storage"},
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tariffs.networkpoint",
                verbose_name="network point",
            ),
        ),
        migrations.AddField(
            model_name="storagefacility",
            name="storage_operator",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="core.party",
                verbose_name="storage operator",
            ),
        ),
        migrations.AddField(
            model_name="storagefacility",
            name="transmission_operator",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tariffs.operator",
                verbose_name="transmission operator",
            ),
        ),
        migrations.AddField(
            model_name="storageaccount",
            name="facility",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="accounts",
                to="billing.storagefacility",
                verbose_name="storage facility",
            ),
        ),
        migrations.AddField(
            model_name="billeditem",
            name="facility",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="billed",
                to="billing.storagefacility",
            ),
        ),
        migrations.AddField(
            model_name="storagemonth",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="months",
                to="billing.storageaccount",
                verbose_name="storage account",
            ),
        ),
        migrations.AddField(
            model_name="tariffeffect",
            name="contract",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.contract"
            ),
        ),
        migrations.AddField(
            model_name="tariffeffect",
            name="job",
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="core.job"),
        ),
        migrations.AddField(
            model_name="taxexception",
            name="contract",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="tax_exceptions",
                to="billing.contract",
                verbose_name="contract",
            ),
        ),
        migrations.AddField(
            model_name="taxexception",
            name="levy",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                to="tariffs.levy",
                verbose_name="exempt from levy",
            ),
        ),
        migrations.AddField(
            model_name="taxexception",
            name="party",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="tax_exceptions",
                to="core.party",
                verbose_name="party",
            ),
        ),
        migrations.AddField(
            model_name="taxexception",
            name="vat_treatment",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                to="tariffs.vattreatment",
                verbose_name="VAT treatment",
            ),
        ),
        migrations.AddField(
            model_name="zoneofftake",
            name="contract",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="zone_offtakes",
                to="billing.contract",
                verbose_name="contract",
            ),
        ),
        migrations.AddField(
            model_name="contractterms",
            name="supplier",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="supplied_terms",
                to="billing.supplier",
                verbose_name="supplier",
            ),
        ),
        migrations.AddConstraint(
            model_name="booking",
            constraint=models.CheckConstraint(
                condition=models.Q(("last_day__gte", models.F("first_day"))),
                name="billing_booking_days_in_order",
                violation_error_message="The last day cannot be before the first day.",
            ),
        ),
        migrations.AddConstraint(
            model_name="booking",
            constraint=models.UniqueConstraint(fields=("operator", "reference"), name="one_booking_per_reference"),
        ),
        migrations.AddConstraint(
            model_name="contract",
            constraint=models.CheckConstraint(
                condition=models.Q(("last_day__gte", models.F("first_day"))),
                name="billing_contract_days_in_order",
                violation_error_message="The last day cannot be before the first day.",
            ),
        ),
        migrations.AddConstraint(
            model_name="contract",
            constraint=core.constraints.NoOverlap(name="one_contract_a_day", per=["metering_point"]),
        ),
        migrations.AddConstraint(
            model_name="charge",
            constraint=core.constraints.Frozen(
                closed=False,
                may_change=[],
                name="invoiced_charge_is_frozen",
                when="EXISTS (SELECT 1 FROM billing_billedcharge b JOIN billing_invoice i ON i.id = b.invoice_id WHERE b.charge_id = {row}.id AND i.status = 'issued')",
            ),
        ),
        migrations.AddConstraint(
            model_name="balancingday",
            constraint=models.UniqueConstraint(fields=("contract", "day"), name="one_balancing_day"),
        ),
        migrations.AddConstraint(
            model_name="correctioncase",
            constraint=models.UniqueConstraint(fields=("correction", "source", "subject_id"), name="one_case"),
        ),
        migrations.AddConstraint(
            model_name="curtailment",
            constraint=models.UniqueConstraint(fields=("contract", "day", "notice"), name="one_curtailment"),
        ),
        migrations.AddConstraint(
            model_name="holdlimits",
            constraint=models.UniqueConstraint(
                django.db.models.functions.comparison.Coalesce("operator", 0, output_field=models.BigIntegerField()),
                name="one_set_of_hold_limits",
                violation_error_message="These limits exist already. Change them instead.",
            ),
        ),
        migrations.AddConstraint(
            model_name="holdlimits",
            constraint=models.CheckConstraint(
                condition=models.Q(("change_factor__gt", 1)),
                name="change_factor_above_one",
                violation_error_message="Enter a factor above 1.",
            ),
        ),
        migrations.AddIndex(
            model_name="feedentry",
            index=models.Index(fields=["issuer", "id"], name="billing_fee_issuer__5ad5f8_idx"),
        ),
        migrations.AddIndex(
            model_name="feedentry",
            index=models.Index(fields=["recipient", "id"], name="billing_fee_recipie_44ee82_idx"),
        ),
        migrations.AddConstraint(
            model_name="deduction",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="issued_deduction_is_frozen",
                when="EXISTS (SELECT 1 FROM billing_invoice i WHERE i.id = {row}.invoice_id AND i.status = 'issued') AND NOT EXISTS (SELECT 1 FROM billing_invoice c WHERE c.cancels_id = {row}.invoice_id)",
            ),
        ),
        migrations.AddConstraint(
            model_name="billedperiod",
            constraint=models.CheckConstraint(
                condition=models.Q(("last_day__gte", models.F("first_day"))),
                name="billing_billedperiod_days_in_order",
                violation_error_message="The last day cannot be before the first day.",
            ),
        ),
        migrations.AddConstraint(
            model_name="billedperiod",
            constraint=core.constraints.NoOverlap(name="a_day_is_billed_once", per=["contract"]),
        ),
        migrations.AddConstraint(
            model_name="billedperiod",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="issued_period_is_frozen",
                when="EXISTS (SELECT 1 FROM billing_invoice i WHERE i.id = {row}.invoice_id AND i.status = 'issued') AND NOT EXISTS (SELECT 1 FROM billing_invoice c WHERE c.cancels_id = {row}.invoice_id)",
            ),
        ),
        migrations.AddConstraint(
            model_name="billedpartpayment",
            constraint=models.UniqueConstraint(fields=("contract", "month"), name="one_part_payment_a_month"),
        ),
        migrations.AddConstraint(
            model_name="billedpartpayment",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="issued_part_payment_is_frozen",
                when="EXISTS (SELECT 1 FROM billing_invoice i WHERE i.id = {row}.invoice_id AND i.status = 'issued') AND NOT EXISTS (SELECT 1 FROM billing_invoice c WHERE c.cancels_id = {row}.invoice_id)",
            ),
        ),
        migrations.AddConstraint(
            model_name="billedclosing",
            constraint=models.UniqueConstraint(fields=("contract", "day"), name="a_year_is_closed_once"),
        ),
        migrations.AddConstraint(
            model_name="billedclosing",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="issued_closing_is_frozen",
                when="EXISTS (SELECT 1 FROM billing_invoice i WHERE i.id = {row}.invoice_id AND i.status = 'issued') AND NOT EXISTS (SELECT 1 FROM billing_invoice c WHERE c.cancels_id = {row}.invoice_id)",
            ),
        ),
        migrations.AddConstraint(
            model_name="billedcharge",
            constraint=models.UniqueConstraint(fields=("charge", "instalment"), name="a_charge_is_billed_once"),
        ),
        migrations.AddConstraint(
            model_name="billedcharge",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="issued_charge_is_frozen",
                when="EXISTS (SELECT 1 FROM billing_invoice i WHERE i.id = {row}.invoice_id AND i.status = 'issued') AND NOT EXISTS (SELECT 1 FROM billing_invoice c WHERE c.cancels_id = {row}.invoice_id)",
            ),
        ),
        migrations.AddConstraint(
            model_name="invoicedocument",
            constraint=core.constraints.Frozen(closed=False, may_change=[], name="document_is_frozen", when="1 = 1"),
        ),
        migrations.AddConstraint(
            model_name="invoiceflag",
            constraint=models.UniqueConstraint(
                condition=models.Q(("closed_at", None)), fields=("invoice", "cause"), name="one_open_flag"
            ),
        ),
        migrations.AddConstraint(
            model_name="invoiceline",
            constraint=models.UniqueConstraint(fields=("invoice", "position"), name="one_line_per_position"),
        ),
        migrations.AddConstraint(
            model_name="invoiceline",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="issued_line_is_frozen",
                when="EXISTS (SELECT 1 FROM billing_invoice i WHERE i.id = {row}.invoice_id AND i.status = 'issued')",
            ),
        ),
        migrations.AddConstraint(
            model_name="numberseries",
            constraint=models.UniqueConstraint(fields=("issuer", "year"), name="one_series_a_year"),
        ),
        migrations.AddConstraint(
            model_name="outage",
            constraint=models.UniqueConstraint(fields=("booking", "kind", "start"), name="one_outage_per_start"),
        ),
        migrations.AddConstraint(
            model_name="outage",
            constraint=models.CheckConstraint(
                condition=models.Q(("end__gt", models.F("start"))),
                name="outage_times_in_order",
                violation_error_message="It must end after it begins.",
            ),
        ),
        migrations.AddIndex(
            model_name="payment",
            index=models.Index(
                condition=models.Q(("unassigned", 0), _negated=True), fields=["payer"], name="unassigned_payments"
            ),
        ),
        migrations.AddConstraint(
            model_name="payment",
            constraint=models.UniqueConstraint(
                models.F("day"),
                models.F("amount"),
                models.F("reference"),
                models.F("bank_id"),
                django.db.models.functions.comparison.Coalesce("invoice", 0, output_field=models.BigIntegerField()),
                django.db.models.functions.comparison.Coalesce("operator", 0, output_field=models.BigIntegerField()),
                name="a_payment_is_entered_once",
                violation_error_message="This payment is stored already. If it came twice, enter the bank's id.",
            ),
        ),
        migrations.AddConstraint(
            model_name="reminder",
            constraint=core.constraints.Frozen(
                closed=False, may_change=["fee"], name="reminder_is_frozen", when="1 = 1"
            ),
        ),
        migrations.AddIndex(
            model_name="email",
            index=models.Index(condition=models.Q(("state", "waiting")), fields=["due_at"], name="waiting_emails"),
        ),
        migrations.AddConstraint(
            model_name="email",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state", "waiting")), fields=("statement",), name="one_waiting_statement"
            ),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["run", "source", "subject_id"], name="billing_inv_run_id_3b7f87_idx"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["source", "subject_id"], name="billing_inv_source_f12b0c_idx"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["issuer", "issue_date", "id"], name="billing_inv_issuer__caefe9_idx"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["recipient", "issue_date", "id"], name="billing_inv_recipie_d93986_idx"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["issuer", "last_day"], name="billing_inv_issuer__e790ff_idx"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["recipient", "last_day"], name="billing_inv_recipie_d567fd_idx"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(
                condition=models.Q(("open_amount", 0), _negated=True), fields=["due_date"], name="open_invoices"
            ),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(
                fields=("issuer", "number_year", "sequence"), name="one_invoice_per_number"
            ),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(
                condition=models.Q(("number", ""), _negated=True),
                fields=("number", "issuer"),
                name="a_number_is_used_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("issue_date", None),
                        ("number", ""),
                        ("number_year", None),
                        ("sequence", None),
                        ("status", "draft"),
                    ),
                    models.Q(
                        models.Q(("number", ""), _negated=True),
                        ("due_date__isnull", False),
                        ("issue_date__isnull", False),
                        ("number_year__isnull", False),
                        ("sequence__isnull", False),
                        ("status", "issued"),
                    ),
                    _connector="OR",
                ),
                name="only_issued_invoices_are_numbered",
            ),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=core.constraints.Frozen(
                closed=False,
                may_change=["open_amount"],
                name="issued_invoice_is_frozen",
                when="{row}.status = 'issued'",
            ),
        ),
        migrations.AddIndex(
            model_name="hold",
            index=models.Index(fields=["source", "subject_id"], name="billing_hol_source_c3e8b2_idx"),
        ),
        migrations.AddConstraint(
            model_name="collectivestatement",
            constraint=models.UniqueConstraint(fields=("run", "issuer", "recipient"), name="one_statement_a_run"),
        ),
        migrations.AddConstraint(
            model_name="runnotice",
            constraint=models.UniqueConstraint(fields=("run", "text_en"), name="one_notice"),
        ),
        migrations.AddConstraint(
            model_name="storagefacility",
            constraint=models.CheckConstraint(
                condition=models.Q(("last_day__gte", models.F("first_day"))),
                name="billing_storagefacility_days_in_order",
                violation_error_message="The last day cannot be before the first day.",
            ),
        ),
        migrations.AddConstraint(
            model_name="storageaccount",
            constraint=models.CheckConstraint(
                condition=models.Q(("last_day__gte", models.F("first_day"))),
                name="billing_storageaccount_days_in_order",
                violation_error_message="The last day cannot be before the first day.",
            ),
        ),
        migrations.AddConstraint(
            model_name="storageaccount",
            constraint=models.UniqueConstraint(fields=("facility", "code"), name="one_storage_account_per_code"),
        ),
        migrations.AddConstraint(
            model_name="billeditem",
            constraint=models.UniqueConstraint(fields=("key", "month", "revision"), name="an_item_is_billed_once"),
        ),
        migrations.AddConstraint(
            model_name="billeditem",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="issued_item_is_frozen",
                when="EXISTS (SELECT 1 FROM billing_invoice i WHERE i.id = {row}.invoice_id AND i.status = 'issued') AND NOT EXISTS (SELECT 1 FROM billing_invoice c WHERE c.cancels_id = {row}.invoice_id)",
            ),
        ),
        migrations.AddConstraint(
            model_name="storagemonth",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_current", True)), fields=("account", "month"), name="one_current_storage_month"
            ),
        ),
        migrations.AddConstraint(
            model_name="taxexception",
            constraint=models.CheckConstraint(
                condition=models.Q(("last_day__gte", models.F("first_day"))),
                name="billing_taxexception_days_in_order",
                violation_error_message="The last day cannot be before the first day.",
            ),
        ),
        migrations.AddConstraint(
            model_name="taxexception",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("contract__isnull", False), ("party__isnull", True)),
                    models.Q(("contract__isnull", True), ("party__isnull", False)),
                    _connector="OR",
                ),
                name="tax_exception_has_one_holder",
                violation_error_message="Choose either a party or a contract.",
            ),
        ),
        migrations.AddConstraint(
            model_name="taxexception",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("levy__isnull", True), ("vat_treatment__isnull", False)),
                    models.Q(("levy__isnull", False), ("vat_treatment__isnull", True)),
                    _connector="OR",
                ),
                name="tax_exception_has_one_effect",
                violation_error_message="Choose either a levy or a VAT treatment.",
            ),
        ),
        migrations.AddConstraint(
            model_name="zoneofftake",
            constraint=models.UniqueConstraint(fields=("contract", "day"), name="one_zone_offtake_a_month"),
        ),
        migrations.AddConstraint(
            model_name="contractterms",
            constraint=models.CheckConstraint(
                condition=models.Q(("last_day__gte", models.F("first_day"))),
                name="billing_contractterms_days_in_order",
                violation_error_message="The last day cannot be before the first day.",
            ),
        ),
        migrations.AddConstraint(
            model_name="contractterms",
            constraint=core.constraints.NoOverlap(name="one_set_of_terms_a_day", per=["contract"]),
        ),
    ]
