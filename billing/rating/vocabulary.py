"""Codes that rating's inputs and lines share with the stored records."""

from core.clock import Commodity
from core.text import Labelled, Text


class Unit(Labelled):
    KWH = "kWh", Text("kWh")
    KWH_PER_HOUR = "kWh/h", Text("kWh/h")
    KWH_PER_HOUR_DAYS = "kWh/h*d", Text("kWh/h × days")
    KW = "kW", Text("kW")
    STANDARD_M3 = "Nm3", Text("Nm³")
    PIECE = "piece", Text("pc.")
    EUR = "EUR", Text("EUR")


class Per(Labelled):
    """The time that a rate is for. A line's time share counts in this unit."""

    MONTH = "month", Text("month")
    YEAR = "year", Text("year")


class Notice(Labelled):
    """How early a curtailment was announced."""

    DAY = "day", Text("a day's notice")
    WEEK = "week", Text("a week's notice")
    MONTH = "month", Text("a month's notice")


class FreeReason(Labelled):
    FAULT_FOUND = "fault-found", Text("The check found a fault")
    REPAIR = "repair", Text("Repair or recalibration by the operator")


class Temporary(Labelled):
    """What the user of a temporary connection has chosen to pay (electricity § 8(2))."""

    SURCHARGE = "surcharge", Text("Surcharge on the energy rate")
    PROVISION = "provision", Text("Provision charge")


LOAD_UNITS = {Commodity.GAS: Unit.KWH_PER_HOUR, Commodity.ELECTRICITY: Unit.KW}
