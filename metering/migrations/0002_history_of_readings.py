import simple_history.models
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("metering", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="HistoricalReading",
            fields=[
                ("history_user_name", models.CharField(blank=True, max_length=150)),
                ("history_reason_de", models.TextField(blank=True)),
                ("history_reason_en", models.TextField(blank=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("id", models.BigIntegerField(db_index=True, null=True)),
                ("meter_id", models.BigIntegerField(null=True)),
                ("register", models.TextField()),
                ("day", models.DateField()),
                ("occasion", models.TextField()),
                ("value", models.DecimalField(decimal_places=3, max_digits=15)),
                ("method", models.TextField()),
                ("replaces_id", models.BigIntegerField(null=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical meter reading",
                "verbose_name_plural": "historical meter readings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
                "default_permissions": (),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
    ]
