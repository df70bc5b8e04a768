from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0004_archived_xml"),
    ]

    operations = [
        migrations.AlterField(
            model_name="invoiceflag",
            name="cause",
            field=models.CharField(
                choices=[
                    ("meter-data", "Meter data changed"),
                    ("estimate", "True value after an estimate"),
                    ("contract", "Contract changed"),
                    ("tariff", "Tariff changed"),
                    ("metering-point", "Metering point changed"),
                    ("meter", "Meter changed"),
                    ("party", "Customer or operator changed"),
                    ("tax", "Levy or VAT changed"),
                    ("price-list", "Price list changed"),
                    ("calorific-value", "Calorific value changed"),
                    ("booking", "Booking or storage use changed"),
                ],
                max_length=40,
                verbose_name="cause",
            ),
        ),
    ]
