"""Turns one entry of a camt file into transactions."""

import re
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from billing.receivables.bank.formats.elements import SIGNS, Values
from billing.receivables.bank.formats.statements import ZERO, ReadTransaction, account_number, joined
from core.refusals import InvalidInput
from core.text import Text

BOOKED_AMOUNTS = ("Amt", "AmtDtls/TxAmt/Amt")
INSTRUCTED_AMOUNT = "AmtDtls/InstdAmt/Amt"
TEXTS = (
    "RmtInf/Ustrd",
    "RmtInf/Strd/CdtrRefInf/Ref",
    "RmtInf/Strd/RfrdDocInf/Nb",
    "RmtInf/Strd/AddtlRmtInf",
    "AddtlTxInf",
)
#: An unpaid debit, a reversed debit, and a returned transfer.
RETURN_FAMILIES = {"UPDD", "PRDD", "RRTN", "ARET"}
#: The business codes of these issuers mean the same at every bank.
NATIONAL_ISSUERS = {"APC", "DK", "ZKA"}
NATIONAL_RETURN = re.compile(r"(N[A-Z]{3}\+)?(108|109|159)(\+|$)")


def is_booked(entry: Values) -> bool:
    if status := entry.first("Sts", "Sts/Cd", "Sts/Prtry"):
        return status.upper() == "BOOK"
    raise InvalidInput(Text("It does not say whether the entry is booked. Ask the bank."))


def read_entry(values: Values, position: int, account: str) -> list[ReadTransaction]:
    amount = values.signed_amount()
    day = values.day("BookgDt/Dt", "BookgDt/DtTm") or values.day("ValDt/Dt", "ValDt/DtTm")
    if day is None:
        raise InvalidInput(Text("The booking day is missing. Download the file again."))
    return _Entry(values, day, amount, position, account).transactions() if amount else []


@dataclass(frozen=True)
class _Entry:
    values: Values
    day: date
    amount: Decimal
    position: int
    account: str

    def transactions(self) -> list[ReadTransaction]:
        details = self.values.groups("TxDtls")
        if len(details) < 2:
            return [self._single(details[0] if details else Values(()))]
        if not (shares := self._shares(details)):
            return [self._merged(details)]
        parts = [self._transaction(detail, share) for detail, share in zip(details, shares, strict=True) if share]
        return [replace(part, bank_id="") if part.bank_id and part.bank_id == part.entry_id else part for part in parts]

    def _shares(self, details: list[Values]) -> list[Decimal]:
        """Each detail's signed amount, if together they make the entry's."""
        sign = 1 if self.amount > 0 else -1
        for with_charges in (False, True):
            shares = []
            for detail in details:
                if (amount := detail.euros(*BOOKED_AMOUNTS, INSTRUCTED_AMOUNT)) is None:
                    return []
                share = amount * SIGNS.get(detail.first("CdtDbtInd"), sign)
                shares.append(share - _charges(detail) if with_charges else share)
            if sum(shares) == self.amount:
                return shares
        return []

    def _single(self, detail: Values) -> ReadTransaction:
        found = self._transaction(detail, self.amount)
        count = self._stated_count()
        is_batch = count > 1
        fee = found.fee
        if found.is_return and not is_batch:
            fee = _fee(self.amount, detail, self.values)
        return replace(
            found,
            bank_id=found.entry_id if is_batch else found.bank_id or found.entry_id,
            # A batch of one is still not broken down if the bank names no payment in it.
            batch_count=count if is_batch or (count and not found.end_to_end_id) else None,
            fee=ZERO if is_batch else fee,
        )

    def _merged(self, details: list[Values]) -> ReadTransaction:
        """The entry as one transaction, with every text and whatever else all details agree on."""
        parts = [self._transaction(detail, self.amount) for detail in details]

        def common(name: str) -> str:
            found = {getattr(part, name) for part in parts}
            return found.pop() if len(found) == 1 else ""

        return replace(
            parts[0],
            text=joined(dict.fromkeys(part.text for part in parts)),
            name=common("name"),
            iban=common("iban"),
            bank_id=parts[0].entry_id,
            end_to_end_id=common("end_to_end_id"),
            mandate_id=common("mandate_id"),
            batch_id=common("batch_id"),
            message_id=common("message_id"),
            batch_count=self._stated_count() or len(parts),
            return_code=common("return_code"),
            is_return=all(part.is_return for part in parts),
            fee=ZERO,
        )

    def _stated_count(self) -> int:
        return sum(batch.count("NbOfTxs") or 0 for batch in self.values.groups("Btch"))

    def _of_batch(self, name: str) -> str:
        batches = self.values.groups("Btch")
        return batches[0].reference(name) if len(batches) == 1 else ""

    def _transaction(self, detail: Values, amount: Decimal) -> ReadTransaction:
        code = detail.first("RtrInf/Rsn/Cd", "RtrInf/Rsn/Prtry").upper()
        is_return = bool(code) or _marks_return(detail) or _marks_return(self.values)
        name, iban = self._other_party(detail, amount, is_return)
        return ReadTransaction(
            day=self.day,
            amount=amount,
            text=joined(detail.all(*TEXTS) or detail.all("RtrInf/AddtlInf") + self.values.all("AddtlNtryInf")),
            name=name,
            iban=iban,
            # `TxId` is of no use here: the payer's bank sets it, and a return repeats it.
            bank_id=detail.reference("Refs/AcctSvcrRef"),
            entry_id=self.values.reference("AcctSvcrRef"),
            end_to_end_id=detail.reference("Refs/EndToEndId"),
            mandate_id=detail.reference("Refs/MndtId"),
            batch_id=detail.reference("Refs/PmtInfId") or self._of_batch("PmtInfId"),
            message_id=detail.reference("Refs/MsgId") or self._of_batch("MsgId"),
            return_code=code if re.fullmatch("[A-Z0-9]{4}", code) else "",
            is_return=is_return,
            fee=_fee(amount, detail) if is_return else ZERO,
            position=self.position,
        )

    def _other_party(self, detail: Values, amount: Decimal, is_return: bool) -> tuple[str, str]:
        """In a return, some banks keep the roles of the first payment and others swap them."""
        expected, opposite = ("Dbtr", "Cdtr") if (amount > 0) != is_return else ("Cdtr", "Dbtr")
        name, iban = _party(detail, expected)
        if iban and iban != self.account:
            return name, iban
        other_name, other_iban = _party(detail, opposite)
        if other_iban and other_iban == self.account:
            return name, iban
        if name and not iban and not (is_return and other_iban):
            return name, ""
        return (other_name, other_iban) if is_return or other_iban else (name, iban)


def _party(detail: Values, role: str) -> tuple[str, str]:
    name = detail.first(f"RltdPties/{role}/Nm", f"RltdPties/{role}/Pty/Nm")
    return joined([name]), account_number(detail.first(f"RltdPties/{role}Acct/Id/IBAN"))


def _marks_return(values: Values) -> bool:
    code = values.first("BkTxCd/Prtry/Cd")
    return (
        values.first("RvslInd").lower() in ("true", "1")
        or values.first("BkTxCd/Domn/Fmly/SubFmlyCd") in RETURN_FAMILIES
        or code.startswith("NRTI")
        or (values.first("BkTxCd/Prtry/Issr") in NATIONAL_ISSUERS and bool(NATIONAL_RETURN.match(code)))
        or bool(values.first("RtrInf/AddtlInf"))
    )


def _charges(values: Values) -> Decimal:
    if values.first("Chrgs/Rcrd/ChrgInclInd").lower() in ("false", "0"):
        return ZERO
    return values.euros("Chrgs/Amt", "Chrgs/Rcrd/Amt") or ZERO


def _fee(amount: Decimal, *sources: Values) -> Decimal:
    """What was taken from the account beyond the debit that came back."""
    taken = -amount
    for values in sources:
        if instructed := values.euros(INSTRUCTED_AMOUNT):
            return max(taken - instructed, ZERO)
    for values in sources:
        if (own := values.euros(*BOOKED_AMOUNTS)) and own < taken:
            return taken - own
        if ZERO < (charges := _charges(values)) < taken:
            return charges
    return ZERO
