import warnings

import pypdf
import pytest
from studies import Study


@pytest.mark.parametrize(("label", "archival"), [("Γάλα", True), ("牛乳", False)])
@pytest.mark.slow
def test_only_a_pdf_with_every_glyph_claims_to_be_archival(tmp_path, recwarn, label, archival):
    warnings.simplefilter("always")  # Python would drop the second of two equal warnings in one process
    study = Study.small(tmp_path, items={"y": {"label": label}})
    study.build("finish")
    metadata = pypdf.PdfReader(study.reports / "report.pdf").root_object.get("/Metadata")
    assert (metadata is not None and b"pdfaid" in metadata.get_object().get_data()) == archival
    messages = [str(each.message) for each in recwarn if "font" in str(each.message)]
    assert len(messages) == 2 * (not archival)  # of the text, and of the table
    assert all("乳 (U+4E73), 牛 (U+725B)" in message and "`report.fonts`" in message for message in messages)
