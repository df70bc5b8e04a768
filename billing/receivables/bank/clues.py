"""Gathers what points from transactions to payers, in as many queries for a thousand as for one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from billing.models import BankPayment, BankTransaction, Contract, Mandate, NumberSeries, Posting
from billing.receivables.bank.wording import Wording, read_wording
from billing.receivables.references import find_named
from core.db.bulk import id_list, with_one_of
from core.grouping import grouped
from core.models import Party
from core.text import Labelled, Text

#: The ids of the postings that are meant, by the id of the payer.
Payers = dict[int, tuple[int, ...]]


class Sign(Labelled):
    """The strongest come first."""

    DOCUMENT = "document", Text("The text names its document")
    SUPPLIER = "supplier", Text("The supplier's EC number")
    CUSTOMER = "customer", Text("Customer number")
    CONTRACT = "contract", Text("Metering point or contract number")
    MANDATE = "mandate", Text("Mandate reference")
    IBAN = "iban", Text("Known IBAN")
    DIGITS = "digits", Text("The reference has the digits of its invoice")
    NAME = "name", Text("Same name")
    BARE_NUMBER = "bare-number", Text("A number in the text is its customer number")
    AMOUNT = "amount", Text("The amount is open")


@dataclass
class Clues:
    row: BankTransaction
    wording: Wording
    found: dict[Sign, Payers]

    def add(self, sign: Sign, payer_id: int, items: Iterable[int] = ()) -> None:
        payers = self.found.setdefault(sign, {})
        payers[payer_id] = (*payers.get(payer_id, ()), *items)

    def of(self, sign: Sign) -> Payers:
        return self.found.get(sign, {})


def gather_clues(operator_id: int, rows: Sequence[BankTransaction]) -> list[Clues]:
    found = [Clues(row, read_wording(f"{row.text} | {row.end_to_end_id}", row.name), {}) for row in rows]
    for clues, names in zip(found, find_named([each.wording.rest for each in found], operator_id), strict=True):
        for named in names:
            clues.add(Sign.DOCUMENT, named.account[1], named.items)
    for add in (_add_suppliers, _add_customers, _add_contracts, _add_bank_accounts):
        add(operator_id, found)
    return found


def among(rows: QuerySet[Any], field: str, values: Iterable[object], *columns: str) -> Iterator[Any]:
    """The field and the columns of the rows that have one of the values."""
    for chosen in with_one_of(rows, field, list(set(values) - {""})):
        yield from chosen.order_by().values_list(field, *columns)


def payers_of(operator_id: int) -> QuerySet[Party]:
    """Those with an account or a contract there."""
    has_account = Exists(Posting.objects.filter(operator=operator_id, payer=OuterRef("pk")))
    has_contract = Exists(Contract.objects.filter(metering_point__operator=operator_id, customer=OuterRef("pk")))
    return Party.objects.filter(has_account | has_contract)


def _add_suppliers(operator_id: int, found: Sequence[Clues]) -> None:
    if not (found := [each for each in found if each.wording.partner]):
        return
    suppliers = dict(among(Party.objects.all(), "ec_number", (each.wording.partner for each in found), "pk"))
    series = list(NumberSeries.objects.filter(issuer=operator_id).exclude(last_number=None))
    texts = [" | ".join(_numbers_with_digits(each.wording.references, series)) for each in found]
    for clues, names in zip(found, find_named(texts, operator_id), strict=True):
        if supplier_id := suppliers.get(clues.wording.partner):
            clues.add(Sign.SUPPLIER, supplier_id)
        for named in names:
            clues.add(Sign.DIGITS, named.account[1], named.items)


def _numbers_with_digits(references: Sequence[str], series: Sequence[NumberSeries]) -> Iterator[str]:
    """The invoice numbers that consist of a reference's digits, and the reference itself, which may be an old one."""
    marker = 9_876_543_210
    for reference in references:
        yield reference
        for each in series:
            head, tail = (_digits(part) for part in each.spell(marker).split(str(marker), 1))
            middle = reference.lstrip("0").removeprefix(head.lstrip("0")).removesuffix(tail)
            if middle and _digits(number := each.spell(int(middle))).lstrip("0") == reference.lstrip("0"):
                yield number


def _digits(text: str) -> str:
    return "".join(filter(str.isdigit, text))


def _spellings(found: Sequence[Clues], *, with_weak: bool) -> set[str]:
    """Codes are looked up by their index, so in both cases instead of in any."""
    codes = {code for each in found for code in (*each.wording.codes, *(each.wording.weak_codes if with_weak else ()))}
    return codes | {code.lower() for code in codes}


def _add_customers(operator_id: int, found: Sequence[Clues]) -> None:
    rows = among(payers_of(operator_id), "code", _spellings(found, with_weak=True), "pk")
    parties = {code.upper(): pk for code, pk in rows}
    for clues in found:
        for sign, codes in ((Sign.CUSTOMER, clues.wording.codes), (Sign.BARE_NUMBER, clues.wording.weak_codes)):
            for code in parties.keys() & codes:
                clues.add(sign, parties[code])


def _add_contracts(operator_id: int, found: Sequence[Clues]) -> None:
    """Whoever got a contract's invoices pays for it, which may be its supplier. Before any, it is the customer."""
    contracts = Contract.objects.filter(metering_point__operator=operator_id)
    points = {point for each in found for point in each.wording.points}
    rows = [
        *among(contracts, "metering_point__code", points, "pk", "customer"),
        *among(contracts, "number", _spellings(found, with_weak=False), "pk", "customer"),
    ]
    if not rows:
        return
    invoiced = Posting.objects.filter(operator=operator_id, invoice__contract__in=id_list(row[1] for row in rows))
    postings = grouped(invoiced.values_list("invoice__contract", "payer", "pk", "open_amount"), lambda row: row[0])
    by_code = grouped(rows, lambda row: row[0].upper())
    for clues in found:
        for code in by_code.keys() & (clues.wording.points | clues.wording.codes):
            for _, contract_id, customer_id in by_code[code]:
                for _, payer_id, pk, open_amount in postings[contract_id]:
                    clues.add(Sign.CONTRACT, payer_id, [pk] if open_amount else [])
                if not postings[contract_id]:
                    clues.add(Sign.CONTRACT, customer_id)


def _add_bank_accounts(operator_id: int, found: Sequence[Clues]) -> None:
    mandates, ibans = Mandate.objects.filter(operator=operator_id), {each.row.iban for each in found}
    earlier = BankPayment.objects.filter(transaction__operator=operator_id, transaction__batch_count=None)
    earlier = earlier.filter(payment__payer__isnull=False).distinct()
    known = defaultdict(set)
    for iban, payer_id in (
        *among(mandates, "iban", ibans, "payer"),
        *among(earlier, "transaction__iban", ibans, "payment__payer"),
    ):
        known[iban].add(payer_id)
    signers = dict(among(mandates, "reference", (each.row.mandate_id for each in found if each.row.is_return), "payer"))
    for clues in found:
        for payer_id in known.get(clues.row.iban, ()):
            clues.add(Sign.IBAN, payer_id)
        if clues.row.is_return and clues.row.mandate_id in signers:
            clues.add(Sign.MANDATE, signers[clues.row.mandate_id])
