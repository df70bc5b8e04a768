import uuid
from decimal import Decimal

import django.core.validators
import django.utils.timezone
import simple_history.models
from django.db import migrations, models

import billing.models.bookings
import billing.models.contracts
import billing.models.numbers
import core.models.base


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Allocation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="amount (EUR)")),
            ],
            options={
                "ordering": ("pk",),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="BalancingDay",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField(validators=[core.models.base.validate_day], verbose_name="gas day")),
            ],
            options={
                "verbose_name": "balancing day",
                "verbose_name_plural": "balancing days",
                "ordering": ("day", "pk"),
            },
            bases=(billing.models.contracts.ChangedDays, models.Model),
        ),
        migrations.CreateModel(
            name="BilledCharge",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("instalment", models.PositiveSmallIntegerField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="BilledClosing",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField()),
            ],
            options={
                "default_permissions": (),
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
            ],
            options={
                "default_permissions": (),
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
            ],
            options={
                "ordering": ("month",),
                "default_permissions": (),
            },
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
            ],
            options={
                "ordering": ("first_day",),
                "default_permissions": (),
            },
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
            ],
            options={
                "verbose_name": "booking",
                "verbose_name_plural": "bookings",
                "ordering": ("-first_day", "reference"),
            },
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
            ],
            options={
                "verbose_name": "one-off charge",
                "verbose_name_plural": "one-off charges",
                "ordering": ("day", "pk"),
            },
        ),
        migrations.CreateModel(
            name="CollectiveStatement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uuid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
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
            ],
            options={
                "verbose_name": "contract terms",
                "verbose_name_plural": "contract terms",
                "ordering": ("contract", "first_day"),
                "abstract": False,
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
            ],
            options={
                "verbose_name": "curtailment",
                "verbose_name_plural": "curtailments",
                "ordering": ("day", "pk"),
            },
            bases=(billing.models.contracts.ChangedDays, models.Model),
        ),
        migrations.CreateModel(
            name="Deduction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
            options={
                "default_permissions": (),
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
            ],
            options={
                "verbose_name": "e-mail",
                "verbose_name_plural": "e-mails",
                "ordering": ("-pk",),
            },
        ),
        migrations.CreateModel(
            name="FeedEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="FeedProgress",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sequences", models.JSONField(default=dict)),
            ],
            options={
                "default_permissions": (),
            },
        ),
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
            name="Hold",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text_de", models.TextField()),
                ("text_en", models.TextField()),
                ("source", models.CharField(max_length=40)),
                ("subject_id", models.BigIntegerField()),
                ("code", models.CharField(max_length=40, verbose_name="code")),
            ],
            options={
                "verbose_name": "held case",
                "verbose_name_plural": "held cases",
                "ordering": ("run", "source", "subject_id", "pk"),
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
            ],
            options={
                "verbose_name": "invoice",
                "verbose_name_plural": "invoices",
                "ordering": ("-pk",),
            },
        ),
        migrations.CreateModel(
            name="InvoiceDocument",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("file", models.FileField(max_length=200, upload_to="")),
                ("sha256", models.CharField(max_length=64)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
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
            ],
            options={
                "verbose_name": "payment received",
                "verbose_name_plural": "payments received",
                "ordering": ("-day", "-pk"),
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
            ],
            options={
                "verbose_name": "reminder",
                "verbose_name_plural": "reminders",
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
            },
        ),
        migrations.CreateModel(
            name="RunNotice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text_de", models.TextField()),
                ("text_en", models.TextField()),
            ],
            options={
                "ordering": ("pk",),
                "default_permissions": (),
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
            ],
            options={
                "verbose_name": "storage account",
                "verbose_name_plural": "storage accounts",
                "ordering": ("facility", "code"),
                "abstract": False,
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
            ],
            options={
                "verbose_name": "storage facility",
                "verbose_name_plural": "storage facilities",
                "ordering": ("name",),
                "abstract": False,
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
            ],
            options={
                "verbose_name": "zone offtake",
                "verbose_name_plural": "zone offtakes",
                "ordering": ("day", "pk"),
            },
            bases=(billing.models.contracts.ChangedDays, models.Model),
        ),
    ]
