"""Describes an invoice's stored billing facts. Figures are decimals as strings, and days include the last."""

from typing import Any

from rest_framework import serializers


def figure(help_text: str = "", *, nullable: bool = False) -> serializers.CharField:
    return serializers.CharField(allow_null=nullable, help_text=help_text or None)


class ReadingFactSerializer(serializers.Serializer[Any]):
    meter = serializers.CharField()
    register = serializers.CharField(help_text="total, peak or off-peak.")
    day = serializers.DateField()
    occasion = serializers.CharField(allow_null=True, help_text="An opening reading is for the start of its day.")
    value = figure()
    method = serializers.CharField(help_text="operator, customer, remote or calculated.")
    multiplier = figure(nullable=True)
    quantity = figure("Counted since the reading before, multiplier included. Null for the first.", nullable=True)
    unit = serializers.CharField(allow_null=True, help_text="kwh, m3 or standard-m3.")


class ConversionFactSerializer(serializers.Serializer[Any]):
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    state_factor = figure(nullable=True)
    standard_m3 = figure()
    calorific_value = figure("kWh per standard m³.")
    kwh = figure()


class RegisterEnergySerializer(serializers.Serializer[Any]):
    register = serializers.CharField(
        help_text="From readings: total, peak or off-peak. From intervals: consumption or feed-in, and of the"
        " consumption the parts community and balancing."
    )
    kwh = figure()


class WindowEnergySerializer(serializers.Serializer[Any]):
    window = serializers.CharField(allow_null=True, help_text="Its code in the tariff. Null for all other hours.")
    kwh = figure("Without community and balancing energy, which have rates of their own.")


class BilledCapacitySerializer(serializers.Serializer[Any]):
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    unit = serializers.CharField()
    billed = figure("For days before the invoice's own, it is the difference that a settlement makes.")
    excess = figure()


class BillingFactsSerializer(serializers.Serializer[Any]):
    """What the invoice rests on, in no language. A cancellation negates the quantities, so that invoices add up."""

    version = serializers.IntegerField()
    is_derived = serializers.BooleanField(
        help_text="Read from the text of an invoice of release 0.1. Null can then also mean not known for certain."
    )
    commodity = serializers.CharField(allow_null=True)
    area = serializers.CharField(allow_null=True)
    level = serializers.IntegerField(allow_null=True)
    tariff = serializers.CharField(allow_null=True, help_text="On the invoice's last day.")
    energy_kwh = figure(nullable=True)
    highest_load = figure("kW or kWh/h, as measured. A cancellation keeps it.", nullable=True)
    readings = ReadingFactSerializer(many=True)
    conversions = ConversionFactSerializer(many=True)
    energy_by_register = RegisterEnergySerializer(many=True)
    energy_by_window = WindowEnergySerializer(many=True)
    billed_capacity = BilledCapacitySerializer(many=True)
