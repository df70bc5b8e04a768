"""Reads codes and billing facts back from what release 0.1 printed. What the text leaves open stays empty."""

import re
from collections import defaultdict
from decimal import Decimal

from billing.migrations import _wording_0_1 as wording

ADDITIVE = {"kwh", "energy_kwh", "standard_m3", "quantity", "billed", "excess"}
OWN_CODE = {"losses", "system-services", "provision", "part-payment"}


def by_word(table):
    return {word: code for words, code in table.items() for word in words}


LABELS, TARIFFS, METHODS = by_word(wording.LABELS), by_word(wording.TARIFFS), by_word(wording.METHODS)
REGISTERS, UNITS = by_word(wording.REGISTERS), by_word(wording.UNITS)
COMMODITIES, PAYMENT_KINDS = by_word(wording.COMMODITIES), by_word(wording.PAYMENT_KINDS)
LINES = {
    component: [
        (re.compile(re.sub(r"\\{(\w+)\\}", r"(?P<\1>[\\w.,]+)", re.escape(text))), code)
        for text, code in by_word(table).items()
    ]
    for component, table in wording.LINES.items()
}


def only(codes):
    """The code, if there is exactly one."""
    return next(iter(codes)) if len(codes) == 1 else None


class Names:
    """The codes of the records that have, or once had, a name."""

    def __init__(self, apps, model):
        current = apps.get_model("tariffs", model).objects.values_list("pk", "code", "name_de", "name_en")
        earlier = apps.get_model("tariffs", f"Historical{model}").objects.values_list(
            "id", "code", "name_de", "name_en"
        )
        codes = {row[0]: row[1] for row in current}
        self.codes = defaultdict(set)
        for key, code, *names in (*current, *earlier):
            for name in filter(None, names):
                self.codes[name].add(codes.get(key, code))

    def code_of(self, name):
        return only(self.codes.get(name, ()))

    def code_before_remark(self, text):
        """An item's name may be followed by a colon and a remark, and both may hold colons themselves."""
        ends = [len(text), *(found.start() for found in re.finditer(": ", text))]
        return only({code for end in ends for code in self.codes.get(text[:end], ())})


class Reader:
    def __init__(self, apps):
        self.levies, self.items = Names(apps, "Levy"), Names(apps, "FeeItem")
        self.windows, self.areas = Names(apps, "TimeWindow"), Names(apps, "NetworkArea")

    def codes(self, invoice, lines):
        """A code for each line, or an empty one."""
        codes = []
        for line in lines:
            if line["description"].endswith(wording.BILLED_BEFORE) and invoice["source"] == "booking":
                codes.append(f"{line['component']}-billed-before")
            elif line["component"] == "excess":  # it follows the capacity line that it belongs to
                codes.append(codes[-1].replace("capacity", "excess"))
            else:
                codes.append(self._code(invoice, line["component"], line["description"]) or "")
        return codes

    def _code(self, invoice, component, text):
        if component in OWN_CODE or (component == "admission" and invoice["source"] == "booking"):
            return component
        if component == "settlement":
            return PAYMENT_KINDS.get(invoice["printed_data"]["subject"].rpartition(" (")[0])
        if component == "levy":
            return self.levies.code_of(text)
        if component not in LINES:
            return self.items.code_before_remark(text)
        for pattern, code in LINES[component]:
            if found := pattern.fullmatch(text):
                parts = found.groupdict()
                return code.format(band=parts.get("band", "").lower(), load=number(parts.get("load"), invoice))
        window = self.windows.code_of(text.partition(", ")[2]) if text.startswith(wording.IN_WINDOW) else None
        return window and f"energy-{window}"

    def facts(self, invoice, lines, codes):
        printed = invoice["printed_data"]
        subject, stated = printed["subject"], {LABELS.get(label): value for label, value in printed["facts"]}
        tables = {LABELS.get(table["title"]): rows_of(table) for table in printed["tables"]}
        facts = {
            "version": 1,
            "is_derived": True,
            "commodity": COMMODITIES.get(subject) or COMMODITIES.get(subject.rpartition("(")[2].removesuffix(")")),
            "area": self.areas.code_of(stated.get("area")),
            "level": int(stated["level"]) if "level" in stated else None,
            "tariff": TARIFFS.get(stated.get("tariff")),
            "energy_kwh": None,
            "highest_load": None,
            "readings": [reading(row, invoice) for row in tables.get("readings", ())],
            "conversions": [conversion(row, invoice) for row in tables.get("conversions", ())],
            "energy_by_register": [],
            "energy_by_window": [],
            "billed_capacity": billed_capacity(lines) if invoice["source"] == "contract" else [],
        }
        if compared := tables.get("comparison"):  # its first row is the invoice's own
            facts["energy_kwh"] = number(compared[0]["kwh"], invoice)
            facts["highest_load"] = number(compared[0].get("highest_load"), invoice)
            energies = [(code, line["quantity"]) for line, code in zip(lines, codes, strict=True) if is_energy(line)]
            facts["energy_by_register"] = listed("register", by_register(facts, energies))
            if facts["commodity"] == "electricity" and all(code for code, _ in energies):
                facts["energy_by_window"] = listed("window", by_window(energies))
        return facts


def is_energy(line):
    return line["component"] == "energy"


def rows_of(table):
    columns = [LABELS.get(title) for title in table["columns"]]
    return [dict(zip(columns, row, strict=True)) for row in table["rows"]]


def plain(figure):
    return f"{(figure + 0).normalize():f}"


def number(text, invoice):
    if not text:
        return None
    german = invoice["language"] == "de"
    return plain(Decimal(text.replace(".", "").replace(",", ".") if german else text.replace(",", "")))


def day(text):
    return "-".join(reversed(text.split(".")))


def reading(row, invoice):
    named = re.fullmatch(r"(.+) \((.+)\)", row["meter"])
    meter, register = (named[1], REGISTERS[named[2]]) if named and named[2] in REGISTERS else (row["meter"], "total")
    quantity = number(row.get("quantity"), invoice)
    return {
        "meter": meter,
        "register": register,
        "day": day(row["day"]),
        "occasion": None,
        "value": number(row["value"], invoice),
        "method": METHODS[row["method"]],
        "multiplier": quantity and (number(row.get("multiplier"), invoice) or "1"),
        "quantity": quantity,
        "unit": UNITS.get(row.get("unit")),
    }


def conversion(row, invoice):
    first, _, last = row["days"].partition(" – ")
    names = ("state_factor", "standard_m3", "calorific_value", "kwh")
    figures = {name: number(row.get(name), invoice) for name in names}
    return {"first_day": day(first), "last_day": day(last or first), **figures}


def by_register(facts, energies):
    total = Decimal(facts["energy_kwh"])
    if facts["readings"] and facts["commodity"] == "gas":
        return [("total", total)]
    if facts["readings"]:
        return [(row["register"], Decimal(row["quantity"])) for row in facts["readings"] if row["quantity"]]
    shared = [("community", kwh) for code, kwh in energies if code.startswith("energy-community-")]
    balancing = [("balancing", kwh) for code, kwh in energies if code == "energy-balancing"]
    return [("feed-in" if facts["tariff"] == "injection" else "consumption", total), *shared, *balancing]


def by_window(energies):
    apart = ("energy-community-local", "energy-community-regional", "energy-balancing", "energy-gross")
    return [(code.partition("-")[2] or None, kwh) for code, kwh in energies if code not in apart]


def listed(name, energies):
    sums = defaultdict(Decimal)
    for key, kwh in energies:
        sums[key] += kwh
    return [{name: key, "kwh": plain(kwh)} for key, kwh in sums.items()]


def billed_capacity(lines):
    sums = defaultdict(lambda: {"capacity": Decimal(0), "excess": Decimal(0)})
    for line in lines:
        if line["component"] in ("capacity", "excess"):
            sums[str(line["first_day"]), str(line["last_day"]), line["unit"]][line["component"]] += line["quantity"]
    return [
        {
            "first_day": first,
            "last_day": last,
            "unit": unit,
            "billed": plain(load["capacity"]),
            "excess": plain(load["excess"]),
        }
        for (first, last, unit), load in sums.items()
    ]


def negated(stored, name=""):
    if isinstance(stored, dict):
        return {key: negated(value, key) for key, value in stored.items()}
    if isinstance(stored, list):
        return [negated(each) for each in stored]
    return plain(-Decimal(stored)) if name in ADDITIVE and stored is not None else stored
