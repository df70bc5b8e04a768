from decimal import Decimal

import django.core.validators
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
            name="YearlyStatement",
            fields=[],
            options={
                "verbose_name": "yearly statement",
                "verbose_name_plural": "yearly statements",
                "proxy": True,
                "default_permissions": ("view",),
                "indexes": [],
                "constraints": [],
            },
            bases=("tariffs.operator",),
        ),
        migrations.CreateModel(
            name="Scenario",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1950),
                            django.core.validators.MaxValueValidator(2199),
                        ],
                        verbose_name="year",
                    ),
                ),
                (
                    "load_percent",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        help_text="Electricity only, where the ordinance sets none. Energy takes the rest.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="weight of the load (per cent)",
                    ),
                ),
                ("inputs_invented", models.BooleanField(default=False, verbose_name="the inputs are invented")),
                ("note", models.TextField(blank=True, verbose_name="note")),
                (
                    "version",
                    models.ForeignKey(
                        help_text="Gives the weights. The result is compared with the payments in force on its last day.",
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "cascading scenario",
                "verbose_name_plural": "cascading scenarios",
                "ordering": ("-year", "name"),
            },
        ),
        migrations.CreateModel(
            name="ConnectionInput",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("consumer", models.CharField(blank=True, max_length=200, verbose_name="direct consumer")),
                (
                    "gross_energy",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="supplied to consumers (kWh)",
                    ),
                ),
                (
                    "net_load",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="load drawn directly (kW)",
                    ),
                ),
                (
                    "net_energy",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="energy drawn directly (kWh)",
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.networkarea",
                        verbose_name="network area",
                    ),
                ),
                (
                    "transmission_area",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.networkarea",
                        verbose_name="transmission area",
                    ),
                ),
                (
                    "scenario",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="settlements.scenario",
                    ),
                ),
            ],
            options={
                "verbose_name": "connection",
                "verbose_name_plural": "connections",
                "ordering": ("pk",),
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ScenarioResult",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("fingerprint", models.CharField(max_length=64)),
                ("content", models.JSONField()),
                ("computed_at", models.DateTimeField(auto_now=True)),
                (
                    "scenario",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="result", to="settlements.scenario"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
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
                        when="EXISTS (SELECT 1 FROM billing_invoice i WHERE i.id = {row}.invoice_id AND i.status = 'issued') AND NOT EXISTS (SELECT 1 FROM billing_invoice c WHERE c.cancels_id = {row}.invoice_id)",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="LevelInput",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "level",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(3),
                            django.core.validators.MaxValueValidator(7),
                        ],
                        verbose_name="network level",
                    ),
                ),
                (
                    "costs",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="costs (EUR)",
                    ),
                ),
                (
                    "consumer_load",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        help_text="The mean of the monthly peaks.",
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="consumers' load (kW)",
                    ),
                ),
                (
                    "consumer_energy",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="consumers' energy (kWh)",
                    ),
                ),
                (
                    "injector_load",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        help_text="Only of those who pay charges.",
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="injectors' load (kW)",
                    ),
                ),
                (
                    "injector_energy",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="injectors' energy (kWh)",
                    ),
                ),
                (
                    "downstream_load",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        help_text="Empty: the sum over their consumers.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="load of the levels below (kW)",
                    ),
                ),
                (
                    "downstream_energy",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        help_text="Empty: the sum over their consumers.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="energy of the levels below (kWh)",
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
                    "scenario",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="settlements.scenario",
                    ),
                ),
            ],
            options={
                "verbose_name": "network level",
                "verbose_name_plural": "network levels",
                "ordering": ("pk",),
                "abstract": False,
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(fields=("scenario", "area", "level"), name="levelinput_is_entered_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="GasNetworkInput",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "pays_area_fee",
                    models.BooleanField(
                        default=False,
                        help_text="Only where an area has several rows.",
                        verbose_name="pays the area's fee",
                    ),
                ),
                (
                    "level_1_costs",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="level 1 costs (EUR)",
                    ),
                ),
                (
                    "level_1_revenue",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="level 1 revenue (EUR)",
                    ),
                ),
                (
                    "net_load",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="net load (kWh/h)",
                    ),
                ),
                (
                    "transmission_energy",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="drawn from transmission (kWh)",
                    ),
                ),
                (
                    "primary_system_energy",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="drawn from primary system 2 (kWh)",
                    ),
                ),
                (
                    "level_2_costs",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="level 2 costs (EUR)",
                    ),
                ),
                (
                    "level_2_revenue",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="level 2 revenue (EUR)",
                    ),
                ),
                (
                    "level_2_load",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="level 2 load (kWh/h)",
                    ),
                ),
                (
                    "level_2_energy",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        help_text="With that on level 1.",
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="level 2 consumption (kWh)",
                    ),
                ),
                (
                    "level_3_costs",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="level 3 costs (EUR)",
                    ),
                ),
                (
                    "level_3_load",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="level 3 load (kWh/h)",
                    ),
                ),
                (
                    "level_3_energy",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="level 3 consumption (kWh)",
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
                    "operator",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="operator",
                    ),
                ),
                (
                    "scenario",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="settlements.scenario",
                    ),
                ),
            ],
            options={
                "verbose_name": "gas network",
                "verbose_name_plural": "gas networks",
                "ordering": ("pk",),
                "abstract": False,
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(
                        fields=("scenario", "area", "operator"), name="gasnetworkinput_is_entered_once"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="GasMarketInput",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "booking_costs",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        help_text="Its costs under § 74 of the Gas Act.",
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="manager's bookings (EUR)",
                    ),
                ),
                (
                    "management_costs",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        help_text="Its costs under § 24 of the Gas Act.",
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="manager's own costs (EUR)",
                    ),
                ),
                (
                    "primary_system_costs",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="costs of primary system 2 (EUR)",
                    ),
                ),
                (
                    "primary_system_revenue",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="revenue of primary system 2 (EUR)",
                    ),
                ),
                (
                    "manager",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="distribution area manager",
                    ),
                ),
                (
                    "market_area",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, to="tariffs.marketarea", verbose_name="market area"
                    ),
                ),
                (
                    "primary_system_operator",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="operator of primary system 2",
                    ),
                ),
                (
                    "scenario",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="settlements.scenario",
                    ),
                ),
            ],
            options={
                "verbose_name": "market area",
                "verbose_name_plural": "market areas",
                "ordering": ("pk",),
                "abstract": False,
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(fields=("scenario", "market_area"), name="gasmarketinput_is_entered_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="ExchangeInput",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "energy",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="energy (kWh)",
                    ),
                ),
                (
                    "receiver",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.networkarea",
                        verbose_name="to area",
                    ),
                ),
                (
                    "sender",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.networkarea",
                        verbose_name="from area",
                    ),
                ),
                (
                    "scenario",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="settlements.scenario",
                    ),
                ),
            ],
            options={
                "verbose_name": "exchange of energy",
                "verbose_name_plural": "exchanges of energy",
                "ordering": ("pk",),
                "abstract": False,
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(
                        fields=("scenario", "sender", "receiver"), name="exchangeinput_is_entered_once"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="EqualisationInput",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "allowed_costs",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="allowed costs (EUR)",
                    ),
                ),
                (
                    "revenue",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="revenue at the common tariff (EUR)",
                    ),
                ),
                (
                    "handles_payments",
                    models.BooleanField(
                        default=False,
                        help_text="If no one does, each payer pays each receiver.",
                        verbose_name="handles the payments",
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
                    "operator",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="operator",
                    ),
                ),
                (
                    "scenario",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="settlements.scenario",
                    ),
                ),
            ],
            options={
                "verbose_name": "equalisation position",
                "verbose_name_plural": "equalisation positions",
                "ordering": ("pk",),
                "abstract": False,
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(
                        fields=("scenario", "area", "operator"), name="equalisationinput_is_entered_once"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="TransmissionInput",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "costs",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="all costs (EUR)",
                    ),
                ),
                (
                    "secondary_control_costs",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="secondary control (EUR)",
                    ),
                ),
                (
                    "loss_costs",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="network losses (EUR)",
                    ),
                ),
                (
                    "level_3_costs",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="level 3 costs (EUR)",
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
                    "operator",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.operator",
                        verbose_name="operator",
                    ),
                ),
                (
                    "scenario",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="settlements.scenario",
                    ),
                ),
            ],
            options={
                "verbose_name": "transmission network",
                "verbose_name_plural": "transmission networks",
                "ordering": ("pk",),
                "abstract": False,
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(fields=("scenario", "area"), name="transmissioninput_is_entered_once")
                ],
            },
        ),
    ]
