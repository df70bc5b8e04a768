import uuid
from datetime import date
from decimal import Decimal
from itertools import groupby

import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.db import migrations, models

import core.constraints
import core.models.base


def give_items_their_stages(apps, schema_editor):
    """Release 0.1 gave a letter the stage of its oldest invoice.

    Each invoice climbs one stage with every letter that came after its last deadline, up to that letter's stage.
    """
    listed = apps.get_model("billing", "Reminder").invoices.through.objects.filter(invoice__posting__isnull=False)
    item = apps.get_model("billing", "ReminderItem")
    names = ("invoice__posting", "reminder", "reminder__stage", "reminder__day", "reminder__due_date")
    rows = listed.order_by("invoice_id", "reminder__day", "reminder_id").values_list(*names)
    items = []
    for posting_id, own in groupby(rows, lambda row: row[0]):
        reached, deadline = 0, date.min
        for _, reminder_id, letter_stage, day, due_date in own:
            stage = min(reached + (day > deadline), letter_stage)
            if stage > reached:
                reached, deadline = stage, due_date
            items.append(item(reminder_id=reminder_id, posting_id=posting_id, stage=stage))
    item.objects.bulk_create(items, batch_size=1000)


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0015_open_the_ledger"),
        ("core", "0004_shipments"),
        ("tariffs", "0009_gap_fillings"),
    ]

    operations = [
        migrations.CreateModel(
            name="Block",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("reminders", "No reminders"),
                            ("dispute", "Disputed: no reminders, debits or set-off"),
                        ],
                        default="reminders",
                        max_length=40,
                        verbose_name="kind",
                    ),
                ),
                ("reason", models.CharField(max_length=200, verbose_name="reason")),
                ("last_day", models.DateField(validators=[core.models.base.validate_day], verbose_name="last day")),
                (
                    "operator",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="operator",
                    ),
                ),
                (
                    "payer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.party",
                        verbose_name="payer",
                    ),
                ),
                (
                    "posting",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty: the whole account.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="blocks",
                        to="billing.posting",
                        verbose_name="open item",
                    ),
                ),
            ],
            options={
                "verbose_name": "block",
                "verbose_name_plural": "blocks",
                "ordering": ("-pk",),
            },
        ),
        migrations.CreateModel(
            name="InstalmentPlan",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uuid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("day", models.DateField(validators=[core.models.base.validate_day], verbose_name="agreed on")),
                (
                    "amount",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="amount (EUR)",
                    ),
                ),
                ("ended_on", models.DateField(null=True, verbose_name="ended on")),
                (
                    "issuer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="issuer",
                    ),
                ),
                ("items", models.ManyToManyField(related_name="plans", to="billing.posting")),
                (
                    "recipient",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.party",
                        verbose_name="recipient",
                    ),
                ),
            ],
            options={
                "verbose_name": "instalment plan",
                "verbose_name_plural": "instalment plans",
                "ordering": ("-pk",),
                "default_permissions": ("view", "add", "change"),
            },
        ),
        migrations.CreateModel(
            name="ReminderItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "stage",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "First reminder"), (2, "Second reminder"), (3, "Last reminder")],
                        verbose_name="stage",
                    ),
                ),
                (
                    "posting",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="reminded", to="billing.posting"
                    ),
                ),
                (
                    "reminder",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="items", to="billing.reminder"
                    ),
                ),
            ],
            options={
                "ordering": ("pk",),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="HistoricalBlock",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("operator_id", models.BigIntegerField(null=True)),
                ("payer_id", models.BigIntegerField(null=True)),
                ("posting_id", models.BigIntegerField(null=True)),
                ("kind", models.TextField()),
                ("reason", models.TextField()),
                ("last_day", models.DateField()),
                ("follows_id", models.BigIntegerField(null=True)),
                ("needs_review", models.BooleanField()),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical block",
                "verbose_name_plural": "historical blocks",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalInstalmentPlan",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("issuer_id", models.BigIntegerField(null=True)),
                ("recipient_id", models.BigIntegerField(null=True)),
                ("day", models.DateField()),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15)),
                ("ended_on", models.DateField(null=True)),
                ("reason", models.TextField()),
                ("end_reason", models.TextField()),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical instalment plan",
                "verbose_name_plural": "historical instalment plans",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="ReminderTally",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("written", "In a reminder"),
                            ("no-fee", "The fee is not at hand"),
                            ("below-minimum", "Below the operator's minimum"),
                            ("blocked", "Blocked"),
                            ("on-plan", "On an instalment plan"),
                            ("awaits-debit", "Awaits a direct debit"),
                            ("covered", "Covered by credit"),
                            ("exhausted", "Has had the last reminder"),
                            ("waiting", "A reminder's two weeks are still running"),
                        ],
                        max_length=40,
                        verbose_name="result",
                    ),
                ),
                ("letters", models.PositiveIntegerField()),
                ("items", models.PositiveIntegerField()),
                (
                    "amount",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="amount (EUR)",
                    ),
                ),
            ],
            options={
                "ordering": ("pk",),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="PlannedInstalment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("due_date", models.DateField(verbose_name="due date")),
                (
                    "amount",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="amount (EUR)",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="instalments",
                        to="billing.instalmentplan",
                    ),
                ),
            ],
            options={
                "ordering": ("due_date", "pk"),
                "default_permissions": (),
            },
        ),
        migrations.RemoveConstraint(
            model_name="reminder",
            name="reminder_is_frozen",
        ),
        migrations.AddField(
            model_name="block",
            name="follows",
            field=models.ForeignKey(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="followers",
                to="billing.block",
                verbose_name="taken over from",
            ),
        ),
        migrations.AddField(
            model_name="block",
            name="needs_review",
            field=models.BooleanField(default=False, editable=False, verbose_name="to be reviewed"),
        ),
        migrations.AddField(
            model_name="email",
            name="plan",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="emails",
                to="billing.instalmentplan",
            ),
        ),
        migrations.AddField(
            model_name="instalmentplan",
            name="end_reason",
            field=models.CharField(blank=True, max_length=200, verbose_name="reason for ending it"),
        ),
        migrations.AddField(
            model_name="instalmentplan",
            name="is_for_monthly_invoices",
            field=models.BooleanField(default=False, verbose_name="for monthly invoices"),
        ),
        migrations.AddField(
            model_name="instalmentplan",
            name="printed_data",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="instalmentplan",
            name="reason",
            field=models.CharField(blank=True, max_length=200, verbose_name="reason"),
        ),
        migrations.AddField(
            model_name="plannedinstalment",
            name="raised_by",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="billing.posting"
            ),
        ),
        migrations.AddField(
            model_name="reminder",
            name="goes_by_post",
            field=models.BooleanField(default=False, verbose_name="goes by post"),
        ),
        migrations.AddField(
            model_name="reminder",
            name="posted_on",
            field=models.DateField(null=True, verbose_name="posted on"),
        ),
        migrations.AddField(
            model_name="reminderitem",
            name="lapsed_on",
            field=models.DateField(null=True),
        ),
        migrations.AlterField(
            model_name="reminderitem",
            name="stage",
            field=models.PositiveSmallIntegerField(
                choices=[(1, "First reminder"), (2, "Second reminder"), (3, "Last reminder")],
                null=True,
                verbose_name="stage",
            ),
        ),
        migrations.AlterField(
            model_name="standingtext",
            name="topic",
            field=models.CharField(
                choices=[
                    ("self-reading", "Self-reading"),
                    ("disputes", "Dispute settlement"),
                    ("regulator", "Regulator"),
                    ("switching", "Switching supplier"),
                    ("comparison", "Price comparison"),
                    ("efficiency", "Saving energy"),
                    ("low-income", "Low income"),
                    ("interim-invoice", "Interim invoice"),
                    ("instalments", "Paying in instalments"),
                    ("part-payment-rise", "Higher part payment"),
                    ("basic-supply", "Basic supply"),
                    ("prepayment", "Prepayment meter"),
                    ("advice", "Advice"),
                    ("first-reminder", "First reminder"),
                    ("second-reminder", "Second reminder"),
                    ("last-reminder", "Last reminder"),
                    ("disconnection", "After a threat of disconnection"),
                    ("reminder-closing", "End of a reminder"),
                    ("instalment-plan", "Terms of an instalment plan"),
                ],
                max_length=40,
                verbose_name="topic",
            ),
        ),
        migrations.AddConstraint(
            model_name="reminder",
            constraint=core.constraints.Frozen(
                closed=False, may_change=["fee", "posted_on"], name="reminder_is_frozen", when="1 = 1"
            ),
        ),
        migrations.AddConstraint(
            model_name="reminderitem",
            constraint=core.constraints.Frozen(
                closed=False, may_change=["lapsed_on"], name="reminder_item_is_frozen", when="1 = 1"
            ),
        ),
        migrations.AddField(
            model_name="remindertally",
            name="job",
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="core.job"),
        ),
        migrations.RunPython(give_items_their_stages, migrations.RunPython.noop),
    ]
