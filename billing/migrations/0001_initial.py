import uuid
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.db.models.functions.comparison
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import billing.models.bookings
import billing.models.contracts
import billing.models.numbers
import core.constraints
import core.models.base


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0001_initial"),
        ("metering", "0001_initial"),
        ("tariffs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="HistoricalBalancingDay",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("day", models.DateField()),
                ("contract_id", models.BigIntegerField(db_index=True, null=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical balancing day",
                "verbose_name_plural": "historical balancing days",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalBooking",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("shipper_id", models.BigIntegerField(null=True)),
                ("operator_id", models.BigIntegerField(null=True)),
                ("point_id", models.BigIntegerField(null=True)),
                ("reference", models.TextField()),
                ("direction", models.TextField()),
                ("quality", models.TextField()),
                ("paired_point_id", models.BigIntegerField(null=True)),
                ("product", models.TextField()),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                ("hours", models.PositiveSmallIntegerField(null=True)),
                ("capacity", models.DecimalField(decimal_places=3, max_digits=15)),
                ("auction_premium", models.DecimalField(decimal_places=6, max_digits=15)),
                ("incremental_booked_on", models.DateField(null=True)),
                ("markup", models.DecimalField(decimal_places=6, max_digits=15, null=True)),
                ("is_implicit", models.BooleanField()),
                ("implicit_factor", models.DecimalField(decimal_places=4, max_digits=15, null=True)),
                ("refund_factor", models.DecimalField(decimal_places=4, max_digits=15)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical booking",
                "verbose_name_plural": "historical bookings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalCharge",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("contract_id", models.BigIntegerField(db_index=True, null=True)),
                ("day", models.DateField()),
                ("item_id", models.BigIntegerField(null=True)),
                ("description", models.TextField()),
                ("quantity", models.DecimalField(decimal_places=3, max_digits=15)),
                ("price", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("free_reason", models.TextField()),
                ("requested_time", models.TimeField(null=True)),
                ("instalments", models.PositiveSmallIntegerField()),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical one-off charge",
                "verbose_name_plural": "historical one-off charges",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalConnectionCharge",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("shipper_id", models.BigIntegerField(null=True)),
                ("operator_id", models.BigIntegerField(null=True)),
                ("point_id", models.BigIntegerField(null=True)),
                ("kind", models.TextField()),
                ("day", models.DateField()),
                ("description", models.TextField()),
                ("quantity", models.DecimalField(decimal_places=3, max_digits=15)),
                ("provided_capacity", models.DecimalField(decimal_places=3, max_digits=15)),
                ("is_interruptible", models.BooleanField()),
                ("level", models.PositiveSmallIntegerField(null=True)),
                ("price", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical connection charge",
                "verbose_name_plural": "historical connection charges",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalContract",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField(null=True)),
                ("number", models.TextField()),
                ("customer_id", models.BigIntegerField(null=True)),
                ("metering_point_id", models.BigIntegerField(null=True)),
                ("billed_from", models.DateField(null=True)),
                ("energy_before", models.DecimalField(decimal_places=3, max_digits=15)),
                ("provided_capacity", models.DecimalField(decimal_places=3, max_digits=15, null=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical contract",
                "verbose_name_plural": "historical contracts",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalContractTerms",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField(null=True)),
                ("contract_id", models.BigIntegerField(db_index=True, null=True)),
                ("tariff", models.TextField()),
                ("contracted_capacity", models.DecimalField(decimal_places=3, max_digits=15, null=True)),
                ("cycle", models.TextField()),
                ("supplier_id", models.BigIntegerField(null=True)),
                ("payer", models.TextField()),
                ("part_payments", models.BooleanField()),
                ("part_payment", models.PositiveIntegerField(null=True)),
                ("billed_from_intervals", models.BooleanField()),
                ("seasonal", models.BooleanField()),
                ("system_operator", models.BooleanField()),
                ("online_readings", models.BooleanField()),
                ("excess_waived", models.BooleanField()),
                ("temporary", models.TextField()),
                ("community", models.TextField()),
                ("balancing_provider", models.BooleanField()),
                ("own_use", models.BooleanField()),
                ("levy_class", models.TextField()),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical contract terms",
                "verbose_name_plural": "historical contract terms",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalCurtailment",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("day", models.DateField()),
                ("contract_id", models.BigIntegerField(db_index=True, null=True)),
                ("capacity", models.DecimalField(decimal_places=3, max_digits=15)),
                ("notice", models.TextField()),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical curtailment",
                "verbose_name_plural": "historical curtailments",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalHoldLimits",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("operator_id", models.BigIntegerField(null=True)),
                ("lowest_net", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("change_factor", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("least_change", models.DecimalField(decimal_places=2, max_digits=15)),
                ("estimated_percent", models.PositiveSmallIntegerField(null=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical limits for checks",
                "verbose_name_plural": "historical checks before issue",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalOutage",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("booking_id", models.BigIntegerField(db_index=True, null=True)),
                ("kind", models.TextField()),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField()),
                ("capacity", models.DecimalField(decimal_places=3, max_digits=15)),
                ("announced_on", models.DateField(null=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical interruption or restriction",
                "verbose_name_plural": "historical interruptions and restrictions",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalStorageAccount",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField(null=True)),
                ("facility_id", models.BigIntegerField(db_index=True, null=True)),
                ("code", models.TextField()),
                ("kind", models.TextField()),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical storage account",
                "verbose_name_plural": "historical storage accounts",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalStorageFacility",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField(null=True)),
                ("code", models.TextField()),
                ("name", models.TextField()),
                ("storage_operator_id", models.BigIntegerField(null=True)),
                ("point_id", models.BigIntegerField(null=True)),
                ("transmission_operator_id", models.BigIntegerField(null=True)),
                ("distribution_operator_id", models.BigIntegerField(null=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical storage facility",
                "verbose_name_plural": "historical storage facilities",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTaxException",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField(null=True)),
                ("party_id", models.BigIntegerField(null=True)),
                ("contract_id", models.BigIntegerField(db_index=True, null=True)),
                ("levy_id", models.BigIntegerField(null=True)),
                ("vat_treatment_id", models.BigIntegerField(null=True)),
                ("reason", models.TextField()),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical tax exception",
                "verbose_name_plural": "historical tax exceptions",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalZoneOfftake",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("contract_id", models.BigIntegerField(db_index=True, null=True)),
                ("day", models.DateField()),
                ("energy", models.DecimalField(decimal_places=3, max_digits=15)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical zone offtake",
                "verbose_name_plural": "historical zone offtakes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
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
        migrations.CreateModel(
            name="Booking",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("reference", models.CharField(max_length=60, verbose_name="booking reference")),
                (
                    "direction",
                    models.CharField(
                        choices=[("entry", "Entry"), ("exit", "Exit")], max_length=40, verbose_name="direction"
                    ),
                ),
                (
                    "quality",
                    models.CharField(
                        choices=[
                            ("firm", "Firm or standard"),
                            ("dynamic", "Dynamically allocable"),
                            ("interruptible", "Interruptible"),
                        ],
                        default="firm",
                        max_length=40,
                        verbose_name="capacity type",
                    ),
                ),
                (
                    "product",
                    models.CharField(
                        choices=[
                            ("year", "Yearly product"),
                            ("quarter", "Quarterly product"),
                            ("month", "Monthly product"),
                            ("day", "Daily product"),
                            ("day-ahead", "Day-ahead"),
                            ("within-day", "Within-day"),
                        ],
                        max_length=40,
                        verbose_name="product",
                    ),
                ),
                ("first_day", models.DateField(validators=[core.models.base.validate_day], verbose_name="first day")),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Empty: the product's own length.",
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                (
                    "hours",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Within-day only: the last hours of the gas day.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(25),
                        ],
                        verbose_name="hours",
                    ),
                ),
                (
                    "capacity",
                    models.DecimalField(
                        decimal_places=3,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capacity (kWh/h)",
                    ),
                ),
                (
                    "auction_premium",
                    models.DecimalField(
                        decimal_places=6,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="auction premium (EUR per kWh/h and year)",
                    ),
                ),
                (
                    "incremental_booked_on",
                    models.DateField(
                        blank=True,
                        help_text="It keeps the markup that was ordained on that day.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="incremental capacity, booked on",
                    ),
                ),
                (
                    "markup",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Only if it is not the ordained one.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="contracted markup (EUR per kWh/h and year)",
                    ),
                ),
                ("is_implicit", models.BooleanField(default=False, verbose_name="allocated implicitly")),
                (
                    "implicit_factor",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="agreed factor for implicit allocation",
                    ),
                ),
                (
                    "refund_factor",
                    models.DecimalField(
                        decimal_places=4,
                        default=Decimal("1"),
                        help_text="For interruptions until 2020. At least 1.",
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="refund factor",
                    ),
                ),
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
                    "paired_point",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.networkpoint",
                        verbose_name="paired point",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.networkpoint",
                        verbose_name="network point",
                    ),
                ),
                (
                    "shipper",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.party",
                        verbose_name="network user",
                    ),
                ),
            ],
            options={
                "verbose_name": "booking",
                "verbose_name_plural": "bookings",
                "ordering": ("-first_day", "reference"),
            },
        ),
        migrations.CreateModel(
            name="CollectiveStatement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uuid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                (
                    "issuer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="issuer",
                    ),
                ),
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
                "verbose_name": "collective statement",
                "verbose_name_plural": "collective statements",
                "ordering": ("-pk",),
            },
        ),
        migrations.CreateModel(
            name="ConnectionCharge",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("provision", "Provision charge"), ("admission", "Admission charge")],
                        max_length=40,
                        verbose_name="kind",
                    ),
                ),
                ("day", models.DateField(validators=[core.models.base.validate_day], verbose_name="day")),
                ("description", models.CharField(blank=True, max_length=120, verbose_name="description")),
                (
                    "quantity",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("1"),
                        help_text="For provision: the contracted kWh/h.",
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="quantity",
                    ),
                ),
                (
                    "provided_capacity",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capacity already paid for (kWh/h)",
                    ),
                ),
                ("is_interruptible", models.BooleanField(default=False, verbose_name="capacity is interruptible")),
                (
                    "level",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="For provision on the distribution network.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3),
                        ],
                        verbose_name="network level",
                    ),
                ),
                (
                    "price",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="For admission. Negative for what the customer contributed.",
                        max_digits=15,
                        null=True,
                        verbose_name="price each (EUR)",
                    ),
                ),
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
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.networkpoint",
                        verbose_name="network point",
                    ),
                ),
                (
                    "shipper",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.party",
                        verbose_name="network user",
                    ),
                ),
            ],
            options={
                "verbose_name": "connection charge",
                "verbose_name_plural": "connection charges",
                "ordering": ("-day", "pk"),
            },
        ),
        migrations.CreateModel(
            name="Contract",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_day", models.DateField(validators=[core.models.base.validate_day], verbose_name="first day")),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Included. Leave empty while there is no end.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("number", models.CharField(max_length=40, unique=True, verbose_name="contract number")),
                (
                    "billed_from",
                    models.DateField(
                        blank=True,
                        help_text="Only if another system billed the days before.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="billed here from",
                    ),
                ),
                (
                    "energy_before",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        help_text="With load metering: what the other system billed in the calendar year of that day.",
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="energy billed earlier that year (kWh)",
                    ),
                ),
                (
                    "provided_capacity",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        help_text="Enter 0 for a new connection. Empty: the provision charge is due only on later increases, unless the connection is temporary.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capacity already paid for (kWh/h or kW)",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contracts",
                        to="core.party",
                        verbose_name="customer",
                    ),
                ),
                (
                    "metering_point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contracts",
                        to="metering.meteringpoint",
                        verbose_name="metering point",
                    ),
                ),
            ],
            options={
                "verbose_name": "contract",
                "verbose_name_plural": "contracts",
                "ordering": ("number",),
                "abstract": False,
            },
            bases=(billing.models.contracts.ChangedDays, models.Model),
        ),
        migrations.CreateModel(
            name="Charge",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField(validators=[core.models.base.validate_day], verbose_name="day")),
                ("description", models.CharField(blank=True, max_length=120, verbose_name="description")),
                (
                    "quantity",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("1"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="quantity",
                    ),
                ),
                (
                    "price",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Only for work at cost. Negative for what the customer contributed.",
                        max_digits=15,
                        null=True,
                        verbose_name="price each (EUR)",
                    ),
                ),
                (
                    "free_reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("fault-found", "The check found a fault"),
                            ("repair", "Repair or recalibration by the operator"),
                        ],
                        max_length=40,
                        verbose_name="free of charge because",
                    ),
                ),
                (
                    "requested_time",
                    models.TimeField(
                        blank=True,
                        help_text="Electricity meter work costs more at night, at weekends and on public holidays.",
                        null=True,
                        verbose_name="time that the customer asked for",
                    ),
                ),
                (
                    "instalments",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(60),
                        ],
                        verbose_name="monthly instalments",
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="tariffs.feeitem",
                        verbose_name="device or service",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="charges",
                        to="billing.contract",
                        verbose_name="contract",
                    ),
                ),
            ],
            options={
                "verbose_name": "one-off charge",
                "verbose_name_plural": "one-off charges",
                "ordering": ("day", "pk"),
            },
        ),
        migrations.CreateModel(
            name="BilledPartPayment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", models.DateField()),
                (
                    "net",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="amount (EUR)",
                    ),
                ),
                ("vat_treatment", models.CharField(max_length=60)),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="billed_part_payments",
                        to="billing.contract",
                    ),
                ),
            ],
            options={
                "ordering": ("month",),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="BalancingDay",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField(validators=[core.models.base.validate_day], verbose_name="gas day")),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="balancing_days",
                        to="billing.contract",
                        verbose_name="contract",
                    ),
                ),
            ],
            options={
                "verbose_name": "balancing day",
                "verbose_name_plural": "balancing days",
                "ordering": ("day", "pk"),
            },
            bases=(billing.models.contracts.ChangedDays, models.Model),
        ),
        migrations.CreateModel(
            name="Correction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "reason",
                    models.CharField(
                        help_text="It is printed on the cancellation.", max_length=200, verbose_name="reason"
                    ),
                ),
                (
                    "manner",
                    models.CharField(
                        choices=[
                            ("where-different", "Replace those whose charges come out differently"),
                            ("always", "Replace them in any case, as for a wrong address"),
                            ("cancel-only", "Only cancel them; the next run bills what is then due"),
                        ],
                        default="where-different",
                        max_length=40,
                        verbose_name="what to do",
                    ),
                ),
                ("started_at", models.DateTimeField(auto_now_add=True, verbose_name="started at")),
                (
                    "started_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="started by",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.tariffversion",
                    ),
                ),
            ],
            options={
                "verbose_name": "correction",
                "verbose_name_plural": "corrections",
                "ordering": ("-pk",),
            },
        ),
        migrations.CreateModel(
            name="CorrectionCase",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("source", models.CharField(max_length=40)),
                ("subject_id", models.BigIntegerField()),
                (
                    "state",
                    models.CharField(
                        choices=[("ready", "Ready"), ("held", "Held"), ("done", "Corrected")],
                        max_length=40,
                        verbose_name="state",
                    ),
                ),
                ("fingerprint", models.CharField(max_length=64)),
                ("old_net", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="net so far")),
                ("new_net", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="net now")),
                ("cancelled", models.JSONField(default=list)),
                ("issued", models.JSONField(default=list)),
                ("differences", models.JSONField(default=list)),
                ("text_de", models.TextField(blank=True)),
                ("text_en", models.TextField(blank=True)),
                (
                    "correction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="cases", to="billing.correction"
                    ),
                ),
                (
                    "party",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.party"),
                ),
            ],
            options={
                "ordering": ("pk",),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Curtailment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField(validators=[core.models.base.validate_day], verbose_name="gas day")),
                (
                    "capacity",
                    models.DecimalField(
                        decimal_places=3,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="curtailed capacity (kWh/h)",
                    ),
                ),
                (
                    "notice",
                    models.CharField(
                        choices=[("day", "a day's notice"), ("week", "a week's notice"), ("month", "a month's notice")],
                        max_length=40,
                        verbose_name="notice given",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="curtailments",
                        to="billing.contract",
                        verbose_name="contract",
                    ),
                ),
            ],
            options={
                "verbose_name": "curtailment",
                "verbose_name_plural": "curtailments",
                "ordering": ("day", "pk"),
            },
            bases=(billing.models.contracts.ChangedDays, models.Model),
        ),
        migrations.CreateModel(
            name="FeedProgress",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sequences", models.JSONField(default=dict)),
            ],
            options={
                "default_permissions": (),
                "constraints": [models.CheckConstraint(condition=models.Q(("pk", 1)), name="one_feed_progress")],
            },
        ),
        migrations.CreateModel(
            name="HoldLimits",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "lowest_net",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        default=Decimal("0"),
                        help_text="Empty: no such check.",
                        max_digits=15,
                        null=True,
                        verbose_name="hold if the net charges are below (EUR)",
                    ),
                ),
                (
                    "change_factor",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        default=Decimal("3"),
                        help_text="Empty: no such check.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="hold if the charges a day rise or fall by this factor",
                    ),
                ),
                (
                    "least_change",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("100"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="but only if that makes a difference of (EUR)",
                    ),
                ),
                (
                    "estimated_percent",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        default=50,
                        help_text="Empty: no such check.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="hold if more than this is estimated (per cent)",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty: every operator that has no limits of its own.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="operator",
                    ),
                ),
            ],
            options={
                "verbose_name": "limits for checks",
                "verbose_name_plural": "checks before issue",
                "ordering": ("operator_id",),
            },
        ),
        migrations.CreateModel(
            name="Invoice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uuid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("periodic", "Invoice"),
                            ("final", "Final invoice"),
                            ("one-off", "Invoice for services"),
                            ("capacity", "Invoice for booked capacity"),
                            ("correction", "Correction"),
                            ("settlement", "Invoice between operators"),
                            ("part-payment", "Invoice for a part payment"),
                            ("cancellation", "Cancellation invoice"),
                        ],
                        max_length=40,
                        verbose_name="kind",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[("draft", "Draft"), ("issued", "Issued")],
                        default="draft",
                        max_length=40,
                        verbose_name="status",
                    ),
                ),
                ("source", models.CharField(max_length=40)),
                ("subject_id", models.BigIntegerField()),
                ("fingerprint", models.CharField(max_length=64)),
                ("inputs", models.CharField(blank=True, max_length=32)),
                ("first_day", models.DateField(verbose_name="first day")),
                ("last_day", models.DateField(verbose_name="last day")),
                (
                    "language",
                    models.CharField(
                        choices=[("de", "Deutsch"), ("en", "English")], max_length=2, verbose_name="language"
                    ),
                ),
                ("is_sample", models.BooleanField(default=False, verbose_name="is a sample")),
                ("printed_data", models.JSONField()),
                ("net", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="net")),
                ("vat", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="VAT")),
                ("gross", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="gross")),
                ("is_doubtful", models.BooleanField(default=False)),
                ("release_reason", models.CharField(blank=True, max_length=300, verbose_name="reason for the release")),
                ("number", models.CharField(blank=True, max_length=40, verbose_name="invoice number")),
                ("sequence", models.PositiveIntegerField(null=True)),
                ("number_year", models.PositiveSmallIntegerField(null=True)),
                ("issue_date", models.DateField(null=True, verbose_name="invoice date")),
                ("issued_at", models.DateTimeField(null=True)),
                ("due_date", models.DateField(null=True, verbose_name="due date")),
                (
                    "open_amount",
                    models.DecimalField(decimal_places=2, default=Decimal("0"), max_digits=15, verbose_name="open"),
                ),
                (
                    "cancels",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="cancellation",
                        to="billing.invoice",
                        verbose_name="cancels",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="invoices",
                        to="billing.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "issuer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="issued_invoices",
                        to="tariffs.operator",
                        verbose_name="issuer",
                    ),
                ),
                (
                    "recipient",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="received_invoices",
                        to="core.party",
                        verbose_name="recipient",
                    ),
                ),
                (
                    "released_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="released by",
                    ),
                ),
            ],
            options={
                "verbose_name": "invoice",
                "verbose_name_plural": "invoices",
                "ordering": ("-pk",),
            },
        ),
        migrations.CreateModel(
            name="FeedEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "issuer",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="core.party"
                    ),
                ),
                (
                    "recipient",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="core.party"
                    ),
                ),
                (
                    "invoice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.invoice"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Deduction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "part_payment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="deduction",
                        to="billing.billedpartpayment",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.invoice"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="correction",
            name="invoices",
            field=models.ManyToManyField(related_name="+", to="billing.invoice"),
        ),
        migrations.CreateModel(
            name="BilledPeriod",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                (
                    "energy",
                    models.DecimalField(
                        decimal_places=3,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="energy (kWh)",
                    ),
                ),
                ("net", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="network charges (EUR)")),
                (
                    "capacity",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="highest load",
                    ),
                ),
                ("energy_by_time", models.JSONField(default=list)),
                ("outer_reading_ids", models.JSONField(default=list)),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="billed_periods",
                        to="billing.contract",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.invoice"
                    ),
                ),
            ],
            options={
                "ordering": ("first_day",),
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="billedpartpayment",
            name="invoice",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.invoice"
            ),
        ),
        migrations.CreateModel(
            name="BilledClosing",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField()),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="billed_closings",
                        to="billing.contract",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.invoice"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="BilledCharge",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("instalment", models.PositiveSmallIntegerField()),
                (
                    "charge",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="billed", to="billing.charge"
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.invoice"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="InvoiceDocument",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("file", models.FileField(max_length=200, upload_to="")),
                ("sha256", models.CharField(max_length=64)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "invoice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="document", to="billing.invoice"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="InvoiceFlag",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text_de", models.TextField()),
                ("text_en", models.TextField()),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("meter-data", "Meter data changed"),
                            ("estimate", "True value after an estimate"),
                            ("contract", "Contract changed"),
                            ("tariff", "Tariff changed"),
                        ],
                        max_length=40,
                        verbose_name="cause",
                    ),
                ),
                ("raised_at", models.DateTimeField(auto_now_add=True, verbose_name="raised at")),
                ("closed_at", models.DateTimeField(null=True, verbose_name="closed at")),
                ("reason", models.CharField(blank=True, max_length=300, verbose_name="reason")),
                (
                    "closed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="closed by",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="flags",
                        to="billing.invoice",
                        verbose_name="invoice",
                    ),
                ),
            ],
            options={
                "verbose_name": "flagged invoice",
                "verbose_name_plural": "flagged invoices",
                "ordering": ("-pk",),
            },
        ),
        migrations.CreateModel(
            name="InvoiceLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(verbose_name="position")),
                (
                    "component",
                    models.CharField(
                        choices=[
                            ("energy", "Energy"),
                            ("capacity", "Capacity"),
                            ("excess", "Excess capacity"),
                            ("flat", "Flat price"),
                            ("losses", "Charge for losses"),
                            ("system-services", "System services"),
                            ("premium", "Premium"),
                            ("cross-border", "Cross-border storage use"),
                            ("reduction", "Reduction"),
                            ("metering", "Metering charge"),
                            ("service", "Other services"),
                            ("provision", "Provision charge"),
                            ("admission", "Admission charge"),
                            ("levy", "Levy"),
                            ("settlement", "Payment between operators"),
                            ("part-payment", "Part payment"),
                        ],
                        max_length=40,
                        verbose_name="component",
                    ),
                ),
                ("heading", models.TextField(blank=True, verbose_name="heading")),
                ("description", models.TextField(verbose_name="description")),
                ("first_day", models.DateField(verbose_name="first day")),
                ("last_day", models.DateField(verbose_name="last day")),
                ("quantity", models.DecimalField(decimal_places=3, max_digits=15, verbose_name="quantity")),
                (
                    "unit",
                    models.CharField(
                        choices=[
                            ("kWh", "kWh"),
                            ("kWh/h", "kWh/h"),
                            ("kWh/h*d", "kWh/h × days"),
                            ("kW", "kW"),
                            ("Nm3", "Nm³"),
                            ("piece", "pc."),
                            ("EUR", "EUR"),
                        ],
                        max_length=40,
                        verbose_name="unit",
                    ),
                ),
                ("rate", models.CharField(max_length=40, verbose_name="rate")),
                (
                    "per",
                    models.CharField(
                        blank=True, choices=[("month", "month"), ("year", "year")], max_length=40, verbose_name="per"
                    ),
                ),
                ("time_share", models.CharField(max_length=120, verbose_name="time share")),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="amount")),
                (
                    "vat_percent",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="VAT rate",
                    ),
                ),
                ("legal_basis", models.TextField(verbose_name="legal basis")),
                ("working", models.TextField(blank=True, verbose_name="working")),
                (
                    "invoice",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="lines",
                        to="billing.invoice",
                    ),
                ),
            ],
            options={
                "verbose_name": "invoice line",
                "verbose_name_plural": "invoice lines",
                "ordering": ("position",),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="NumberSeries",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(2000),
                            django.core.validators.MaxValueValidator(2199),
                        ],
                        verbose_name="year",
                    ),
                ),
                (
                    "pattern",
                    models.CharField(
                        default="{year}-{number:6}",
                        help_text="{year} or {yy} is the year of issue, and {number:6} a number of six digits. Later years keep the format. With a year in it they start at 1, and without one they count on.",
                        max_length=40,
                        validators=[billing.models.numbers.validate_pattern],
                        verbose_name="format",
                    ),
                ),
                (
                    "first_number",
                    models.PositiveIntegerField(
                        default=1,
                        help_text="To continue another system's series, enter the number after its last.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000000000),
                        ],
                        verbose_name="first number",
                    ),
                ),
                (
                    "last_number",
                    models.PositiveIntegerField(editable=False, null=True, verbose_name="last number used"),
                ),
                (
                    "issuer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="issuer",
                    ),
                ),
            ],
            options={
                "verbose_name": "number series",
                "verbose_name_plural": "invoice number series",
                "ordering": ("-year", "issuer_id"),
            },
        ),
        migrations.CreateModel(
            name="Outage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("interruption", "Interruption"), ("restriction", "Restriction for maintenance")],
                        max_length=40,
                        verbose_name="kind",
                    ),
                ),
                (
                    "start",
                    models.DateTimeField(validators=[billing.models.bookings.validate_full_hour], verbose_name="from"),
                ),
                (
                    "end",
                    models.DateTimeField(validators=[billing.models.bookings.validate_full_hour], verbose_name="until"),
                ),
                (
                    "capacity",
                    models.DecimalField(
                        decimal_places=3,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="lost capacity (kWh/h)",
                    ),
                ),
                (
                    "announced_on",
                    models.DateField(
                        blank=True,
                        help_text="For a restriction. Empty if it was not announced.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="announced on",
                    ),
                ),
                (
                    "booking",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="outages",
                        to="billing.booking",
                        verbose_name="booking",
                    ),
                ),
            ],
            options={
                "verbose_name": "interruption or restriction",
                "verbose_name_plural": "interruptions and restrictions",
                "ordering": ("start", "pk"),
            },
        ),
        migrations.CreateModel(
            name="Payment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField(validators=[core.models.base.validate_day], verbose_name="received on")),
                (
                    "amount",
                    models.DecimalField(
                        decimal_places=2,
                        help_text="Gross. Negative for money paid back.",
                        max_digits=15,
                        verbose_name="amount (EUR)",
                    ),
                ),
                ("reference", models.CharField(blank=True, max_length=280, verbose_name="payment reference")),
                (
                    "bank_id",
                    models.CharField(
                        blank=True,
                        help_text="Tells equal payments of one day apart.",
                        max_length=80,
                        verbose_name="bank's transaction id",
                    ),
                ),
                (
                    "unassigned",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        editable=False,
                        max_digits=15,
                        verbose_name="not assigned (EUR)",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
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
                (
                    "operator",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty: found from the reference.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="paid to",
                    ),
                ),
                (
                    "payer",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty: found from the reference.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payments",
                        to="core.party",
                        verbose_name="payer",
                    ),
                ),
            ],
            options={
                "verbose_name": "payment received",
                "verbose_name_plural": "payments received",
                "ordering": ("-day", "-pk"),
            },
        ),
        migrations.CreateModel(
            name="Allocation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="amount (EUR)")),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="allocations", to="billing.invoice"
                    ),
                ),
                (
                    "payment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="allocations", to="billing.payment"
                    ),
                ),
            ],
            options={
                "ordering": ("pk",),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Reminder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uuid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                (
                    "stage",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "First reminder"), (2, "Second reminder"), (3, "Last reminder")],
                        verbose_name="stage",
                    ),
                ),
                ("day", models.DateField(verbose_name="day")),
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
                ("printed_data", models.JSONField()),
                (
                    "contract",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "fee",
                    models.OneToOneField(
                        null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="billing.charge"
                    ),
                ),
                ("invoices", models.ManyToManyField(related_name="reminders", to="billing.invoice")),
                (
                    "issuer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="issuer",
                    ),
                ),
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
                "verbose_name": "reminder",
                "verbose_name_plural": "reminders",
                "ordering": ("-pk",),
            },
        ),
        migrations.CreateModel(
            name="Email",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "state",
                    models.CharField(
                        choices=[("waiting", "Waiting"), ("sent", "Sent"), ("failed", "Failed")],
                        default="waiting",
                        max_length=40,
                        verbose_name="state",
                    ),
                ),
                ("address", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                ("attempts", models.PositiveSmallIntegerField(default=0, verbose_name="attempts")),
                ("due_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="next attempt")),
                ("sent_at", models.DateTimeField(null=True, verbose_name="sent at")),
                ("error", models.CharField(blank=True, max_length=300, verbose_name="error")),
                (
                    "statement",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="emails",
                        to="billing.collectivestatement",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="emails",
                        to="billing.invoice",
                    ),
                ),
                (
                    "reminder",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="emails",
                        to="billing.reminder",
                    ),
                ),
            ],
            options={
                "verbose_name": "e-mail",
                "verbose_name_plural": "e-mails",
                "ordering": ("-pk",),
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("network-charges", "Network charges"),
                            ("settlements", "Payments between operators"),
                            ("corrections", "Corrections"),
                        ],
                        default="network-charges",
                        max_length=40,
                        verbose_name="kind",
                    ),
                ),
                ("month", models.DateField(verbose_name="month")),
            ],
            options={
                "verbose_name": "billing run",
                "verbose_name_plural": "billing runs",
                "ordering": ("-month", "kind"),
                "permissions": (("issue_run", "Can issue the invoices of a run"),),
                "constraints": [models.UniqueConstraint(fields=("kind", "month"), name="one_run_a_month")],
            },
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
        migrations.CreateModel(
            name="Hold",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text_de", models.TextField()),
                ("text_en", models.TextField()),
                ("source", models.CharField(max_length=40)),
                ("subject_id", models.BigIntegerField()),
                ("code", models.CharField(max_length=40, verbose_name="code")),
                (
                    "contract",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="holds",
                        to="billing.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="core.party",
                        verbose_name="party",
                    ),
                ),
                (
                    "draft",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="holds",
                        to="billing.invoice",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="holds",
                        to="billing.run",
                        verbose_name="billing run",
                    ),
                ),
            ],
            options={
                "verbose_name": "held case",
                "verbose_name_plural": "held cases",
                "ordering": ("run", "source", "subject_id", "pk"),
            },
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
        migrations.CreateModel(
            name="RunNotice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text_de", models.TextField()),
                ("text_en", models.TextField()),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="notices", to="billing.run"
                    ),
                ),
            ],
            options={
                "ordering": ("pk",),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="StorageFacility",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_day", models.DateField(validators=[core.models.base.validate_day], verbose_name="first day")),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Included. Leave empty while there is no end.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("code", models.SlugField(max_length=60, unique=True, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "distribution_operator",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="distribution operator",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        help_text="Gives the rates. For a facility on both networks, choose its transmission point.",
                        limit_choices_to={"kind": "storage"},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.networkpoint",
                        verbose_name="network point",
                    ),
                ),
                (
                    "storage_operator",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.party",
                        verbose_name="storage operator",
                    ),
                ),
                (
                    "transmission_operator",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="transmission operator",
                    ),
                ),
            ],
            options={
                "verbose_name": "storage facility",
                "verbose_name_plural": "storage facilities",
                "ordering": ("name",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="StorageAccount",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_day", models.DateField(validators=[core.models.base.validate_day], verbose_name="first day")),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Included. Leave empty while there is no end.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("code", models.CharField(max_length=60, verbose_name="account")),
                (
                    "kind",
                    models.CharField(
                        choices=[("customer", "Storage customer"), ("balance-group", "Balance group")],
                        default="customer",
                        max_length=40,
                        verbose_name="kept for",
                    ),
                ),
                (
                    "facility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="accounts",
                        to="billing.storagefacility",
                        verbose_name="storage facility",
                    ),
                ),
            ],
            options={
                "verbose_name": "storage account",
                "verbose_name_plural": "storage accounts",
                "ordering": ("facility", "code"),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="BilledItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=60)),
                ("month", models.DateField()),
                ("revision", models.PositiveSmallIntegerField()),
                ("amounts", models.JSONField()),
                (
                    "booking",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="billed",
                        to="billing.booking",
                    ),
                ),
                (
                    "connection_charge",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="billed",
                        to="billing.connectioncharge",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.invoice"
                    ),
                ),
                (
                    "facility",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="billed",
                        to="billing.storagefacility",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="StorageMonth",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", models.DateField(verbose_name="month")),
                ("values", models.BinaryField()),
                ("delivered", models.BinaryField()),
                ("is_current", models.BooleanField(default=True, verbose_name="is current")),
                ("updated_at", models.DateTimeField(auto_now=True, verbose_name="updated at")),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="months",
                        to="billing.storageaccount",
                        verbose_name="storage account",
                    ),
                ),
            ],
            options={
                "verbose_name": "storage movements",
                "verbose_name_plural": "storage movements",
                "ordering": ("-month", "account", "-pk"),
            },
        ),
        migrations.CreateModel(
            name="TariffEffect",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text_de", models.TextField()),
                ("text_en", models.TextField()),
                (
                    "component",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("energy", "Energy"),
                            ("capacity", "Capacity"),
                            ("excess", "Excess capacity"),
                            ("flat", "Flat price"),
                            ("losses", "Charge for losses"),
                            ("system-services", "System services"),
                            ("premium", "Premium"),
                            ("cross-border", "Cross-border storage use"),
                            ("reduction", "Reduction"),
                            ("metering", "Metering charge"),
                            ("service", "Other services"),
                            ("provision", "Provision charge"),
                            ("admission", "Admission charge"),
                            ("levy", "Levy"),
                            ("settlement", "Payment between operators"),
                            ("part-payment", "Part payment"),
                        ],
                        max_length=40,
                        verbose_name="component",
                    ),
                ),
                ("before", models.DecimalField(decimal_places=2, default=0, max_digits=15, verbose_name="before")),
                ("after", models.DecimalField(decimal_places=2, default=0, max_digits=15, verbose_name="after")),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="billing.contract"
                    ),
                ),
                (
                    "job",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="core.job"),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="TaxException",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_day", models.DateField(validators=[core.models.base.validate_day], verbose_name="first day")),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Included. Leave empty while there is no end.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=200, verbose_name="reason")),
                (
                    "contract",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tax_exceptions",
                        to="billing.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "levy",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="tariffs.levy",
                        verbose_name="exempt from levy",
                    ),
                ),
                (
                    "party",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tax_exceptions",
                        to="core.party",
                        verbose_name="party",
                    ),
                ),
                (
                    "vat_treatment",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="tariffs.vattreatment",
                        verbose_name="VAT treatment",
                    ),
                ),
            ],
            options={
                "verbose_name": "tax exception",
                "verbose_name_plural": "tax exceptions",
                "ordering": ("first_day", "pk"),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ZoneOfftake",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "day",
                    models.DateField(
                        help_text="Any day of the month.",
                        validators=[core.models.base.validate_day],
                        verbose_name="month",
                    ),
                ),
                (
                    "energy",
                    models.DecimalField(
                        decimal_places=3,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="offtake in its zones (kWh)",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="zone_offtakes",
                        to="billing.contract",
                        verbose_name="contract",
                    ),
                ),
            ],
            options={
                "verbose_name": "zone offtake",
                "verbose_name_plural": "zone offtakes",
                "ordering": ("day", "pk"),
            },
            bases=(billing.models.contracts.ChangedDays, models.Model),
        ),
        migrations.CreateModel(
            name="ContractTerms",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_day", models.DateField(validators=[core.models.base.validate_day], verbose_name="first day")),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Included. Leave empty while there is no end.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                (
                    "tariff",
                    models.CharField(
                        choices=[
                            ("non-load-metered", "Without load metering"),
                            ("load-metered", "With load metering"),
                            ("load-metered-daily", "With load metering, capacity billed by the day"),
                            ("fuelling-station", "Public fuelling station"),
                            ("load-metered-dual-rate", "With load metering, dual rate"),
                            ("non-load-metered-dual-rate", "Without load metering, dual rate"),
                            ("interruptible", "Interruptible"),
                            ("pumped-storage", "Pumped storage"),
                            ("injection", "Injection"),
                        ],
                        max_length=40,
                        verbose_name="tariff",
                    ),
                ),
                (
                    "contracted_capacity",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="contracted capacity (kWh/h or kW)",
                    ),
                ),
                (
                    "cycle",
                    models.CharField(
                        blank=True,
                        choices=[("monthly", "Monthly"), ("yearly", "Yearly")],
                        help_text="Empty: monthly with load metering, otherwise yearly.",
                        max_length=40,
                        verbose_name="billing cycle",
                    ),
                ),
                (
                    "payer",
                    models.CharField(
                        choices=[("customer", "Customer"), ("supplier", "Supplier")],
                        default="customer",
                        max_length=40,
                        verbose_name="invoice goes to",
                    ),
                ),
                (
                    "part_payments",
                    models.BooleanField(
                        default=False,
                        help_text="With yearly billing. The yearly invoice deducts them.",
                        verbose_name="monthly part payments",
                    ),
                ),
                (
                    "part_payment",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Empty: a twelfth of what the last year's consumption cost.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(1000000000)],
                        verbose_name="agreed part payment (whole EUR, net)",
                    ),
                ),
                (
                    "billed_from_intervals",
                    models.BooleanField(
                        default=False,
                        help_text="Always so with load metering.",
                        verbose_name="billed from interval data",
                    ),
                ),
                (
                    "seasonal",
                    models.BooleanField(
                        default=False,
                        help_text="Draws gas only from spring to autumn: lower minimum capacity.",
                        verbose_name="seasonal use",
                    ),
                ),
                (
                    "system_operator",
                    models.BooleanField(
                        default=False,
                        help_text="Gas: no minimum capacity or excess price. Electricity: pays the gross component.",
                        verbose_name="customer is a network operator",
                    ),
                ),
                (
                    "online_readings",
                    models.BooleanField(
                        default=False,
                        help_text="Needed for a waiver and for curtailments.",
                        verbose_name="readings available online",
                    ),
                ),
                ("excess_waived", models.BooleanField(default=False, verbose_name="excess price waived")),
                (
                    "temporary",
                    models.CharField(
                        blank=True,
                        choices=[("surcharge", "Surcharge on the energy rate"), ("provision", "Provision charge")],
                        max_length=40,
                        verbose_name="temporary connection",
                    ),
                ),
                (
                    "community",
                    models.CharField(
                        blank=True,
                        choices=[("local", "Local energy community"), ("regional", "Regional energy community")],
                        max_length=40,
                        verbose_name="energy community",
                    ),
                ),
                (
                    "balancing_provider",
                    models.BooleanField(
                        default=False,
                        help_text="On application, once the plant is cleared for it.",
                        verbose_name="rate for balancing providers",
                    ),
                ),
                (
                    "own_use",
                    models.BooleanField(
                        default=False,
                        help_text="Pays losses, but no utilisation charge.",
                        verbose_name="the network's own use",
                    ),
                ),
                (
                    "levy_class",
                    models.CharField(
                        blank=True,
                        choices=[("household", "Household"), ("other", "Not a household")],
                        help_text="Empty: a household unless the customer is a business.",
                        max_length=40,
                        verbose_name="levy class",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="terms",
                        to="billing.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="supplied_terms",
                        to="billing.supplier",
                        verbose_name="supplier",
                    ),
                ),
            ],
            options={
                "verbose_name": "contract terms",
                "verbose_name_plural": "contract terms",
                "ordering": ("contract", "first_day"),
                "abstract": False,
            },
            bases=(billing.models.contracts.ChangedDays, models.Model),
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
        migrations.AddIndex(
            model_name="invoiceline",
            index=models.Index(
                condition=models.Q(("component", "provision")), fields=["invoice"], name="provision_lines"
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
