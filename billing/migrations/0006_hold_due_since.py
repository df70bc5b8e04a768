from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0005_flag_causes"),
    ]

    operations = [
        migrations.AddField(
            model_name="hold",
            name="due_since",
            field=models.DateField(editable=False, null=True),
        ),
    ]
