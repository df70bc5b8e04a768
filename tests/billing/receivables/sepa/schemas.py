"""Holds a SEPA file against its ISO schema, and against the Austrian subset where one is at hand."""

from functools import cache

from lxml import etree

from tests.needs import shared_file

AUSTRIAN_SUBSETS = {
    "pain.001.001.03": "pain.001.001.03-austrian.xsd",
    "pain.008.001.02": "pain.008.001.02.austrian.004.xsd",
}


def validate(content: bytes) -> None:
    document = etree.fromstring(content)
    namespace = etree.QName(document).namespace
    version = namespace.rpartition(":")[2]
    schema, _ = _schema(f"{version}.xsd")
    schema.assertValid(document)
    if version in AUSTRIAN_SUBSETS:
        subset, its_namespace = _schema("stuzza", AUSTRIAN_SUBSETS[version])
        subset.assertValid(etree.fromstring(content.replace(namespace.encode(), its_namespace.encode(), 1)))


@cache
def _schema(*path):
    source = etree.parse(shared_file("schemas", *path))
    return etree.XMLSchema(source), source.getroot().get("targetNamespace")
