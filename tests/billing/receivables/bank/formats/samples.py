"""Small made-up statements."""

import pytest

from billing.receivables.bank.formats import read_statements
from core.tables import InvalidFile

OWN, CUSTOMER = "AT880000000000000001", "AT610000000000000002"
HEADER = "Buchungsdatum;Betrag;Verwendungszweck"
ISO = "urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"


def tag(path, content):
    for name in reversed(path.split("/")):
        content = f"<{name}>{content}</{name}>"
    return content


def money(amount, currency="EUR"):
    side = "DBIT" if amount.startswith("-") else "CRDT"
    return f'<Amt Ccy="{currency}">{amount.lstrip("-")}</Amt>{tag("CdtDbtInd", side)}'


def balance(kind, amount, day, currency="EUR"):
    return tag("Bal", tag("Tp/CdOrPrtry/Cd", kind) + money(amount, currency) + tag("Dt/Dt", day))


def party(role, name, iban):
    return tag(f"{role}/Nm", name) + tag(f"{role}Acct/Id/IBAN", iban)


def detail(*parts, amount=""):
    return tag("TxDtls", "".join(parts) + (tag("AmtDtls/TxAmt/Amt", amount) if amount else ""))


def entry(amount, *details, status="BOOK", bank_id="E1", more="", currency="EUR"):
    head = money(amount, currency) + tag("Sts", status) + tag("BookgDt/Dt", "2026-10-15") + tag("AcctSvcrRef", bank_id)
    return tag("Ntry", head + more + tag("NtryDtls", "".join(details)))


def camt(*parts, kind="BkToCstmrStmt/Stmt", namespace=ISO, currency="EUR"):
    head = tag("Id", "S1") + tag("Acct", tag("Id/IBAN", OWN) + tag("Ccy", currency))
    return f'<Document xmlns="{namespace}">{tag(kind, head + "".join(parts))}</Document>'.encode()


def table(*rows):
    return "".join(f"{row}\r\n" for row in rows).encode()


def statement(content, **options):
    (only,) = read_statements(content, **options)
    return only


def transaction(content, **options):
    (only,) = statement(content, **options).transactions
    return only


def amounts(content):
    return [str(each.amount) for found in read_statements(content) for each in found.transactions]


def refusal(content):
    with pytest.raises(InvalidFile) as caught:
        read_statements(content)
    return str(caught.value)
