from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from lxml import etree
from stdnum import iban
from stdnum.eu import at_02

from billing.receivables.sepa.files import BankAccount, CreditTransfer, Debit, write_debits, write_transfers
from core.refusals import InvalidInput
from tests.billing.receivables.sepa.schemas import validate


def made_up_iban(serial):
    return f"AT{iban.calc_check_digits(f'AT00{serial:016}')}{serial:016}"


OPERATOR = BankAccount("Netz Musterstadt", made_up_iban(1), "TESTATW0")
CUSTOMER = BankAccount("Jürgen Weiß", made_up_iban(2))
CREDITOR_ID = f"AT{at_02.calc_check_digits('AT00ZZZ00000000001')}ZZZ00000000001"
HEAD = {"message_id": "M-1", "created_at": datetime(2027, 1, 11, 8, 30, 5, 123, UTC), "day": date(2027, 1, 13)}
PAYMENT = {"end_to_end_id": "E-1", "amount": Decimal("12.5"), "account": CUSTOMER, "text": "Rechnung 2027-000001"}
VERSIONS = ["pain.008.001.08", "pain.008.001.02", "pain.001.001.09", "pain.001.001.03"]
DEBIT_VERSIONS = VERSIONS[:2]

in_every_version = pytest.mark.parametrize("version", VERSIONS)


def write(version, *changed_payments, own=OPERATOR, mandate_id="MANDAT/1", **changed):
    payments = [(PAYMENT | each).values() for each in changed_payments]
    options = HEAD | {"older_version": version.endswith((".02", ".03"))} | changed
    if version in DEBIT_VERSIONS:
        debits = [Debit(*fields, mandate_id, date(2026, 5, 4), text) for *fields, text in payments]
        return write_debits(creditor=own, debits=debits, **{"creditor_id": CREDITOR_ID} | options)
    return write_transfers(debtor=own, transfers=[CreditTransfer(*fields) for fields in payments], **options)


def read(content, path):
    """The texts at `path`, of a file that is valid."""
    validate(content)
    found = etree.fromstring(content).iterfind(".//" + "/".join(f"{{*}}{name}" for name in path.split("/")))
    return ["".join(element.itertext()).strip() for element in found]


@in_every_version
def test_a_file_has_the_version_that_was_asked_for(version):
    content = write(version, {})
    validate(content)
    assert etree.QName(etree.fromstring(content)).namespace.endswith(version)


@in_every_version
def test_a_file_carries_the_given_ids_and_time(version):
    content = write(version, {}, {"end_to_end_id": "E-2"})
    assert read(content, "MsgId") == read(content, "PmtInfId") == ["M-1"]
    assert read(content, "EndToEndId") == ["E-1", "E-2"]
    assert read(content, "CreDtTm") == ["2027-01-11T08:30:05+00:00"]
    assert read(content, "ReqdColltnDt" if version in DEBIT_VERSIONS else "ReqdExctnDt") == ["2027-01-13"]


@in_every_version
def test_the_same_input_gives_the_same_bytes(version):
    assert write(version, {}) == write(version, {})


@in_every_version
def test_header_and_block_count_and_sum_the_payments(version):
    content = write(version, {}, {"end_to_end_id": "E-2", "amount": Decimal("1E+3")})
    assert read(content, "InstdAmt") == ["12.50", "1000.00"]
    assert (read(content, "NbOfTxs"), read(content, "CtrlSum")) == (["2", "2"], ["1012.50", "1012.50"])


@in_every_version
def test_the_customer_pays_a_debit_and_receives_a_transfer(version):
    content = write(version, {})
    payer, payee = (CUSTOMER, OPERATOR) if version in DEBIT_VERSIONS else (OPERATOR, CUSTOMER)
    assert read(content, "Dbtr") + read(content, "DbtrAcct") == [payer.holder, payer.iban]
    assert read(content, "Cdtr") + read(content, "CdtrAcct") == [payee.holder, payee.iban]


@pytest.mark.parametrize("version", DEBIT_VERSIONS)
@pytest.mark.parametrize("scheme", ["CORE", "B2B"])
def test_a_debit_names_its_scheme_and_mandate(version, scheme):
    content = write(version, {}, scheme=scheme)
    paths = ["LclInstrm", "SeqTp", "MndtId", "DtOfSgntr", "PrvtId/Othr/Id"]
    assert [read(content, path)[0] for path in paths] == [scheme, "RCUR", "MANDAT/1", "2026-05-04", CREDITOR_ID]


@in_every_version
def test_a_missing_bic_is_not_provided_where_a_bank_must_be_named(version):
    content = write(version, {}, own=replace(OPERATOR, bic=""))
    assert read(content, "FinInstnId") == ["NOTPROVIDED"] * (2 if version in DEBIT_VERSIONS else 1)


@in_every_version
def test_iban_and_bic_are_written_without_spaces_in_capitals(version):
    content = write(version, {"account": BankAccount("A", iban.format(CUSTOMER.iban).lower(), "test at w0 xxx")})
    assert read(content, "IBAN") == [OPERATOR.iban, CUSTOMER.iban]
    assert read(content, "FinInstnId") == ["TESTATW0", "TESTATW0XXX"]


def test_a_bic_that_the_older_version_cannot_hold_is_left_out():
    content = write("pain.008.001.02", {"account": replace(CUSTOMER, bic="TESTAT00")})
    assert read(content, "DbtrAgt") == ["NOTPROVIDED"]


@in_every_version
@pytest.mark.parametrize(
    ("given", "written"),
    [
        ("Müller & Söhne </Nm><![CDATA[", "Müller & Söhne </Nm><![CDATA["),
        ("Mu\u0308ller", "Müller"),
        ("Łukasz Đorđević-Çelik Søren Ærø", "Lukasz Dordevic-Celik Soren Aero"),
        ("„Café“ – O’Neill", '"Cafe" - O\'Neill'),
        ("Anna 🌞 Berg", "Anna Berg"),
        ("\x00Anna\r\n\tBe\u00adrg\x1b\u202e\ud800", "Anna Berg"),
    ],
    ids=["markup", "combining umlaut", "accents", "punctuation", "emoji", "control characters"],
)
def test_names_and_texts_are_reduced_to_what_banks_take(version, given, written):
    account = replace(CUSTOMER, holder=given)
    content = write(version, {"account": account, "text": given}, own=account)
    assert read(content, "Nm") + read(content, "Ustrd") == [written] * 4


@in_every_version
def test_long_names_and_texts_are_cut_after_they_are_spelt_out(version):
    content = write(version, {"account": replace(CUSTOMER, holder="æ" * 200), "text": "ü" * 500})
    assert (read(content, "Nm")[-1], read(content, "Ustrd")) == ("ae" * 35, ["ü" * 140])


@in_every_version
@pytest.mark.parametrize("unwritable", ["", " ", "🌞", "王伟"])
def test_a_name_is_never_empty_and_an_empty_text_is_left_out(version, unwritable):
    content = write(version, {"account": replace(CUSTOMER, holder=unwritable), "text": unwritable})
    assert (read(content, "Nm")[-1], read(content, "RmtInf")) == ("NOTPROVIDED", [])


@pytest.mark.parametrize("bad", ["", " ", "x" * 36, "Ä-1", "a_b", "/a", "a/", "a//b", "a ", "a\n", "<a>"])
@pytest.mark.parametrize("field", ["message_id", "end_to_end_id", "mandate_id"])
def test_a_bad_id_is_refused(field, bad):
    payment, options = ({field: bad}, {}) if field == "end_to_end_id" else ({}, {field: bad})
    with pytest.raises(InvalidInput, match="cannot be a SEPA reference"):
        write("pain.008.001.08", payment, **options)


@pytest.mark.parametrize("version", ["pain.008.001.08", "pain.001.001.09"])
@pytest.mark.parametrize("amount", ["0", "-1", "0.005", "1000000000", "NaN", "Infinity"])
def test_a_bad_amount_is_refused_with_its_payment(version, amount):
    with pytest.raises(InvalidInput, match=f"Payment E-1 is for {amount} EUR"):
        write(version, {"amount": Decimal(amount)})


@pytest.mark.parametrize(
    ("payments", "options", "reason"),
    [
        ([], {}, "at least one payment"),
        ([{}, {}], {}, "Several payments have the reference E-1"),
        ([{"account": replace(CUSTOMER, iban="AT00")}], {}, "The IBAN of Jürgen Weiß"),
        ([{"account": replace(CUSTOMER, bic="X")}], {}, "The BIC of Jürgen Weiß"),
        ([{}], {"creditor_id": CREDITOR_ID[:-1] + "2"}, "not a valid creditor ID"),
        ([{}], {"creditor_id": ""}, "not a valid creditor ID"),
        ([{}], {"scheme": "COR1"}, "Choose CORE or B2B"),
    ],
)
def test_a_file_that_the_bank_would_reject_is_refused(payments, options, reason):
    with pytest.raises(InvalidInput, match=reason):
        write("pain.008.001.08", *payments, **options)
