"""What an invoice prints besides its lines, copied when it is drafted and worded in its language."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any

VAT_FIGURES = ("percent", "net", "amount")
TERMS_FIGURES = ("set_off", "arrears", "elsewhere")
#: Release 0.1 stored no edition. `billing.documents.editions` has the words that differ.
FIRST_EDITION, EDITION = 1, 2
#: These are stored only where they say something.
OPTIONAL = frozenset({"average", "information", "vat_id_note"})


@dataclass(frozen=True)
class PrintedParty:
    code: str
    name: str
    street: str = ""
    postcode: str = ""
    city: str = ""
    country: str = ""
    vat_id: str = ""
    email: str = ""
    phone: str = ""
    iban: str = ""
    bic: str = ""
    #: Its name in the storage. A file there never changes.
    logo: str = ""
    role: str = ""


@dataclass(frozen=True)
class PrintedTable:
    """Readings, conversions, band scaling and the like. `numeric` says for each column if it is set flush right."""

    title: str
    columns: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    note: str = ""


@dataclass(frozen=True)
class PrintedVat:
    percent: Decimal
    net: Decimal
    amount: Decimal
    wording: str = ""
    #: Only at 0 %, where one invoice can have several reasons: the VAT treatment's code, and its lines.
    treatment: str = ""
    positions: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class PrintedChart:
    """Consumption beside the previous year's. Figures are plain decimals, and empty where nothing was billed."""

    title: str
    unit: str
    labels: list[str]
    current: list[str]
    previous: list[str]
    #: What an average customer of the same group uses in as many days.
    average: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Printed:
    issuer: PrintedParty
    recipient: PrintedParty
    #: What is billed, in a few words: "Gas network charges".
    subject: str
    vat: list[PrintedVat]
    metering_point: str = ""
    #: Label and value: contract, level, capacity and so on.
    facts: list[tuple[str, str]] = field(default_factory=list)
    tables: list[PrintedTable] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    chart: PrintedChart | None = None
    #: On a replacement: the part of its total that payments on the cancelled invoices settle.
    paid: Decimal = Decimal(0)
    #: Heading and text: the customer's rights, and whom to turn to.
    information: list[tuple[str, str]] = field(default_factory=list)
    #: It stands in the place of the VAT ID of a business that has none.
    vat_id_note: str = ""
    edition: int = EDITION

    def without_particulars(self) -> Printed:
        """What a cancellation repeats of it, in today's edition."""
        return replace(self, tables=[], notes=[], chart=None, information=[], paid=Decimal(0), edition=EDITION)

    def to_json(self) -> dict[str, Any]:
        """Not by `asdict`, whose deep copies take ten times as long."""
        return _stored(self) | {
            "issuer": vars(self.issuer),
            "recipient": vars(self.recipient),
            "vat": [vars(rate) | {name: str(getattr(rate, name)) for name in VAT_FIGURES} for rate in self.vat],
            "tables": [vars(table) for table in self.tables],
            "chart": self.chart and _stored(self.chart),
            "paid": str(self.paid),
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Printed:
        return cls(
            issuer=PrintedParty(**data["issuer"]),
            recipient=PrintedParty(**data["recipient"]),
            subject=data["subject"],
            vat=[PrintedVat(**rate | {name: Decimal(rate[name]) for name in VAT_FIGURES}) for rate in data["vat"]],
            metering_point=data["metering_point"],
            facts=[(label, value) for label, value in data["facts"]],
            tables=[PrintedTable(**table) for table in data["tables"]],
            notes=data["notes"],
            chart=data["chart"] and PrintedChart(**data["chart"]),
            paid=Decimal(data["paid"]),
            information=[(heading, text) for heading, text in data.get("information", ())],
            vat_id_note=data.get("vat_id_note", ""),
            edition=data.get("edition", FIRST_EDITION),
        )


def _stored(part: Printed | PrintedChart) -> dict[str, Any]:
    return {name: value for name, value in vars(part).items() if value or name not in OPTIONAL}


@dataclass(frozen=True)
class AnnouncedDebit:
    day: date
    mandate: str
    creditor_id: str
    iban: str

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> AnnouncedDebit:
        return cls(**data | {"day": date.fromisoformat(data["day"])})


@dataclass(frozen=True)
class JoinedPlan:
    """The instalment plan that a replacement stays on, and the further instalment that it adds, if any."""

    reference: str
    rise: Decimal
    due_date: date


@dataclass(frozen=True)
class PaymentTerms:
    """What the payer's account added to an invoice on its day of issue."""

    #: The part of its total that was set off: against the payer's credit, or for a credit against open items.
    set_off: Decimal = Decimal(0)
    #: Asked for together with it: unpaid part payments that it deducts, and refunds on the invoice that it replaces.
    arrears: Decimal = Decimal(0)
    #: The rest of the account's balance. It is told only where the invoice asks for nothing.
    elsewhere: Decimal = Decimal(0)
    debit: AnnouncedDebit | None = None
    plan: JoinedPlan | None = None

    def to_json(self) -> dict[str, Any] | None:
        data: dict[str, Any] = {name: str(value) for name in TERMS_FIGURES if (value := getattr(self, name))}
        if self.debit:
            data["debit"] = vars(self.debit) | {"day": self.debit.day.isoformat()}
        if self.plan:
            data["plan"] = {name: str(value) for name, value in vars(self.plan).items()}
        return data or None

    @classmethod
    def from_json(cls, data: dict[str, Any] | None) -> PaymentTerms:
        data = data or {}
        debit, plan = data.get("debit"), data.get("plan")
        return cls(
            **{name: Decimal(data.get(name, 0)) for name in TERMS_FIGURES},
            debit=debit and AnnouncedDebit.from_json(debit),
            plan=plan and JoinedPlan(plan["reference"], Decimal(plan["rise"]), date.fromisoformat(plan["due_date"])),
        )


@dataclass(frozen=True, kw_only=True)
class Letter:
    """A reminder, a collective statement or a cost estimate, worded in its recipient's language."""

    issuer: PrintedParty
    recipient: PrintedParty
    language: str
    is_sample: bool
    title: str
    day: date
    paragraphs: list[str]
    table: PrintedTable
    #: What is to be paid, by when, and under which reference. Without a day, the letter asks for no payment.
    amount: Decimal = Decimal(0)
    due_date: date | None = None
    reference: str = ""
    #: The table's last row sums up the others.
    has_total: bool = False
    #: Heading and text: the customer's rights.
    information: list[tuple[str, str]] = field(default_factory=list)
    #: It is printed above the address, as for a registered letter.
    dispatch: str = ""
    #: It takes the place of the request to pay.
    debit: AnnouncedDebit | None = None
