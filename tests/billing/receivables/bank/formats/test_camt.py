from datetime import date
from decimal import Decimal

import pytest

from tests.billing.receivables.bank.formats.samples import (
    CUSTOMER,
    OWN,
    amounts,
    balance,
    camt,
    detail,
    entry,
    party,
    refusal,
    statement,
    tag,
    transaction,
)

NO_FUNDS = tag("RtrInf/Rsn/Cd", "AM04")


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        ("BkToCstmrAcctRpt/Rpt", "camt.052"),
        ("BkToCstmrStmt/Stmt", "camt.053"),
        ("BkToCstmrDbtCdtNtfctn/Ntfctn", "camt.054"),
    ],
)
@pytest.mark.parametrize("namespace", ["", "ISO:camt.053.001.02:APC:STUZZA:payments:003"])
def test_the_format_follows_from_the_elements(kind, name, namespace):
    found = statement(camt(entry("1.5"), kind=kind, namespace=namespace))
    assert (found.format, found.account, found.identifier, len(found.transactions)) == (name, OWN, "S1", 1)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_is_read(encoding):
    assert amounts(camt(entry("-1.50000")).decode().encode(encoding)) == ["-1.50"]


def test_version_8_nests_status_and_party():
    parties = tag("RltdPties", tag("Dbtr/Pty/Nm", "Eva Muster") + tag("DbtrAcct/Id/IBAN", CUSTOMER))
    found = transaction(camt(entry("5", detail(parties), status=tag("Cd", "BOOK"))))
    assert (found.name, found.iban) == ("Eva Muster", CUSTOMER)


def test_texts_and_references_are_joined():
    texts = tag("Ustrd", "Netz\n  Oktober") + tag("Ustrd", "Top 4") + tag("Strd/CdtrRefInf/Ref", "RF001")
    assert transaction(camt(entry("5", detail(tag("RmtInf", texts))))).text == "Netz Oktober Top 4 RF001"


def test_an_entry_without_details_has_its_own_text():
    assert transaction(camt(entry("-5", more=tag("AddtlNtryInf", "Spesen")))).text == "Spesen"


def test_the_legal_sequence_number_comes_first():
    assert statement(camt(tag("ElctrncSeqNb", "7"), tag("LglSeqNb", "3"))).sequence == 3


def test_the_period_starts_after_the_previous_closing_balance():
    found = statement(camt(balance("PRCD", "-2", "2026-10-13"), balance("CLBD", "3", "2026-10-16"), entry("5")))
    assert (found.first_day, found.last_day, found.adds_up) == (date(2026, 10, 14), date(2026, 10, 16), True)


def test_balances_that_do_not_add_up_warn_with_the_difference():
    found = statement(camt(balance("OPBD", "0", "2026-10-15"), balance("CLBD", "7.5", "2026-10-15"), entry("5")))
    assert not found.adds_up
    assert "The difference is 2.50 EUR" in str(found.warnings[0])


def test_pending_entries_are_left_out_with_a_warning():
    found = statement(camt(entry("1", status="PDNG"), entry("2")))
    assert [(each.position, each.amount) for each in found.transactions] == [(2, 2)]
    assert "not booked them yet: 1" in str(found.warnings[0])


def test_details_that_add_up_become_transactions():
    assert amounts(camt(entry("-5", detail(amount="2"), detail(amount="3")))) == ["-2.00", "-3.00"]


def test_a_detail_may_go_against_its_entry():
    assert amounts(camt(entry("5", detail(amount="7"), detail(tag("CdtDbtInd", "DBIT"), amount="2")))) == [
        "7.00",
        "-2.00",
    ]


def test_details_that_disagree_stay_one_transaction():
    details = [detail(tag("RmtInf/Ustrd", text), tag("Refs/EndToEndId", text), amount="2") for text in "AB"]
    found = transaction(camt(entry("5", *details)))
    assert (found.amount, found.text, found.end_to_end_id, found.batch_count) == (5, "A B", "", 2)


def test_a_batch_that_is_not_broken_down_names_its_order():
    found = transaction(camt(entry("5", tag("Btch", tag("MsgId", "M") + tag("PmtInfId", "P") + tag("NbOfTxs", "3")))))
    assert (found.message_id, found.batch_id, found.batch_count) == ("M", "P", 3)


def test_only_an_id_of_one_detail_is_a_bank_id():
    details = [detail(tag("Refs/AcctSvcrRef", each), amount="1") for each in ("A", "B", "B", "E1")]
    found = statement(camt(entry("4", *details))).transactions
    assert [(each.bank_id, each.entry_id) for each in found] == [("A", "E1"), ("", "E1"), ("", "E1"), ("", "E1")]


def test_placeholders_and_the_payers_ids_are_no_bank_id():
    found = transaction(camt(entry("4", detail(tag("Refs/TxId", "T1")), bank_id="NOTPROVIDED")))
    assert (found.bank_id, found.entry_id) == ("", "")


@pytest.mark.parametrize(
    "mark",
    [
        tag("RvslInd", "true"),
        tag("BkTxCd/Domn/Fmly/SubFmlyCd", "UPDD"),
        tag("BkTxCd/Prtry", tag("Cd", "109") + tag("Issr", "APC")),
    ],
)
def test_a_return_needs_no_reason(mark):
    found = transaction(camt(entry("-5", more=mark)))
    assert (found.is_return, found.return_code) == (True, "")


@pytest.mark.parametrize(("customer", "operator"), [("Dbtr", "Cdtr"), ("Cdtr", "Dbtr")])
def test_a_return_names_the_customer_in_either_role(customer, operator):
    parties = tag("RltdPties", party(customer, "Eva Muster", CUSTOMER) + party(operator, "Musternetz", OWN))
    found = transaction(camt(entry("-5", detail(parties, NO_FUNDS))))
    assert (found.name, found.iban, found.return_code) == ("Eva Muster", CUSTOMER, "AM04")


@pytest.mark.parametrize(
    ("stated", "fee"),
    [
        (tag("AmtDtls/InstdAmt/Amt", "50"), "3.00"),
        (tag("AmtDtls/TxAmt/Amt", "50"), "3.00"),
        (tag("Chrgs/Amt", "1") + tag("Chrgs/Amt", "2"), "3.00"),
        (tag("AmtDtls/InstdAmt/Amt", "53") + tag("Chrgs/Amt", "3"), "0.00"),
        (tag("Chrgs/Rcrd", tag("Amt", "3") + tag("ChrgInclInd", "false")), "0.00"),
    ],
)
def test_the_fee_is_what_was_booked_beyond_the_debit(stated, fee):
    assert transaction(camt(entry("-53", detail(stated, NO_FUNDS)))).fee == Decimal(fee)


def test_returns_in_a_batch_each_bear_their_charges():
    details = [detail(tag("AmtDtls/InstdAmt/Amt", each), tag("Chrgs/Amt", "3"), NO_FUNDS) for each in ("10", "20")]
    found = statement(camt(entry("-36", *details))).transactions
    assert [(each.amount, each.fee) for each in found] == [(-13, 3), (-23, 3)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (camt(currency="CHF"), "Statement 1: The currency is “CHF”. Import only accounts in EUR."),
        (camt(entry("1"), entry("1", currency="USD")), "entry 2: The currency is “USD”"),
        (camt(balance("CLBD", "1", "2026-10-15", "CHF"), entry("1")), "EUR"),
        (camt(entry("1.005")), "below the cent"),
        (camt(entry("1,50")), "“1,50” is not an amount"),
        (camt(entry("1", status="")), "whether the entry is booked"),
        (camt(entry("1")).replace(b"CRDT", b""), "a credit or a debit"),
        (camt(entry("1")).replace(b"10-15", b"13-15"), "is not a day"),
        (camt(entry("1"))[:-5], "cut off"),
        (b'<!DOCTYPE Document [<!ENTITY a "1">]>' + camt(entry("&a;")), "DOCTYPE"),
        (b"<Document><CstmrDrctDbtInitn/></Document>", "not a bank statement"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_file_is_refused(content, message):
    assert message in refusal(content)
