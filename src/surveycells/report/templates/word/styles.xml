<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{% macro style(id, name, paragraph, run="") %}
<w:style w:type="paragraph" w:styleId="{{ id }}"><w:name w:val="{{ name }}"/><w:basedOn w:val="Normal"/><w:qFormat/><w:pPr>{{ paragraph | safe }}</w:pPr><w:rPr>{{ run | safe }}</w:rPr></w:style>
{% endmacro %}
<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Calibri" w:hAnsi="Calibri" w:cs="Calibri"/><w:sz w:val="16"/><w:lang w:val="en-US"/></w:rPr></w:rPrDefault></w:docDefaults>
<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/></w:style>
{{ style("Caption", "caption", '<w:keepNext/><w:spacing w:after="100"/><w:outlineLvl w:val="0"/>', '<w:b/><w:color w:val="17405F"/><w:sz w:val="22"/>') }}
{{ style("TableHead", "Table Head", '<w:keepNext/><w:jc w:val="right"/>', '<w:color w:val="FFFFFF"/><w:sz w:val="15"/>') }}
{{ style("TableGroup", "Table Group", "<w:keepNext/>", "<w:b/>") }}
{{ style("TableStub", "Table Stub", "") }}
{{ style("TableFigure", "Table Figure", '<w:ind w:right="80"/><w:jc w:val="right"/>') }}
{{ style("TableNote", "Table Note", '<w:spacing w:before="40"/>', '<w:color w:val="4D5A66"/><w:sz w:val="15"/>') }}
</w:styles>
