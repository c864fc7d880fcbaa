"""What WeasyPrint's PDF/A lacks to be PDF/UA as well."""

from typing import Any

_UA = "http://www.aiim.org/pdfua/ns/id/"
# PDF/A allows another standard's property only with a description of it.
_DECLARATION = f"""\
<rdf:Description rdf:about="" xmlns:pdfuaid="{_UA}"><pdfuaid:part>1</pdfuaid:part></rdf:Description>
<rdf:Description rdf:about="" xmlns:pdfaExtension="http://www.aiim.org/pdfa/ns/extension/"
 xmlns:pdfaSchema="http://www.aiim.org/pdfa/ns/schema#" xmlns:pdfaProperty="http://www.aiim.org/pdfa/ns/property#">
<pdfaExtension:schemas><rdf:Bag><rdf:li rdf:parseType="Resource">
<pdfaSchema:schema>PDF/UA identification</pdfaSchema:schema>
<pdfaSchema:namespaceURI>{_UA}</pdfaSchema:namespaceURI><pdfaSchema:prefix>pdfuaid</pdfaSchema:prefix>
<pdfaSchema:property><rdf:Seq><rdf:li rdf:parseType="Resource">
<pdfaProperty:name>part</pdfaProperty:name><pdfaProperty:valueType>Integer</pdfaProperty:valueType>
<pdfaProperty:category>internal</pdfaProperty:category>
<pdfaProperty:description>The part of ISO 14289</pdfaProperty:description>
</rdf:li></rdf:Seq></pdfaSchema:property>
</rdf:li></rdf:Bag></pdfaExtension:schemas></rdf:Description>
</rdf:RDF>""".encode()


def made_accessible(_: Any, pdf: Any) -> None:
    """A finisher for WeasyPrint, whose lists of a cell's headers go wrong under spanning heads. Scopes replace them."""
    import pydyf

    def resolved(reference: bytes) -> Any:
        return pdf.objects[int(reference.split()[0])]

    for element in pdf.objects:
        if not isinstance(element, dict):
            continue
        if element.get("S") == "/TD":
            element["A"].pop("Headers", None)
        elif element.get("S") == "/TH":
            element.pop("ID", None)
            row = resolved(element["P"])
            section = resolved(row["P"])
            element["A"]["Scope"] = "/Column" if section["S"] == "/THead" else "/Row"
        elif element.get("Subtype") == "/Link":
            element["Contents"] = pydyf.String("Go to this part of the report")
        elif element.get("Type") == "/Page":
            element["Tabs"] = "/S"
    if "Metadata" in pdf.catalog:
        metadata = resolved(pdf.catalog["Metadata"])
        metadata.compress = False  # as PDF/A asks
        metadata.stream = [part.replace(b"</rdf:RDF>", _DECLARATION) for part in metadata.stream]
