import io
import json
import zipfile
from decimal import Decimal

import pytest

from billing.receivables.bank.formats import LIMITS, read_statements
from tests.billing.receivables.bank.formats.samples import HEADER, amounts, camt, entry, refusal, table
from tests.needs import SHARED, shared_file

PUBLIC_FILES = sorted(path.name for path in SHARED.glob("bank-files/*") if path.suffix in (".xml", ".csv"))


def archive(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        for name, file in files.items():
            packed.writestr(name, file)
    return content.getvalue()


def test_an_archive_is_read_in_the_order_of_its_names():
    files = {"b.xml": camt(entry("2")), "a.xml": camt(entry("1")), "a.pdf": b"%PDF", "__MACOSX/._a.xml": b"\0"}
    assert amounts(archive(files)) == ["1.00", "2.00"]


def test_a_fault_in_an_archive_names_the_file():
    assert refusal(archive({"a.xml": camt(), "b.xml": camt()[:-3]})).startswith("In “b.xml”: The XML is damaged")


def test_a_table_in_an_archive_is_not_passed_over():
    assert "Unpack it" in refusal(archive({"a.xml": camt(), "b.csv": table(HEADER)}))


def test_a_cut_off_archive_is_refused():
    assert "damaged" in refusal(archive({"a.xml": camt()})[:-30])


def test_an_archive_may_not_unpack_beyond_the_limit():
    assert "more than 50 MB" in refusal(archive({"a.xml": bytes(LIMITS.bytes + 1)}))


def test_a_file_may_not_be_larger_than_the_limit():
    assert "larger than 50 MB" in refusal(bytes(LIMITS.bytes + 1))


def test_too_many_entries_are_refused():
    assert "more than 100000 transactions" in refusal(camt("<Ntry></Ntry>" * (LIMITS.rows + 1)))


def test_too_many_rows_are_refused():
    assert "more than 100000 transactions" in refusal(table(HEADER, *["1.10.2026;1;A"] * (LIMITS.rows + 1000)))


@pytest.mark.parametrize("name", PUBLIC_FILES or ["absent"])
def test_a_public_file_gives_its_totals(name):
    content = shared_file("bank-files", name).read_bytes()
    expected = json.loads(shared_file("bank-files", "expected.json").read_text())[name]
    if "refused" in expected:
        assert "EUR" in refusal(content)
        return
    statements = read_statements(content)
    found = [each for statement in statements for each in statement.transactions]
    assert sum(each.amount for each in found if each.amount > 0) == Decimal(expected["credits"])
    assert sum(-each.amount for each in found if each.amount < 0) == Decimal(expected["debits"])
    assert {each.return_code for each in found} - {""} == set(expected.get("returns", []))
    assert all(statement.adds_up for statement in statements) == ("do not add up" not in expected.get("note", ""))
