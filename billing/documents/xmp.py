"""Declares the embedded e-invoice in a PDF's XMP metadata, which Typst cannot do.

The packet is changed in place. A PDF library would read and write every object for these few bytes.
"""

import re

from billing.documents.factur_x import FILE_NAME

NAMESPACE = "urn:factur-x:pdfa:CrossIndustryDocument:invoice:1p0#"
PROPERTIES = (
    ("DocumentFileName", FILE_NAME, "Name of the embedded invoice"),
    ("DocumentType", "INVOICE", "Type of the embedded document"),
    ("Version", "1.0", "Version of the Factur-X schema"),
    ("ConformanceLevel", "EN 16931", "Profile of the embedded invoice"),
)
VALUES = "".join(f"<fx:{name}>{value}</fx:{name}>" for name, value, _ in PROPERTIES)
DESCRIPTION = f'<rdf:Description rdf:about="" xmlns:fx="{NAMESPACE}">{VALUES}</rdf:Description>'.encode()
#: PDF/A wants every property that it does not know described.
SCHEMA = (
    '<rdf:li rdf:parseType="Resource"><pdfaSchema:schema>Factur-X PDFA Extension Schema</pdfaSchema:schema>'
    f"<pdfaSchema:namespaceURI>{NAMESPACE}</pdfaSchema:namespaceURI><pdfaSchema:prefix>fx</pdfaSchema:prefix>"
    "<pdfaSchema:property><rdf:Seq>"
    + "".join(
        f'<rdf:li rdf:parseType="Resource"><pdfaProperty:name>{name}</pdfaProperty:name>'
        "<pdfaProperty:valueType>Text</pdfaProperty:valueType><pdfaProperty:category>external</pdfaProperty:category>"
        f"<pdfaProperty:description>{meaning}</pdfaProperty:description></rdf:li>"
        for name, _, meaning in PROPERTIES
    )
    + "</rdf:Seq></pdfaSchema:property></rdf:li>"
).encode()

SCHEMAS, END = b"<pdfaExtension:schemas><rdf:Bag>", b"</rdf:RDF>"
PACKET_HEAD = re.compile(rb"<</Length (\d+)/Type/Metadata/Subtype/XML>>\nstream\n")
OFFSET = re.compile(rb"\d{10}(?= 00000 n)|(?<=startxref\n)\d+")


def declare_factur_x(pdf: bytes) -> bytes:
    table = int(pdf.rpartition(b"startxref")[2].split()[0])
    offsets = (int(offset) for offset in OFFSET.findall(pdf, table))
    # Looking only where objects begin, since a name on the invoice could imitate the packet.
    heads = (PACKET_HEAD.match(pdf, pdf.index(b"\n", offset) + 1) for offset in offsets)
    head = next(filter(None, heads), None)
    if head is None or SCHEMAS not in (packet := pdf[head.end() : head.end() + int(head[1])]):
        raise ValueError("This version of Typst writes its metadata in an unknown way.")
    declared = packet.replace(SCHEMAS, SCHEMAS + SCHEMA).replace(END, DESCRIPTION + END)
    stream = head[0].replace(head[1], b"%d" % len(declared)) + declared
    body = pdf[: head.start()] + stream + pdf[head.end() + len(packet) : table]

    def moved(found: re.Match[bytes]) -> bytes:
        offset = int(found[0])
        return b"%0*d" % (len(found[0]), offset + (len(body) - table if offset > head.start() else 0))

    return body + OFFSET.sub(moved, pdf[table:])
