<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<w:ftr xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:p><w:pPr><w:pStyle w:val="TableNote"/></w:pPr>
<w:r><w:t xml:space="preserve">{{ release.report.agency ~ " · " if release.report.agency }}{{ release.title }} · {{ release.date | long_date }} · Revision {{ release.revision }}{{ " · Synthetic data" if release.synthetic }} · Page </w:t></w:r>
<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple></w:p>
</w:ftr>
