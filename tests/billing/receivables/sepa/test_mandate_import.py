import pytest

from billing.models import Mandate
from billing.resources import MandateResource
from core.tables import InvalidFile
from tests import factories as make
from tests.billing.receivables.sepa.debits import operator, sample_iban

IBAN = sample_iban(7)
ROW = {"operator": "mn", "payer": "K-1", "reference": "M-1", "iban": IBAN, "signed_on": "1.3.2019"}


@pytest.fixture(autouse=True)
def parties(db):
    operator()
    make.make_customer(code="K-1")


def take(*rows):
    lines = [rows[0], *(row.values() for row in rows)]
    return MandateResource().import_file("\n".join(";".join(line) for line in lines).encode())


def test_an_iban_and_a_bic_are_tidied():
    take(ROW | {"iban": f"{IBAN[:4].lower()} {IBAN[4:]}", "bic": "test at ww"})
    assert Mandate.objects.values_list("iban", "bic").get() == (IBAN, "TESTATWW")


def test_german_headers_are_read():
    take(
        dict(zip(("Netzbetreiber", "Kundennummer", "Mandatsnummer", "IBAN", "Mandatsdatum"), ROW.values(), strict=True))
    )
    assert Mandate.objects.get().payer.code == "K-1"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"iban": IBAN[:-1] + "8"}, "not a valid IBAN"),
        ({"iban": "TR470000000000000000000000"}, "outside the SEPA area"),
        ({"bic": "1234"}, "not a valid BIC"),
        ({"reference": "Müller_1"}, "cannot be a SEPA reference"),
        ({"signed_on": "1.3.2062"}, "in the future"),
        ({"last_used_elsewhere": "1.3.2018"}, "before it was signed"),
        ({"scheme": "B2B"}, "Only a business"),
    ],
)
def test_a_bad_row_is_refused(change, words):
    with pytest.raises(InvalidFile, match=words):
        take(ROW | change)


def test_another_payers_contract_is_refused():
    with pytest.raises(InvalidFile, match="not between this operator and this payer"):
        take(ROW | {"contract": make.make_contract().number})


def test_two_active_mandates_for_the_same_debts_store_nothing():
    with pytest.raises(InvalidFile, match="Revoke that one first"):
        take(ROW, ROW | {"reference": "M-2"})
    assert not Mandate.objects.exists()


def test_a_reference_in_another_case_is_the_same_mandate():
    take(ROW | {"reference": "Mandat-a"})
    take(ROW | {"reference": "mAnDaT-A", "iban": sample_iban(8)})
    assert Mandate.objects.values_list("reference", "iban").get() == ("Mandat-a", sample_iban(8))


def test_an_older_file_does_not_reactivate_a_mandate():
    take(row := ROW | {"state": "active", "reason": ""})
    Mandate.objects.update(state="suspended", reason="AC04")
    take(row)
    assert Mandate.objects.values_list("state", "reason").get() == ("suspended", "AC04")


def test_an_export_imports_unchanged():
    take(ROW)
    assert MandateResource().import_data(MandateResource().export(), raise_errors=True).totals["skip"] == 1
