import re
from pathlib import Path

import pytest
from django.apps import apps

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PARAGRAPHS = ROOT / "docs" / "tariff-editor" / "paragraphs.md"
#: By paragraph, the last numbered subsection of any of its texts, then the inserted ones.
GAS = {1: "2", 2: "2", 3: "10 6a 7a 8a 9a", 4: "11 2a", 5: "", 6: "", 7: "2", 8: "4", 9: "", 10: "9 6a 6b 6c", 11: "6"}
GAS |= {12: "5", 13: "2", 14: "7", 15: "8", 16: "4", 17: "6", 18: "2", 19: "", 20: "5", 21: "17"}
ELECTRICITY = {1: "", 2: "3", 3: "2", 4: "", 5: "3", 6: "", 7: "", 8: "4", 9: "", 10: "5", 11: "2", 12: "5", 13: ""}
ELECTRICITY |= {14: ""}

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


def rows():
    lines = re.findall(r"^\| ((?:Gas|Electricity) .*)\|$", prose(PARAGRAPHS), re.MULTILINE)
    return [[cell.strip() for cell in line.split("|")] for line in lines]


def subsections_in(label):
    spans = re.findall(r"\((\d+)\w?\)–\((\d+)\w?\)", label)
    spanned = {str(number) for first, last in spans for number in range(int(first) + 1, int(last))}
    return spanned | set(re.findall(r"\((\w+)\)", label))


@each_page
def test_relative_links_and_anchors_resolve(page):
    links = [link for link in re.findall(r"\]\(([^)\s]+)", prose(page)) if not re.match(r"[a-z]+:", link)]
    assert [link for link in links if not resolves(page, link)] == []


@each_page
def test_the_source_files_that_a_page_names_exist(page):
    paths = re.findall(
        r"(?<!\[)`((?:billing|config|core|metering|settlements|tariffs|templates|tests)/[\w/.-]*)`", prose(page)
    )
    assert [path for path in paths if not (ROOT / path).exists()] == []


@pytest.mark.parametrize(("ordinance", "paragraphs"), [("Gas", GAS), ("Electricity", ELECTRICITY)])
def test_every_paragraph_and_subsection_has_a_row(ordinance, paragraphs):
    for number, subsections in paragraphs.items():
        labels = [row[0] for row in rows() if re.match(rf"{ordinance} § {number}\b", row[0])]
        if f"{ordinance} § {number}" not in labels:
            assert labels, number
            last, *inserted = subsections.split() or ["0"]
            wanted = {*map(str, range(1, int(last) + 1)), *inserted}
            assert wanted - subsections_in(" ".join(labels)) == set(), number


def test_every_annex_has_a_row():
    assert {f"Gas annex {number}" for number in (1, 2, 3)} <= {row[0] for row in rows()}


def test_a_row_names_code_and_a_test_that_exists_or_says_why_not():
    for label, _, code, tests, note in rows():
        named = re.findall(r"\[`(\w+)`\]\((.+?)\)", tests)
        assert (code and named) or note, label
        for function, path in named:
            assert f"\ndef {function}(" in (PARAGRAPHS.parent / path).read_text(encoding="utf-8"), label


def test_the_readme_lists_every_page():
    listed = {ROOT / link for link in re.findall(r"\]\((docs/[^)#]+\.md)", prose(ROOT / "README.md"))}
    assert set(PAGES[1:]) - listed == set()


def test_the_diagrams_relate_only_models_that_are_related():
    drawn = re.findall(r"^    (\w+) \S+ (\w+) :", (ROOT / "docs/developer/models.md").read_text(), re.MULTILINE)
    models = {model.__name__: model for model in apps.get_models()}

    def points_to(one, other):
        fields = (*models[one]._meta.fields, *models[one]._meta.many_to_many)
        return any(each.related_model and issubclass(each.related_model, models[other]) for each in fields)

    assert [pair for pair in drawn if not (points_to(*pair) or points_to(*reversed(pair)))] == [] != drawn


def test_the_glossary_names_models_and_fields_that_exist():
    named = re.findall(r"`([A-Z]\w+)\.?(\w*)`", prose(ROOT / "docs/glossary.md"))
    fields = {model.__name__: {"", *(each.name for each in model._meta.fields)} for model in apps.get_models()}
    assert [(model, field) for model, field in named if field not in fields.get(model, ())] == [] != named
