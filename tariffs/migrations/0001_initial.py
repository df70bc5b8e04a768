from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import core.constraints
import core.models.base
import core.models.parties
import tariffs.models.electricity


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="CalorificDistrict",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.SlugField(max_length=60, unique=True, verbose_name="code")),
                ("name_de", models.CharField(max_length=200, verbose_name="name (German)")),
                ("name_en", models.CharField(blank=True, max_length=200, verbose_name="name (English)")),
            ],
            options={
                "verbose_name": "calorific district",
                "verbose_name_plural": "calorific districts",
                "ordering": ("code",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="FeeItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.SlugField(max_length=60, unique=True, verbose_name="code")),
                ("name_de", models.CharField(max_length=200, verbose_name="name (German)")),
                ("name_en", models.CharField(blank=True, max_length=200, verbose_name="name (English)")),
                (
                    "commodity",
                    models.CharField(
                        choices=[("gas", "Gas"), ("electricity", "Electricity")],
                        max_length=40,
                        verbose_name="commodity",
                    ),
                ),
                (
                    "category",
                    models.CharField(
                        choices=[
                            ("meter", "Meter"),
                            ("load-meter", "Load meter or volume corrector"),
                            ("reactive-meter", "Reactive power metering"),
                            ("own-device", "Reduction for a device that the customer provides"),
                            ("accessory", "Accessory"),
                            ("reading", "Monthly reading"),
                            ("monthly-service", "Monthly service"),
                            ("installation", "Installation"),
                            ("removal", "Removal"),
                            ("check", "Meter check"),
                            ("reminder", "Reminder"),
                            ("service", "One-off service"),
                            ("admission", "Admission charge"),
                        ],
                        max_length=40,
                        verbose_name="category",
                    ),
                ),
                (
                    "pricing",
                    models.CharField(
                        choices=[
                            ("ceiling", "Ceiling"),
                            ("fixed", "Fixed price"),
                            ("share-of-value", "Share of the device's value"),
                            ("at-cost", "At cost"),
                        ],
                        max_length=40,
                        verbose_name="pricing",
                    ),
                ),
                (
                    "includes_reactive_power",
                    models.BooleanField(
                        default=False,
                        help_text="Then reactive power metering cannot be billed too.",
                        verbose_name="includes reactive power",
                    ),
                ),
            ],
            options={
                "verbose_name": "device or service",
                "verbose_name_plural": "devices and services",
                "ordering": ("pk",),
            },
        ),
        migrations.CreateModel(
            name="MarketArea",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.SlugField(max_length=60, unique=True, verbose_name="code")),
                ("name_de", models.CharField(max_length=200, verbose_name="name (German)")),
                ("name_en", models.CharField(blank=True, max_length=200, verbose_name="name (English)")),
                (
                    "has_level_1",
                    models.BooleanField(
                        default=False,
                        help_text="Decides how its costs are cascaded.",
                        verbose_name="has gas lines of level 1",
                    ),
                ),
            ],
            options={
                "verbose_name": "market area",
                "verbose_name_plural": "market areas",
                "ordering": ("code",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Municipality",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.SlugField(max_length=60, unique=True, verbose_name="code")),
                ("name_de", models.CharField(max_length=200, verbose_name="name (German)")),
                ("name_en", models.CharField(blank=True, max_length=200, verbose_name="name (English)")),
            ],
            options={
                "verbose_name": "municipality with a levy",
                "verbose_name_plural": "municipalities with a levy",
                "ordering": ("code",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="NetworkPoint",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.SlugField(max_length=60, unique=True, verbose_name="code")),
                ("name_de", models.CharField(max_length=200, verbose_name="name (German)")),
                ("name_en", models.CharField(blank=True, max_length=200, verbose_name="name (English)")),
                (
                    "network",
                    models.CharField(
                        choices=[("transmission", "Transmission network"), ("distribution", "Distribution network")],
                        max_length=40,
                        verbose_name="network",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("interconnection", "Border or interconnection point"),
                            ("storage", "Storage"),
                            ("production", "Production"),
                        ],
                        help_text="Storage and production are booked by the year only.",
                        max_length=40,
                        verbose_name="kind",
                    ),
                ),
            ],
            options={
                "verbose_name": "network point",
                "verbose_name_plural": "network points",
                "ordering": ("code",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Ordinance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.SlugField(max_length=60, unique=True, verbose_name="code")),
                ("name_de", models.CharField(max_length=200, verbose_name="name (German)")),
                ("name_en", models.CharField(blank=True, max_length=200, verbose_name="name (English)")),
                (
                    "commodity",
                    models.CharField(
                        choices=[("gas", "Gas"), ("electricity", "Electricity")],
                        max_length=40,
                        verbose_name="commodity",
                    ),
                ),
            ],
            options={
                "verbose_name": "ordinance",
                "verbose_name_plural": "ordinances",
                "ordering": ("code",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="VatTreatment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.SlugField(max_length=60, unique=True, verbose_name="code")),
                ("name_de", models.CharField(max_length=200, verbose_name="name (German)")),
                ("name_en", models.CharField(blank=True, max_length=200, verbose_name="name (English)")),
                (
                    "wording_de",
                    models.CharField(blank=True, max_length=300, verbose_name="wording on the invoice (German)"),
                ),
                (
                    "wording_en",
                    models.CharField(blank=True, max_length=300, verbose_name="wording on the invoice (English)"),
                ),
            ],
            options={
                "verbose_name": "VAT treatment",
                "verbose_name_plural": "VAT treatments",
                "ordering": ("code",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Levy",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.SlugField(max_length=60, unique=True, verbose_name="code")),
                ("name_de", models.CharField(max_length=200, verbose_name="name (German)")),
                ("name_en", models.CharField(blank=True, max_length=200, verbose_name="name (English)")),
                (
                    "commodity",
                    models.CharField(
                        blank=True,
                        choices=[("gas", "Gas"), ("electricity", "Electricity")],
                        help_text="Empty if it is due on both.",
                        max_length=40,
                        verbose_name="commodity",
                    ),
                ),
                (
                    "municipality",
                    models.ForeignKey(
                        blank=True,
                        help_text="Only if the levy is due in one municipality alone.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="tariffs.municipality",
                        verbose_name="municipality",
                    ),
                ),
            ],
            options={
                "verbose_name": "levy",
                "verbose_name_plural": "levies",
                "ordering": ("pk",),
            },
        ),
        migrations.CreateModel(
            name="NetworkArea",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.SlugField(max_length=60, unique=True, verbose_name="code")),
                ("name_de", models.CharField(max_length=200, verbose_name="name (German)")),
                ("name_en", models.CharField(blank=True, max_length=200, verbose_name="name (English)")),
                (
                    "market_area",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, to="tariffs.marketarea", verbose_name="market area"
                    ),
                ),
            ],
            options={
                "verbose_name": "network area",
                "verbose_name_plural": "network areas",
                "ordering": ("code",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Operator",
            fields=[
                (
                    "party_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="core.party",
                    ),
                ),
                (
                    "other_names",
                    models.CharField(
                        blank=True,
                        help_text="As older ordinances call the company.",
                        max_length=300,
                        verbose_name="other names",
                    ),
                ),
                (
                    "bills_here",
                    models.BooleanField(
                        default=True,
                        help_text="Untick if this operator bills with another system. Its contracts and claims are then left out.",
                        verbose_name="issues its invoices here",
                    ),
                ),
                (
                    "invoice_prefix",
                    models.CharField(
                        blank=True,
                        max_length=12,
                        validators=[
                            django.core.validators.RegexValidator("^[A-Za-z0-9]+$", "Use letters and digits only.")
                        ],
                        verbose_name="invoice number prefix",
                    ),
                ),
                (
                    "payment_days",
                    models.PositiveSmallIntegerField(
                        default=14,
                        validators=[django.core.validators.MaxValueValidator(365)],
                        verbose_name="days to pay",
                    ),
                ),
                (
                    "iban",
                    models.CharField(
                        blank=True, max_length=42, validators=[core.models.parties.validate_iban], verbose_name="IBAN"
                    ),
                ),
                (
                    "bic",
                    models.CharField(
                        blank=True, max_length=11, validators=[core.models.parties.validate_bic], verbose_name="BIC"
                    ),
                ),
                ("phone", models.CharField(blank=True, max_length=40, verbose_name="phone")),
                ("fault_hotline", models.CharField(blank=True, max_length=40, verbose_name="fault hotline")),
                ("logo", models.CharField(blank=True, editable=False, max_length=100, verbose_name="logo")),
                (
                    "succeeded_on",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="successor's first day",
                    ),
                ),
                (
                    "successor",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="predecessors",
                        to="tariffs.operator",
                        verbose_name="legal successor",
                    ),
                ),
            ],
            options={
                "verbose_name": "operator",
                "verbose_name_plural": "operators",
                "ordering": ("name", "pk"),
            },
            bases=("core.party",),
        ),
        migrations.CreateModel(
            name="TariffVersion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.SlugField(max_length=60, unique=True, verbose_name="code")),
                ("name_de", models.CharField(max_length=200, verbose_name="name (German)")),
                ("name_en", models.CharField(blank=True, max_length=200, verbose_name="name (English)")),
                ("first_day", models.DateField(validators=[core.models.base.validate_day], verbose_name="first day")),
                ("last_day", models.DateField(validators=[core.models.base.validate_day], verbose_name="last day")),
                (
                    "status",
                    models.CharField(
                        choices=[("draft", "Draft"), ("published", "Published"), ("superseded", "Superseded")],
                        default="draft",
                        editable=False,
                        max_length=40,
                        verbose_name="status",
                    ),
                ),
                (
                    "calorific_method",
                    models.CharField(
                        choices=[
                            ("market-area", "Ordained value per market area"),
                            ("district", "Monthly value per calorific district"),
                        ],
                        default="market-area",
                        max_length=40,
                        verbose_name="calorific value method",
                    ),
                ),
                ("source", models.TextField(blank=True, verbose_name="source")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("published_at", models.DateTimeField(editable=False, null=True, verbose_name="published at")),
                (
                    "ordinance",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="versions",
                        to="tariffs.ordinance",
                        verbose_name="ordinance",
                    ),
                ),
                (
                    "published_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="published by",
                    ),
                ),
                (
                    "supersedes",
                    models.ForeignKey(
                        blank=True,
                        help_text="The published version that this one replaces on the days that they share.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="successors",
                        to="tariffs.tariffversion",
                        verbose_name="supersedes",
                    ),
                ),
            ],
            options={
                "verbose_name": "tariff version",
                "verbose_name_plural": "tariff versions",
                "ordering": ("-first_day", "code"),
                "permissions": (("publish_tariffversion", "Can publish tariff version"),),
            },
        ),
        migrations.CreateModel(
            name="ProvisionRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "level",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Empty for the transmission network.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(7),
                        ],
                        verbose_name="network level",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("firm", "Load-metered, firm or standard capacity"),
                            ("interruptible-storage", "Storage facility, interruptible capacity"),
                            ("non-load-metered", "Without load metering"),
                            ("transmission", "Transmission network, firm capacity"),
                            ("transmission-interruptible", "Transmission network, interruptible capacity"),
                            ("electricity", "Electricity"),
                        ],
                        max_length=40,
                        verbose_name="kind",
                    ),
                ),
                (
                    "rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="rate (EUR per kWh/h or kW)",
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty if the rate holds in every area.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="tariffs.networkarea",
                        verbose_name="network area",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "provision rate",
                "verbose_name_plural": "provision rates",
                "ordering": ("version", "level", "kind"),
            },
        ),
        migrations.CreateModel(
            name="ProductFactor",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "network",
                    models.CharField(
                        choices=[("transmission", "Transmission network"), ("distribution", "Distribution network")],
                        max_length=40,
                        verbose_name="network",
                    ),
                ),
                (
                    "direction",
                    models.CharField(
                        blank=True,
                        choices=[("entry", "Entry"), ("exit", "Exit")],
                        help_text="Empty if it holds for both.",
                        max_length=40,
                        verbose_name="direction",
                    ),
                ),
                (
                    "product",
                    models.CharField(
                        choices=[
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
                (
                    "factor",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="factor",
                    ),
                ),
                (
                    "implicit_factor",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="fixed factor for implicit allocation",
                    ),
                ),
                (
                    "implicit_may_be_lower",
                    models.BooleanField(default=False, verbose_name="implicit allocation may agree a lower factor"),
                ),
                (
                    "priced_at",
                    models.ForeignKey(
                        blank=True,
                        help_text="Only if every point pays this point's firm rate.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.networkpoint",
                        verbose_name="priced as at",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "product factor",
                "verbose_name_plural": "product factors",
                "ordering": ("version", "pk"),
            },
        ),
        migrations.CreateModel(
            name="PointRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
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
                        max_length=40,
                        verbose_name="capacity type",
                    ),
                ),
                (
                    "rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="rate (EUR per kWh/h and year)",
                    ),
                ),
                (
                    "interruptible_discount",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        help_text="It takes the place of refunds for interruptions.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="discount if interruptible (per cent)",
                    ),
                ),
                (
                    "markup",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="markup for incremental capacity (EUR per kWh/h and year)",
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
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "point rate",
                "verbose_name_plural": "point rates",
                "ordering": ("version", "pk"),
            },
        ),
        migrations.CreateModel(
            name="Parameter",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "name",
                    models.CharField(
                        choices=[
                            ("calorific-tolerance", "Tolerance of the calorific value (per cent)"),
                            ("minimum-capacity", "Minimum capacity (per cent)"),
                            ("seasonal-minimum-capacity", "Minimum capacity, seasonal use (per cent)"),
                            ("daily-minimum-capacity", "Minimum capacity, daily billing (per cent)"),
                            ("season-first-month", "Seasonal use, first month (number)"),
                            ("season-last-month", "Seasonal use, last month (number)"),
                            ("excess-factor", "Excess capacity (factor)"),
                            ("daily-excess-factor", "Excess capacity, daily billing (factor)"),
                            ("waiver-threshold", "Waiver of the excess price above (kWh/h)"),
                            ("daily-billing-threshold", "Daily billing above (kWh/h)"),
                            ("mode-change-months", "Time between changes of billing mode (months)"),
                            ("curtailment-threshold", "Curtailment agreement above (kWh/h)"),
                            ("curtailment-day", "Curtailment with a day's notice (per cent)"),
                            ("curtailment-week", "Curtailment with a week's notice (per cent)"),
                            ("curtailment-month", "Curtailment with a month's notice (per cent)"),
                            ("fuelling-flat-price", "Fuelling station, flat price (EUR a year)"),
                            ("fuelling-energy-rate", "Fuelling station, energy rate (cent/kWh)"),
                            ("unlisted-device-share", "Unlisted device (per cent of its value a month)"),
                            ("aged-device-years", "Age from which a device costs less (years)"),
                            ("unchecked-meter-share", "Old unchecked meter (per cent of its value a month)"),
                            ("aged-device-share", "Old unlisted load meter (per cent of its value a month)"),
                            ("aged-ceiling-share", "Old load meter (per cent of its ceiling)"),
                            ("remote-reading-fee", "Reading fee also when read remotely (1 yes, 0 no)"),
                            ("instalment-threshold", "Installation payable in instalments above (EUR)"),
                            ("refund-by-day", "Interruptions are refunded by the day (1 yes, 0 no)"),
                            ("least-refund-factor", "Refund by the month, least (factor)"),
                            ("refund-factor", "Refund by the day (factor)"),
                            ("storage-refund-factor", "Refund by the day, storage (factor)"),
                            ("restriction-notice", "Notice for a maintenance restriction (days)"),
                            ("long-restrictions-count", "Long announced restrictions are refunded (1 yes, 0 no)"),
                            ("restriction-hours", "Announced restrictions are refunded beyond (hours a gas year)"),
                            ("accounts-per-customer", "Storage accounts are per customer (1 yes, 0 no)"),
                            ("separate-storage-invoices", "Both operators invoice storage use (1 yes, 0 no)"),
                            ("second-peak-month", "Three-peak mean, first month of the second season (number)"),
                            ("third-peak-month", "Three-peak mean, first month of the third season (number)"),
                            ("balancing-energy-rate", "Balancing providers, energy rate (cent/kWh)"),
                            ("balancing-load-rate", "Balancing providers, additional load (cent per kW and year)"),
                            ("injection-threshold", "Injection is charged above (kW)"),
                            ("temporary-surcharge", "Temporary connection, surcharge on energy (per cent)"),
                            ("temporary-years", "Temporary connection, longest duration (years)"),
                            ("out-of-hours-factor", "Meter work out of hours (factor)"),
                            ("working-hours-start", "Working hours begin (hour)"),
                            ("working-hours-end", "Working hours end (hour)"),
                            ("first-procedure-weight", "Cascading, weight of procedure 1 (per cent)"),
                            ("level-1-load-weight", "Cascading of level 1, weight of the load (per cent)"),
                            ("level-2-load-weight", "Cascading of level 2, weight of the load (per cent)"),
                            ("booking-load-weight", "Cascading without level 1, weight of the load (per cent)"),
                            ("settlement-due-day", "Payments between operators are due (day of the next month)"),
                        ],
                        max_length=40,
                        verbose_name="parameter",
                    ),
                ),
                (
                    "value",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="value",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "parameter",
                "verbose_name_plural": "parameters",
                "ordering": ("version", "pk"),
            },
        ),
        migrations.CreateModel(
            name="OrdainedPayment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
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
                (
                    "annual_amount",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="In euros, not thousands. Negative: the payee pays.",
                        max_digits=15,
                        null=True,
                        verbose_name="annual amount (EUR)",
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="tariffs.networkarea",
                        verbose_name="network area",
                    ),
                ),
                (
                    "payee",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="payee",
                    ),
                ),
                (
                    "payer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="payer",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "ordained payment",
                "verbose_name_plural": "ordained payments",
                "ordering": ("version", "pk"),
            },
        ),
        migrations.CreateModel(
            name="LossRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "level",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Empty if it holds on every level.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(7),
                        ],
                        verbose_name="network level",
                    ),
                ),
                (
                    "for_injection",
                    models.BooleanField(
                        default=False,
                        help_text="Without such a row, injection pays the ordinary rate.",
                        verbose_name="for injection only",
                    ),
                ),
                (
                    "rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="loss rate (cent/kWh)",
                    ),
                ),
                (
                    "included_in_level",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Only if this level pays another level's rates.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(7),
                        ],
                        verbose_name="included in level",
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty if the rate holds in every area.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.networkarea",
                        verbose_name="network area",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "loss rate",
                "verbose_name_plural": "loss rates",
                "ordering": ("version", "area", "level"),
            },
        ),
        migrations.CreateModel(
            name="GrossShare",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "percent",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="gross share (per cent)",
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="tariffs.networkarea",
                        verbose_name="transmission area",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "gross share",
                "verbose_name_plural": "gross shares",
                "ordering": ("version", "area"),
            },
        ),
        migrations.CreateModel(
            name="GasBand",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                ("level", models.PositiveSmallIntegerField(choices=[(2, "2"), (3, "3")], verbose_name="network level")),
                ("band", models.CharField(max_length=4, verbose_name="band")),
                ("load_metered", models.BooleanField(verbose_name="with load metering")),
                (
                    "upper_limit",
                    models.DecimalField(
                        blank=True,
                        decimal_places=0,
                        help_text="Empty for the last band.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="up to (kWh a year)",
                    ),
                ),
                (
                    "energy_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="energy rate (cent/kWh)",
                    ),
                ),
                (
                    "daily_energy_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="energy rate, daily billing (cent/kWh)",
                    ),
                ),
                (
                    "flat_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="flat price (cent a month)",
                    ),
                ),
                (
                    "capacity_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capacity rate (cent per kWh/h and year)",
                    ),
                ),
                (
                    "daily_capacity_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capacity rate, daily billing (cent per kWh/h and day)",
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="tariffs.networkarea",
                        verbose_name="network area",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "gas band",
                "verbose_name_plural": "gas bands",
                "ordering": ("version", "level", "area", "band"),
            },
        ),
        migrations.CreateModel(
            name="Fee",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "amount",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Empty if unknown, at cost or by value.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="price (EUR)",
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
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "metering or service fee",
                "verbose_name_plural": "metering and service fees",
                "ordering": ("version", "item"),
            },
        ),
        migrations.CreateModel(
            name="ElectricityRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "level",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Empty if it holds on every level.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(7),
                        ],
                        verbose_name="network level",
                    ),
                ),
                (
                    "tariff",
                    models.CharField(
                        choices=[
                            ("non-load-metered", "Without load metering"),
                            ("load-metered", "With load metering"),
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
                    "capacity_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capacity rate (cent per kW and year)",
                    ),
                ),
                (
                    "flat_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="flat price (cent a year)",
                    ),
                ),
                (
                    "energy_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        help_text="For all times that no time window's rate covers.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="energy rate (cent/kWh)",
                    ),
                ),
                (
                    "capacity_basis",
                    models.CharField(
                        choices=[("monthly-peak", "The month's peak"), ("three-peak-mean", "Three-peak mean")],
                        default="monthly-peak",
                        max_length=40,
                        verbose_name="billed load",
                    ),
                ),
                (
                    "minimum_load",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="minimum load (kW)",
                    ),
                ),
                (
                    "included_in_level",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Only if this level pays another level's rates.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(7),
                        ],
                        verbose_name="included in level",
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty if the rate holds in every area.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.networkarea",
                        verbose_name="network area",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "electricity rate",
                "verbose_name_plural": "electricity rates",
                "ordering": ("version", "level", "area", "tariff"),
            },
        ),
        migrations.CreateModel(
            name="CrossBorderRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "direction",
                    models.CharField(
                        choices=[("entry", "Entry"), ("exit", "Exit")],
                        help_text="Exit: out of the market area East. Entry: into it.",
                        max_length=40,
                        verbose_name="direction",
                    ),
                ),
                (
                    "rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="rate (cent per kWh/h and day)",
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
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "cross-border storage rate",
                "verbose_name_plural": "cross-border storage rates",
                "ordering": ("version", "pk"),
            },
        ),
        migrations.CreateModel(
            name="CommunityReduction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "community",
                    models.CharField(
                        choices=[("local", "Local energy community"), ("regional", "Regional energy community")],
                        max_length=40,
                        verbose_name="energy community",
                    ),
                ),
                (
                    "level",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(7),
                        ],
                        verbose_name="network level",
                    ),
                ),
                (
                    "percent",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="reduction (per cent)",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "energy community's reduction",
                "verbose_name_plural": "energy communities' reductions",
                "ordering": ("version", "community", "level"),
            },
        ),
        migrations.CreateModel(
            name="CapacityBand",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "level",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Empty if it holds on every level.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(7),
                        ],
                        verbose_name="network level",
                    ),
                ),
                (
                    "tariff",
                    models.CharField(
                        choices=[
                            ("non-load-metered", "Without load metering"),
                            ("load-metered", "With load metering"),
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
                    "above",
                    models.DecimalField(
                        decimal_places=3,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="above (kW)",
                    ),
                ),
                (
                    "rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="capacity rate (cent per kW and year)",
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty if the rate holds in every area.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.networkarea",
                        verbose_name="network area",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "capacity band",
                "verbose_name_plural": "capacity bands",
                "ordering": ("version", "level", "area", "tariff", "above"),
            },
        ),
        migrations.CreateModel(
            name="CalorificValue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "value",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="calorific value (kWh/Nm³)",
                    ),
                ),
                (
                    "market_area",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, to="tariffs.marketarea", verbose_name="market area"
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "ordained calorific value",
                "verbose_name_plural": "ordained calorific values",
                "ordering": ("version", "market_area"),
            },
        ),
        migrations.CreateModel(
            name="TimeWindow",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                ("code", models.SlugField(db_index=False, max_length=60, verbose_name="code")),
                ("name_de", models.CharField(max_length=200, verbose_name="name (German)")),
                ("name_en", models.CharField(blank=True, max_length=200, verbose_name="name (English)")),
                (
                    "season_start",
                    models.CharField(
                        help_text="Day and month: 01.04.",
                        max_length=6,
                        validators=[tariffs.models.electricity.validate_month_and_day],
                        verbose_name="season from",
                    ),
                ),
                (
                    "season_end",
                    models.CharField(
                        help_text="Included: 30.09.",
                        max_length=6,
                        validators=[tariffs.models.electricity.validate_month_and_day],
                        verbose_name="season until",
                    ),
                ),
                (
                    "starts_at",
                    models.TimeField(
                        validators=[tariffs.models.electricity.validate_quarter_hour], verbose_name="daily from"
                    ),
                ),
                (
                    "ends_at",
                    models.TimeField(
                        help_text="May be past midnight.",
                        validators=[tariffs.models.electricity.validate_quarter_hour],
                        verbose_name="daily until",
                    ),
                ),
                (
                    "register",
                    models.CharField(
                        blank=True,
                        choices=[("peak", "Peak"), ("off-peak", "Off-peak")],
                        help_text="Empty if the window applies only to interval data.",
                        max_length=40,
                        verbose_name="dual-rate register",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "time window",
                "verbose_name_plural": "time windows",
                "ordering": ("version", "pk"),
            },
        ),
        migrations.CreateModel(
            name="TransmissionRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "gross_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="gross component (cent/kWh)",
                    ),
                ),
                (
                    "system_services_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="system services (cent/kWh)",
                    ),
                ),
                (
                    "market_area",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.marketarea",
                        verbose_name="market area",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "gross and system services rate",
                "verbose_name_plural": "gross and system services rates",
                "ordering": ("version", "market_area"),
            },
        ),
        migrations.CreateModel(
            name="VatRate",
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
                    "percent",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="rate (per cent)",
                    ),
                ),
                (
                    "treatment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rates",
                        to="tariffs.vattreatment",
                        verbose_name="VAT treatment",
                    ),
                ),
            ],
            options={
                "verbose_name": "VAT rate",
                "verbose_name_plural": "VAT rates",
                "ordering": ("treatment", "first_day"),
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="feeitem",
            name="vat_treatment",
            field=models.ForeignKey(
                blank=True,
                help_text="Only if it differs from the contract's.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                to="tariffs.vattreatment",
                verbose_name="VAT treatment",
            ),
        ),
        migrations.CreateModel(
            name="WindowRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "first_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if later than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="first day",
                    ),
                ),
                (
                    "last_day",
                    models.DateField(
                        blank=True,
                        help_text="Only if earlier than the version's.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last day",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "level",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Empty if it holds on every level.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(7),
                        ],
                        verbose_name="network level",
                    ),
                ),
                (
                    "tariff",
                    models.CharField(
                        choices=[
                            ("non-load-metered", "Without load metering"),
                            ("load-metered", "With load metering"),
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
                    "window",
                    models.SlugField(
                        db_index=False, help_text="Its code in this version.", max_length=60, verbose_name="time window"
                    ),
                ),
                (
                    "rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="energy rate (cent/kWh)",
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty if the rate holds in every area.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.networkarea",
                        verbose_name="network area",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "time window's rate",
                "verbose_name_plural": "time windows' rates",
                "ordering": ("version", "level", "area", "tariff", "pk"),
            },
        ),
        migrations.CreateModel(
            name="LevyRate",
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
                    "base",
                    models.CharField(
                        choices=[
                            ("standard-volume", "EUR per standard m³"),
                            ("network-charges", "per cent of the network charges"),
                            ("energy", "cent/kWh"),
                            ("loss-energy", "cent/kWh, on the charge for losses"),
                            ("capacity", "EUR per kW and year"),
                            ("point", "EUR per metering point and year"),
                            ("months-begun", "EUR a year, a twelfth per month begun"),
                        ],
                        max_length=40,
                        verbose_name="unit of the rate",
                    ),
                ),
                (
                    "level",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Empty if it holds on every level.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(7),
                        ],
                        verbose_name="network level",
                    ),
                ),
                (
                    "tariff",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("load-metered", "With load metering"),
                            ("non-load-metered", "Without load metering"),
                            ("interruptible", "Interruptible"),
                        ],
                        max_length=40,
                        verbose_name="tariff",
                    ),
                ),
                (
                    "levy_class",
                    models.CharField(
                        blank=True,
                        choices=[("household", "Household"), ("other", "Not a household")],
                        max_length=40,
                        verbose_name="levy class",
                    ),
                ),
                (
                    "rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Empty if the levy is due but its rate is not known.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="rate",
                    ),
                ),
                ("legal_basis", models.CharField(max_length=120, verbose_name="legal basis")),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("statute", "From the legal text"),
                            ("secondary", "From a secondary source"),
                            ("doubtful", "Doubtful"),
                        ],
                        default="statute",
                        max_length=40,
                        verbose_name="standing of the source",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "levy",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rates",
                        to="tariffs.levy",
                        verbose_name="levy",
                    ),
                ),
            ],
            options={
                "verbose_name": "levy rate",
                "verbose_name_plural": "levy rates",
                "ordering": ("levy", "first_day", "level", "tariff", "pk"),
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("last_day__gte", models.F("first_day"))),
                        name="tariffs_levyrate_days_in_order",
                        violation_error_message="The last day cannot be before the first day.",
                    ),
                    core.constraints.NoOverlap(
                        name="one_levy_rate_a_day", per=["levy", "base", "level", "tariff", "levy_class"]
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="OperatorPrice",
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
                    "amount",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="price (EUR)",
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
                    "operator",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="prices",
                        to="tariffs.operator",
                        verbose_name="operator",
                    ),
                ),
            ],
            options={
                "verbose_name": "operator's price",
                "verbose_name_plural": "operators' price lists",
                "ordering": ("operator", "item", "first_day"),
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("last_day__gte", models.F("first_day"))),
                        name="tariffs_operatorprice_days_in_order",
                        violation_error_message="The last day cannot be before the first day.",
                    ),
                    core.constraints.NoOverlap(name="one_operator_price_a_day", per=["operator", "item"]),
                ],
            },
        ),
        migrations.CreateModel(
            name="PublishedCalorificValue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "month",
                    models.DateField(
                        help_text="Any day of the month.",
                        validators=[core.models.base.validate_day],
                        verbose_name="month",
                    ),
                ),
                (
                    "value",
                    models.DecimalField(
                        decimal_places=4,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="calorific value (kWh/Nm³)",
                    ),
                ),
                (
                    "district",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="tariffs.calorificdistrict",
                        verbose_name="calorific district",
                    ),
                ),
                (
                    "market_area",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="tariffs.marketarea",
                        verbose_name="market area",
                    ),
                ),
            ],
            options={
                "verbose_name": "published calorific value",
                "verbose_name_plural": "published calorific values",
                "ordering": ("-month", "pk"),
                "constraints": [
                    models.UniqueConstraint(
                        fields=("market_area", "month"), name="one_value_per_market_area_and_month"
                    ),
                    models.UniqueConstraint(fields=("district", "month"), name="one_value_per_district_and_month"),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("district__isnull", False), ("market_area", None)),
                            models.Q(("district", None), ("market_area__isnull", False)),
                            _connector="OR",
                        ),
                        name="calorific_value_has_one_place",
                        violation_error_message="Choose either a market area or a calorific district.",
                    ),
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="tariffversion",
            constraint=models.CheckConstraint(
                condition=models.Q(("last_day__gte", models.F("first_day"))),
                name="tariffs_tariffversion_days_in_order",
                violation_error_message="The last day cannot be before the first day.",
            ),
        ),
        migrations.AddConstraint(
            model_name="tariffversion",
            constraint=core.constraints.Frozen(
                closed=False,
                may_change=["status"],
                name="published_version_is_frozen",
                when="{row}.published_at IS NOT NULL",
            ),
        ),
        migrations.AddConstraint(
            model_name="tariffversion",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("published_at", None), ("status", "draft")),
                    models.Q(models.Q(("status", "draft"), _negated=True), ("published_at__isnull", False)),
                    _connector="OR",
                ),
                name="only_drafts_lack_a_publication_time",
            ),
        ),
        migrations.AddConstraint(
            model_name="provisionrate",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_provision_rate_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="productfactor",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_product_factor_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="pointrate",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_point_rate_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="parameter",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_parameter_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="ordainedpayment",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_payment_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="lossrate",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_loss_rate_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="grossshare",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_gross_share_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="gasband",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_gas_band_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="fee",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_fee_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="electricityrate",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_electricity_rate_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="crossborderrate",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_cross_border_rate_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="communityreduction",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_community_reduction_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="capacityband",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_capacity_band_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="calorificvalue",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_calorific_value_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="timewindow",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_time_window_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmissionrate",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_transmission_rate_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
        migrations.AddConstraint(
            model_name="vatrate",
            constraint=models.CheckConstraint(
                condition=models.Q(("last_day__gte", models.F("first_day"))),
                name="tariffs_vatrate_days_in_order",
                violation_error_message="The last day cannot be before the first day.",
            ),
        ),
        migrations.AddConstraint(
            model_name="vatrate",
            constraint=core.constraints.NoOverlap(name="one_vat_rate_a_day", per=["treatment"]),
        ),
        migrations.AddConstraint(
            model_name="windowrate",
            constraint=core.constraints.Frozen(
                closed=True,
                may_change=[],
                name="published_window_rate_is_frozen",
                when="EXISTS (SELECT 1 FROM tariffs_tariffversion v WHERE v.id = {row}.version_id AND v.status <> 'draft')",
            ),
        ),
    ]
