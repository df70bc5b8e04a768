"""How release 0.1 worded an invoice, in English and in German. It is a copy, since today's wording may change."""

LINES = {
    "energy": {
        ("Energy", "Arbeitspreis"): "energy",
        ("Energy, band {band}", "Arbeitspreis, Zone {band}"): "energy-band-{band}",
        (
            "Energy on days billed daily, band {band}",
            "Arbeitspreis bei Tagesabrechnung, Zone {band}",
        ): "energy-daily-band-{band}",
        ("Energy, fuelling station", "Arbeitspreis, Erdgastankstelle"): "energy-fuelling-station",
        ("Balancing energy", "Regelenergie"): "energy-balancing",
        ("Gross component", "Bruttokomponente"): "energy-gross",
        ("Energy: Local energy community", "Arbeitspreis: Lokale Energiegemeinschaft"): "energy-community-local",
        (
            "Energy: Regional energy community",
            "Arbeitspreis: Regionale Energiegemeinschaft",
        ): "energy-community-regional",
    },
    "capacity": {
        ("Capacity", "Leistungspreis"): "capacity",
        ("Capacity on balancing days", "Leistungspreis an Regelenergietagen"): "capacity-balancing-days",
        ("Capacity, billed by the day", "Leistungspreis, Tagesabrechnung"): "capacity-daily",
        ("Capacity above {load} kW", "Leistung über {load} kW"): "capacity-above-{load}",
        ("Additional load for balancing", "Zusätzliche Leistung für Regelenergie"): "capacity-balancing",
        ("Booked capacity", "Gebuchte Kapazität"): "booked-capacity",
    },
    "flat": {
        ("Flat price", "Pauschale"): "flat",
        ("Flat price, fuelling station", "Pauschale, Erdgastankstelle"): "flat-fuelling-station",
    },
    "premium": {
        ("Auction premium", "Auktionsaufschlag"): "auction-premium",
        ("Markup for incremental capacity", "Aufschlag für neu geschaffene Kapazität"): "incremental-markup",
    },
    "cross-border": {
        (
            "Cross-border use, out of the market area",
            "Grenzüberschreitende Nutzung, aus dem Marktgebiet",
        ): "cross-border-exit",
        (
            "Cross-border use, into the market area",
            "Grenzüberschreitende Nutzung, in das Marktgebiet",
        ): "cross-border-entry",
    },
    "reduction": {
        ("Refund for interruptions", "Refundierung für Unterbrechungen"): "refund-interruption",
        (
            "Restriction with less than {days} days' notice",
            "Einschränkung, weniger als {days} Tage vorher angekündigt",
        ): "refund-short-notice",
        (
            "Restrictions beyond {hours} hours in the gas year",
            "Einschränkungen über {hours} Stunden im Gasjahr",
        ): "refund-long-restriction",
        ("Curtailment with a day's notice", "Einschränkung mit 1 Tag Vorlauf"): "curtailment-day",
        ("Curtailment with a week's notice", "Einschränkung mit 1 Woche Vorlauf"): "curtailment-week",
        ("Curtailment with a month's notice", "Einschränkung mit 1 Monat Vorlauf"): "curtailment-month",
    },
}
BILLED_BEFORE = (": billed so far", ": bisher verrechnet")
IN_WINDOW = ("Energy, ", "Arbeitspreis, ")
PAYMENT_KINDS = {
    ("Cost cascading", "Kostenwälzung"): "cost-cascading",
    ("Distribution area manager's fee", "Entgelt für den Verteilergebietsmanager"): "area-manager-fee",
    ("Equalisation payment", "Ausgleichszahlung"): "equalisation",
    ("Use of the level 3 network", "Nutzung des Netzes der Netzebene 3"): "level-3-usage",
}
COMMODITIES = {
    ("Gas network charges", "Netzentgelte Gas", "Booked gas capacity", "Gebuchte Gaskapazität", "Gas"): "gas",
    ("Electricity network charges", "Netzentgelte Strom", "Electricity", "Strom"): "electricity",
}
LABELS = {
    ("Network area", "Netzbereich"): "area",
    ("Network level", "Netzebene"): "level",
    ("Tariff", "Tarif"): "tariff",
    ("Meter readings", "Zählerstände"): "readings",
    ("Volume and energy", "Volumen und Energie"): "conversions",
    ("Consumption beside the previous year's", "Verbrauch im Vergleich zum Vorjahr"): "comparison",
    ("Meter", "Zähler"): "meter",
    ("Day", "Tag"): "day",
    ("Reading", "Zählerstand"): "value",
    ("How taken", "Ableseart"): "method",
    ("Multiplier", "Wandlerfaktor"): "multiplier",
    ("Difference", "Differenz"): "quantity",
    ("Unit", "Einheit"): "unit",
    ("Days", "Zeitraum"): "days",
    ("State factor", "Zustandszahl"): "state_factor",
    ("Nm³", "Nm³"): "standard_m3",
    ("kWh/Nm³", "kWh/Nm³"): "calorific_value",
    ("kWh", "kWh"): "kwh",
    ("Highest load (kW)", "Highest load (kWh/h)", "Höchste Leistung (kW)", "Höchste Leistung (kWh/h)"): "highest_load",
}
TARIFFS = {
    ("Without load metering", "Ohne Leistungsmessung"): "non-load-metered",
    ("With load metering", "Mit Leistungsmessung"): "load-metered",
    ("With load metering, capacity billed by the day", "Mit Leistungsmessung, Tagesabrechnung"): "load-metered-daily",
    ("Public fuelling station", "Öffentliche Erdgastankstelle"): "fuelling-station",
    ("With load metering, dual rate", "Mit Leistungsmessung, Doppeltarif"): "load-metered-dual-rate",
    ("Without load metering, dual rate", "Ohne Leistungsmessung, Doppeltarif"): "non-load-metered-dual-rate",
    ("Interruptible", "Unterbrechbar"): "interruptible",
    ("Pumped storage", "Pumpspeicher"): "pumped-storage",
    ("Injection", "Einspeisung"): "injection",
}
REGISTERS = {
    ("Peak", "Hochtarif"): "peak",
    ("Off-peak", "Niedertarif"): "off-peak",
}
METHODS = {
    ("Read by the operator", "Ablesung durch Netzbetreiber"): "operator",
    ("Read by the customer", "Selbstablesung"): "customer",
    ("Read remotely", "Fernauslesung"): "remote",
    ("Calculated", "Rechnerisch ermittelt"): "calculated",
}
UNITS = {
    ("m³ (operating volume)", "m³ (Betriebsvolumen)"): "m3",
    ("Nm³ (standard volume)", "Nm³ (Normvolumen)"): "standard-m3",
    ("kWh", "kWh"): "kwh",
}
