"""Writes direct debits (pain.008) and credit transfers (pain.001). The same input gives the same bytes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from stdnum import bic, iban
from stdnum.eu import at_02

from billing.documents.elements import Element, Namespace, serialised
from billing.models.sepa import ID_LENGTH, check_id
from billing.receivables.sepa.characters import for_bank
from core.money import to_cents
from core.refusals import InvalidInput
from core.text import Text

SCHEMES = ("CORE", "B2B")
NOT_PROVIDED = "NOTPROVIDED"
NAME_LENGTH, TEXT_LENGTH = 70, 140
# The older schemas allow fewer BICs than ISO 9362 does today.
OLDER_BIC = re.compile(r"[A-Z]{6}[A-Z2-9][A-NP-Z0-9]([A-Z0-9]{3})?")
LARGEST_AMOUNT = Decimal("999999999.99")


@dataclass(frozen=True)
class BankAccount:
    holder: str
    iban: str
    bic: str = ""


@dataclass(frozen=True)
class Debit:
    end_to_end_id: str
    amount: Decimal
    debtor: BankAccount
    mandate_id: str
    signed_on: date
    text: str


@dataclass(frozen=True)
class CreditTransfer:
    end_to_end_id: str
    amount: Decimal
    creditor: BankAccount
    text: str


def write_debits(
    *,
    message_id: str,
    created_at: datetime,
    creditor: BankAccount,
    creditor_id: str,
    day: date,
    debits: Sequence[Debit],
    scheme: str = "CORE",
    older_version: bool = False,
) -> bytes:
    if scheme not in SCHEMES:
        raise InvalidInput(Text("“{scheme}” is no direct debit scheme. Choose CORE or B2B.", scheme=scheme))
    file = _File("pain.008.001.02" if older_version else "pain.008.001.08", older_version, message_id, debits)
    xml = file.xml
    block = xml(
        "PmtInf",
        *file.block_head("DD"),
        xml(
            "PmtTpInf",
            xml("SvcLvl", xml.text("Cd", "SEPA")),
            xml("LclInstrm", xml.text("Cd", scheme)),
            xml.text("SeqTp", "RCUR"),
        ),
        xml.text("ReqdColltnDt", day),
        *file.party("Cdtr", creditor),
        file.bank("CdtrAgt", creditor),
        xml.text("ChrgBr", "SLEV"),
        _creditor_id(xml, creditor_id),
        *(_debit(file, debit) for debit in debits),
    )
    return file.document("CstmrDrctDbtInitn", created_at, creditor, block)


def write_transfers(
    *,
    message_id: str,
    created_at: datetime,
    debtor: BankAccount,
    day: date,
    transfers: Sequence[CreditTransfer],
    older_version: bool = False,
) -> bytes:
    file = _File("pain.001.001.03" if older_version else "pain.001.001.09", older_version, message_id, transfers)
    xml = file.xml
    block = xml(
        "PmtInf",
        *file.block_head("TRF"),
        xml("PmtTpInf", xml("SvcLvl", xml.text("Cd", "SEPA"))),
        xml.text("ReqdExctnDt", day) if older_version else xml("ReqdExctnDt", xml.text("Dt", day)),
        *file.party("Dbtr", debtor),
        file.bank("DbtrAgt", debtor),
        xml.text("ChrgBr", "SLEV"),
        *(_transfer(file, transfer) for transfer in transfers),
    )
    return file.document("CstmrCdtTrfInitn", created_at, debtor, block)


class _File:
    """The parts that both kinds of file share."""

    def __init__(
        self, version: str, is_older: bool, message_id: str, payments: Sequence[Debit | CreditTransfer]
    ) -> None:
        check_id(message_id)
        _check_payments(payments)
        uri = f"urn:iso:std:iso:20022:tech:xsd:{version}"
        self.xml = Namespace(uri, {None: uri})
        self.is_older = is_older
        self.message_id = message_id
        self.payments = payments

    def document(self, name: str, created_at: datetime, sender: BankAccount, block: Element) -> bytes:
        xml = self.xml
        header = xml(
            "GrpHdr",
            xml.text("MsgId", self.message_id),
            xml.text("CreDtTm", created_at.isoformat(timespec="seconds")),
            *self._totals(),
            xml("InitgPty", self._name(sender)),
        )
        return serialised(xml("Document", xml(name, header, block)))

    def block_head(self, method: str) -> list[Element | None]:
        return [self.xml.text("PmtInfId", self.message_id), self.xml.text("PmtMtd", method), *self._totals()]

    def party(self, role: str, account: BankAccount) -> list[Element]:
        if not iban.is_valid(account.iban):
            raise InvalidInput(Text("The IBAN of {holder} is not valid. Correct it.", holder=account.holder))
        xml = self.xml
        number = xml("Id", xml.text("IBAN", iban.compact(account.iban)))
        return [xml(role, self._name(account)), xml(f"{role}Acct", number)]

    def bank(self, role: str, account: BankAccount) -> Element:
        xml = self.xml
        if code := self.bic(account):
            return xml(role, xml("FinInstnId", xml.text("BIC" if self.is_older else "BICFI", code)))
        return xml(role, xml("FinInstnId", xml("Othr", xml.text("Id", NOT_PROVIDED))))

    def bic(self, account: BankAccount) -> str:
        """Empty if there is none that this version can hold. The IBAN is enough to find the bank."""
        code = bic.compact(account.bic)
        if code and not bic.is_valid(code):
            raise InvalidInput(Text("The BIC of {holder} is not valid. Correct or remove it.", holder=account.holder))
        return "" if self.is_older and not OLDER_BIC.fullmatch(code) else code

    def amount(self, amount: Decimal) -> Element | None:
        return self.xml.text("InstdAmt", to_cents(amount), Ccy="EUR")

    def remittance(self, text: str) -> Element | None:
        return self.xml.optional("RmtInf", self.xml.text("Ustrd", for_bank(text, TEXT_LENGTH)))

    def _name(self, account: BankAccount) -> Element | None:
        return self.xml.text("Nm", for_bank(account.holder, NAME_LENGTH) or NOT_PROVIDED)

    def _totals(self) -> list[Element | None]:
        total = to_cents(sum(payment.amount for payment in self.payments))
        return [self.xml.text("NbOfTxs", len(self.payments)), self.xml.text("CtrlSum", total)]


def _debit(file: _File, debit: Debit) -> Element:
    check_id(debit.mandate_id)
    xml = file.xml
    mandate = xml("MndtRltdInf", xml.text("MndtId", debit.mandate_id), xml.text("DtOfSgntr", debit.signed_on))
    return xml(
        "DrctDbtTxInf",
        xml("PmtId", xml.text("EndToEndId", debit.end_to_end_id)),
        file.amount(debit.amount),
        xml("DrctDbtTx", mandate),
        file.bank("DbtrAgt", debit.debtor),
        *file.party("Dbtr", debit.debtor),
        file.remittance(debit.text),
    )


def _transfer(file: _File, transfer: CreditTransfer) -> Element:
    xml = file.xml
    return xml(
        "CdtTrfTxInf",
        xml("PmtId", xml.text("EndToEndId", transfer.end_to_end_id)),
        xml("Amt", file.amount(transfer.amount)),
        # The payee's bank is optional, and the Austrian subset takes nothing but a BIC for it.
        file.bank("CdtrAgt", transfer.creditor) if file.bic(transfer.creditor) else None,
        *file.party("Cdtr", transfer.creditor),
        file.remittance(transfer.text),
    )


def _creditor_id(xml: Namespace, creditor_id: str) -> Element:
    if not at_02.is_valid(creditor_id) or len(at_02.compact(creditor_id)) > ID_LENGTH:
        raise InvalidInput(Text("“{id}” is not a valid creditor ID. Check it for a typing error.", id=creditor_id))
    other = xml("Othr", xml.text("Id", at_02.compact(creditor_id)), xml("SchmeNm", xml.text("Prtry", "SEPA")))
    return xml("CdtrSchmeId", xml("Id", xml("PrvtId", other)))


def _check_payments(payments: Sequence[Debit | CreditTransfer]) -> None:
    if not payments:
        raise InvalidInput(Text("A SEPA file needs at least one payment."))
    uses = Counter(payment.end_to_end_id for payment in payments)
    for payment in payments:
        reference, amount = payment.end_to_end_id, payment.amount
        check_id(reference)
        if uses[reference] > 1:
            raise InvalidInput(Text("Several payments have the reference {id}. Give each its own.", id=reference))
        if not (amount.is_finite() and 0 < amount <= LARGEST_AMOUNT and amount == to_cents(amount)):
            raise InvalidInput(
                Text(
                    "Payment {id} is for {amount} EUR. SEPA takes whole cents from 0.01 to 999,999,999.99 EUR.",
                    id=reference,
                    amount=str(amount),
                )
            )
