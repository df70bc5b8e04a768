import uuid
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import core.constraints
import core.models.base
import metering.models.points


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0001_initial"),
        ("tariffs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="HistoricalEquipment",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField(null=True)),
                ("device_value", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("in_service_since", models.DateField(null=True)),
                ("provided_by_customer", models.BooleanField()),
                ("meter_id", models.BigIntegerField(db_index=True, null=True)),
                ("item_id", models.BigIntegerField(null=True)),
                ("quantity", models.PositiveSmallIntegerField()),
                ("description", models.TextField()),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical equipment",
                "verbose_name_plural": "historical equipment",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalLoadProfile",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("code", models.TextField()),
                ("name_de", models.TextField()),
                ("name_en", models.TextField()),
                ("shape", models.TextField()),
                ("note", models.TextField()),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical load profile",
                "verbose_name_plural": "historical load profiles",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalLoadProfileWeight",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("profile_id", models.BigIntegerField(db_index=True, null=True)),
                ("month", models.PositiveSmallIntegerField(null=True)),
                ("day", models.DateField(null=True)),
                ("weight", models.DecimalField(decimal_places=6, max_digits=15)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical load profile weight",
                "verbose_name_plural": "historical load profile weights",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMeter",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField(null=True)),
                ("device_value", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("in_service_since", models.DateField(null=True)),
                ("provided_by_customer", models.BooleanField()),
                ("metering_point_id", models.BigIntegerField(db_index=True, null=True)),
                ("serial", models.TextField()),
                ("item_id", models.BigIntegerField(null=True)),
                ("unit", models.TextField()),
                ("is_dual_rate", models.BooleanField()),
                ("multiplier", models.DecimalField(decimal_places=4, max_digits=15)),
                ("digits", models.PositiveSmallIntegerField(null=True)),
                ("state_factor", models.DecimalField(decimal_places=4, max_digits=15, null=True)),
                ("gas_temperature", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("air_pressure", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("gauge_pressure", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("exempt_from_recalibration", models.BooleanField()),
                ("last_checked_on", models.DateField(null=True)),
                ("read_remotely", models.BooleanField()),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical meter",
                "verbose_name_plural": "historical meters",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMeteringPoint",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("code", models.TextField()),
                ("commodity", models.TextField()),
                ("operator_id", models.BigIntegerField(null=True)),
                ("area_id", models.BigIntegerField(null=True)),
                ("level", models.PositiveSmallIntegerField()),
                ("ownership_boundary", models.TextField()),
                ("street", models.TextField()),
                ("postcode", models.TextField()),
                ("city", models.TextField()),
                ("municipality_id", models.BigIntegerField(null=True)),
                ("load_profile_id", models.BigIntegerField(null=True)),
                ("calorific_district_id", models.BigIntegerField(null=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical metering point",
                "verbose_name_plural": "historical metering points",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="LoadProfile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.SlugField(max_length=60, unique=True, verbose_name="code")),
                ("name_de", models.CharField(max_length=200, verbose_name="name (German)")),
                ("name_en", models.CharField(blank=True, max_length=200, verbose_name="name (English)")),
                (
                    "shape",
                    models.CharField(
                        choices=[
                            ("even", "Every day alike"),
                            ("monthly", "Twelve monthly weights"),
                            ("daily", "A weight for each date"),
                        ],
                        default="monthly",
                        max_length=40,
                        verbose_name="shape",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
            ],
            options={
                "verbose_name": "load profile",
                "verbose_name_plural": "load profiles",
                "ordering": ("code",),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="MeterFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uuid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("name", models.CharField(max_length=255, verbose_name="file")),
                ("sha256", models.CharField(db_index=True, max_length=64)),
                ("statements", models.JSONField(default=dict)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("previewed", "Checked, not yet imported"),
                            ("unclear", "Needs a statement"),
                            ("refused", "Refused"),
                            ("importing", "Being imported"),
                            ("imported", "Imported"),
                        ],
                        max_length=40,
                        verbose_name="state",
                    ),
                ),
                ("report", models.JSONField(default=dict)),
                ("uploaded_at", models.DateTimeField(auto_now_add=True, verbose_name="uploaded at")),
                (
                    "party",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.party",
                        verbose_name="organisation",
                    ),
                ),
                (
                    "uploaded_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="uploaded by",
                    ),
                ),
            ],
            options={
                "verbose_name": "meter file",
                "verbose_name_plural": "meter files",
                "ordering": ("-pk",),
            },
        ),
        migrations.CreateModel(
            name="MeteringPoint",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "code",
                    models.CharField(
                        max_length=50,
                        unique=True,
                        validators=[metering.models.points.validate_point_code],
                        verbose_name="metering point id",
                    ),
                ),
                (
                    "commodity",
                    models.CharField(
                        choices=[("gas", "Gas"), ("electricity", "Electricity")],
                        default="gas",
                        max_length=40,
                        verbose_name="commodity",
                    ),
                ),
                ("level", models.PositiveSmallIntegerField(blank=True, verbose_name="network level")),
                (
                    "ownership_boundary",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("low-voltage-network", "In the operator's low voltage network"),
                            ("low-voltage-terminal", "At the substation's low voltage terminal"),
                            ("medium-voltage-transformer", "The user owns the medium/low voltage transformer"),
                            ("medium-voltage-terminal", "At the substation's medium voltage terminal"),
                            ("high-voltage-transformer", "The user owns the high/medium voltage transformer"),
                        ],
                        help_text="Electricity only. It decides the level.",
                        max_length=40,
                        verbose_name="ownership boundary",
                    ),
                ),
                ("street", models.CharField(blank=True, max_length=200, verbose_name="street")),
                ("postcode", models.CharField(blank=True, max_length=12, verbose_name="postcode")),
                ("city", models.CharField(blank=True, max_length=100, verbose_name="city")),
                (
                    "area",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="tariffs.networkarea",
                        verbose_name="network area",
                    ),
                ),
                (
                    "calorific_district",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="tariffs.calorificdistrict",
                        verbose_name="calorific district",
                    ),
                ),
                (
                    "load_profile",
                    models.ForeignKey(
                        blank=True,
                        help_text="Needed for gas without load metering.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="metering.loadprofile",
                        verbose_name="load profile",
                    ),
                ),
                (
                    "municipality",
                    models.ForeignKey(
                        blank=True,
                        help_text="Filled in from the city where the names agree.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="tariffs.municipality",
                        verbose_name="municipality with a levy",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="points",
                        to="tariffs.operator",
                        verbose_name="operator",
                    ),
                ),
            ],
            options={
                "verbose_name": "metering point",
                "verbose_name_plural": "metering points",
                "ordering": ("code",),
            },
        ),
        migrations.CreateModel(
            name="Meter",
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
                    "device_value",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Needed for unlisted devices and for old unchecked meters.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="value (EUR)",
                    ),
                ),
                (
                    "in_service_since",
                    models.DateField(
                        blank=True,
                        help_text="Only if before the first day here.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="in service since",
                    ),
                ),
                ("provided_by_customer", models.BooleanField(default=False, verbose_name="provided by the customer")),
                ("serial", models.CharField(max_length=40, verbose_name="meter number")),
                (
                    "unit",
                    models.CharField(
                        choices=[
                            ("m3", "m³ (operating volume)"),
                            ("standard-m3", "Nm³ (standard volume)"),
                            ("kwh", "kWh"),
                        ],
                        default="m3",
                        max_length=40,
                        verbose_name="register unit",
                    ),
                ),
                ("is_dual_rate", models.BooleanField(default=False, verbose_name="has peak and off-peak registers")),
                (
                    "multiplier",
                    models.DecimalField(
                        decimal_places=4,
                        default=Decimal("1"),
                        help_text="Of a transformer: the register's advance is multiplied by it.",
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="multiplier",
                    ),
                ),
                (
                    "digits",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Lets the register roll over. Without it, a falling reading is refused.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(3),
                            django.core.validators.MaxValueValidator(12),
                        ],
                        verbose_name="digits before the comma",
                    ),
                ),
                (
                    "state_factor",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        help_text="Leave empty to derive it from temperature and pressures.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="state factor",
                    ),
                ),
                (
                    "gas_temperature",
                    models.DecimalField(
                        blank=True, decimal_places=2, max_digits=15, null=True, verbose_name="gas temperature (°C)"
                    ),
                ),
                (
                    "air_pressure",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="air pressure (mbar)",
                    ),
                ),
                (
                    "gauge_pressure",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="gauge pressure (mbar)",
                    ),
                ),
                (
                    "exempt_from_recalibration",
                    models.BooleanField(default=False, verbose_name="exempt from recalibration"),
                ),
                (
                    "last_checked_on",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="last checked on",
                    ),
                ),
                ("read_remotely", models.BooleanField(default=False, verbose_name="read remotely")),
                (
                    "item",
                    models.ForeignKey(
                        blank=True,
                        help_text="Decides the metering charge. Empty if none is billed.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="tariffs.feeitem",
                        verbose_name="meter type",
                    ),
                ),
                (
                    "metering_point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="meters",
                        to="metering.meteringpoint",
                        verbose_name="metering point",
                    ),
                ),
            ],
            options={
                "verbose_name": "meter",
                "verbose_name_plural": "meters",
                "ordering": ("metering_point", "first_day", "pk"),
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Reading",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "register",
                    models.CharField(
                        choices=[("total", "Single register"), ("peak", "Peak"), ("off-peak", "Off-peak")],
                        default="total",
                        max_length=40,
                        verbose_name="register",
                    ),
                ),
                ("day", models.DateField(validators=[core.models.base.validate_day], verbose_name="day")),
                (
                    "occasion",
                    models.CharField(
                        choices=[
                            ("opening", "Opening reading (start of the day)"),
                            ("billing", "Reading for an invoice (end of the day)"),
                            ("interim", "Interim reading, no invoice (end of the day)"),
                            ("closing", "Closing reading (end of the day)"),
                        ],
                        default="billing",
                        max_length=40,
                        verbose_name="occasion",
                    ),
                ),
                (
                    "value",
                    models.DecimalField(
                        decimal_places=3,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="register value",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("operator", "Read by the operator"),
                            ("customer", "Read by the customer"),
                            ("remote", "Read remotely"),
                            ("calculated", "Calculated"),
                        ],
                        default="operator",
                        max_length=40,
                        verbose_name="how it was taken",
                    ),
                ),
                ("boundary", models.DateField(editable=False)),
                ("is_current", models.BooleanField(default=True, editable=False, verbose_name="is current")),
                ("recorded_at", models.DateTimeField(auto_now_add=True, verbose_name="recorded at")),
                ("retired_at", models.DateTimeField(editable=False, null=True)),
                (
                    "meter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="readings",
                        to="metering.meter",
                        verbose_name="meter",
                    ),
                ),
                (
                    "replaces",
                    models.OneToOneField(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replacement",
                        to="metering.reading",
                        verbose_name="replaces",
                    ),
                ),
            ],
            options={
                "verbose_name": "meter reading",
                "verbose_name_plural": "meter readings",
                "ordering": ("-boundary", "-pk"),
            },
        ),
        migrations.CreateModel(
            name="SeriesMonth",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "register",
                    models.CharField(
                        choices=[
                            ("consumption", "Consumption"),
                            ("feed-in", "Feed-in"),
                            ("community", "Covered by an energy community"),
                            ("balancing", "Drawn as balancing energy"),
                        ],
                        default="consumption",
                        max_length=40,
                        verbose_name="register",
                    ),
                ),
                ("month", models.DateField(verbose_name="month")),
                ("offset", models.PositiveSmallIntegerField(default=0)),
                ("values", models.BinaryField()),
                ("qualities", models.BinaryField()),
                ("is_current", models.BooleanField(default=True, verbose_name="is current")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="recorded at")),
                ("replaced_at", models.DateTimeField(null=True, verbose_name="replaced at")),
                ("value_count", models.PositiveIntegerField(default=0)),
                ("total", models.BigIntegerField(default=0)),
                ("peak", models.BigIntegerField(default=0)),
                (
                    "metering_point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="series",
                        to="metering.meteringpoint",
                        verbose_name="metering point",
                    ),
                ),
            ],
            options={
                "verbose_name": "interval data",
                "verbose_name_plural": "interval data",
                "ordering": ("-month", "metering_point", "-pk"),
            },
        ),
        migrations.CreateModel(
            name="LoadProfileWeight",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "month",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(12),
                        ],
                        verbose_name="month",
                    ),
                ),
                (
                    "day",
                    models.DateField(
                        blank=True, null=True, validators=[core.models.base.validate_day], verbose_name="day"
                    ),
                ),
                (
                    "weight",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="weight",
                    ),
                ),
                (
                    "profile",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="weights",
                        to="metering.loadprofile",
                        verbose_name="load profile",
                    ),
                ),
            ],
            options={
                "verbose_name": "load profile weight",
                "verbose_name_plural": "load profile weights",
                "ordering": ("profile", "month", "day"),
                "constraints": [
                    models.UniqueConstraint(fields=("profile", "month"), name="one_weight_a_month"),
                    models.UniqueConstraint(fields=("profile", "day"), name="one_weight_a_day"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Equipment",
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
                    "device_value",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Needed for unlisted devices and for old unchecked meters.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="value (EUR)",
                    ),
                ),
                (
                    "in_service_since",
                    models.DateField(
                        blank=True,
                        help_text="Only if before the first day here.",
                        null=True,
                        validators=[core.models.base.validate_day],
                        verbose_name="in service since",
                    ),
                ),
                ("provided_by_customer", models.BooleanField(default=False, verbose_name="provided by the customer")),
                (
                    "quantity",
                    models.PositiveSmallIntegerField(
                        default=1, validators=[django.core.validators.MinValueValidator(1)], verbose_name="quantity"
                    ),
                ),
                ("description", models.CharField(blank=True, max_length=120, verbose_name="description")),
                (
                    "item",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="tariffs.feeitem",
                        verbose_name="device or service",
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="equipment",
                        to="metering.meter",
                        verbose_name="meter",
                    ),
                ),
            ],
            options={
                "verbose_name": "equipment",
                "verbose_name_plural": "equipment",
                "ordering": ("meter", "first_day", "pk"),
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("last_day__gte", models.F("first_day"))),
                        name="metering_equipment_days_in_order",
                        violation_error_message="The last day cannot be before the first day.",
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="meter",
            constraint=models.CheckConstraint(
                condition=models.Q(("last_day__gte", models.F("first_day"))),
                name="metering_meter_days_in_order",
                violation_error_message="The last day cannot be before the first day.",
            ),
        ),
        migrations.AddConstraint(
            model_name="meter",
            constraint=models.UniqueConstraint(fields=("metering_point", "serial"), name="one_meter_number_per_point"),
        ),
        migrations.AddConstraint(
            model_name="reading",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_current", True)),
                fields=("meter", "register", "boundary"),
                name="one_current_reading",
            ),
        ),
        migrations.AddConstraint(
            model_name="reading",
            constraint=core.constraints.Frozen(
                closed=False, may_change=["is_current", "retired_at"], name="reading_is_frozen", when="1 = 1"
            ),
        ),
        migrations.AddConstraint(
            model_name="seriesmonth",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_current", True)),
                fields=("metering_point", "register", "month"),
                name="one_current_series_month",
            ),
        ),
    ]
