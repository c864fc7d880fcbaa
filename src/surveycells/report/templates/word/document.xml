<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{% macro run(text, marks="") %}<w:r><w:t xml:space="preserve">{{ text }}</w:t></w:r>{% if marks %}<w:r>{% if marks != "*" %}<w:rPr><w:vertAlign w:val="superscript"/></w:rPr>{% endif %}<w:t>{{ marks }}</w:t></w:r>{% endif %}{% endmacro %}
{% macro paragraph(style, text) %}<w:p><w:pPr><w:pStyle w:val="{{ style }}"/></w:pPr>{{ run(text) }}</w:p>{% endmacro %}
{% macro section(table) %}
{% set width, height = paper | reverse | list if table.landscape else paper %}
<w:sectPr><w:footerReference w:type="default" r:id="rId2"/><w:pgSz w:w="{{ width }}" w:h="{{ height }}"{% if table.landscape %} w:orient="landscape"{% endif %}/>
<w:pgMar w:top="{{ margin }}" w:right="{{ margin }}" w:bottom="{{ margin }}" w:left="{{ margin }}" w:header="400" w:footer="400" w:gutter="0"/></w:sectPr>
{% endmacro %}
<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><w:body>
{% for table in tables %}
{% set runs_on = loop.index > on_own_pages %}
{% for panel in table.panels %}
{% set grid = widths(table, panel, paper[1 if table.landscape else 0]) %}
<w:p><w:pPr><w:pStyle w:val="Caption"/>{% if runs_on %}<w:spacing w:before="300"/>{% elif not loop.first %}<w:pageBreakBefore/>{% endif %}</w:pPr>{{ run(table.caption(loop.index0)) }}</w:p>
<w:tbl><w:tblPr><w:tblW w:w="{{ grid | sum }}" w:type="dxa"/><w:tblBorders><w:bottom w:val="single" w:sz="6" w:space="0" w:color="17405F"/></w:tblBorders><w:tblLayout w:type="fixed"/>
<w:tblCellMar><w:top w:w="10" w:type="dxa"/><w:left w:w="20" w:type="dxa"/><w:bottom w:w="10" w:type="dxa"/><w:right w:w="20" w:type="dxa"/></w:tblCellMar></w:tblPr>
<w:tblGrid>{% for width in grid %}<w:gridCol w:w="{{ width }}"/>{% endfor %}</w:tblGrid>
{% for row in heads(table, panel) %}
<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>
{% for cell, continues in row %}
<w:tc><w:tcPr><w:tcW w:w="{{ grid[cell.column + 1 : cell.column + 1 + cell.columns] | sum }}" w:type="dxa"/>{% if cell.columns > 1 %}<w:gridSpan w:val="{{ cell.columns }}"/>{% endif %}{% if cell.rows > 1 %}<w:vMerge w:val="{{ 'continue' if continues else 'restart' }}"/>{% endif %}
{% if cell.columns > 1 %}<w:tcBorders><w:bottom w:val="single" w:sz="4" w:space="0" w:color="8FA9BD"/></w:tcBorders>{% endif %}<w:shd w:val="clear" w:color="auto" w:fill="17405F"/><w:vAlign w:val="bottom"/></w:tcPr>
<w:p><w:pPr><w:pStyle w:val="TableHead"/>{% if cell.column < 0 or panel.columns[cell.column].figure == "words" %}<w:jc w:val="left"/>{% elif cell.columns > 1 %}<w:jc w:val="center"/>{% else %}<w:ind w:right="80"/>{% endif %}</w:pPr>{{ run("" if continues else cell.text) }}</w:p></w:tc>
{% endfor %}
</w:tr>
{% endfor %}
{% for row in panel.rows %}
<w:tr><w:trPr><w:cantSplit/></w:trPr>
<w:tc><w:tcPr>{% if row.entries %}<w:tcW w:w="{{ grid[0] }}" w:type="dxa"/>{% else %}<w:gridSpan w:val="{{ grid | length }}"/>{% if not row.depth %}<w:shd w:val="clear" w:color="auto" w:fill="DFE8EF"/>{% endif %}{% endif %}</w:tcPr>
<w:p><w:pPr><w:pStyle w:val="{{ 'TableStub' if row.entries else 'TableGroup' }}"/><w:ind w:left="{{ 130 * row.depth }}"/></w:pPr>{{ run(row.label, row.marks) }}</w:p></w:tc>
{# A mark takes the place of the right indent, so that digits stay in line. #}
{% for entry in row.entries %}
<w:tc><w:tcPr><w:tcW w:w="{{ grid[loop.index] }}" w:type="dxa"/></w:tcPr><w:p><w:pPr><w:pStyle w:val="TableFigure"/>{% if panel.columns[loop.index0].figure == "words" %}<w:jc w:val="left"/>{% elif entry.marks %}<w:ind w:right="{{ 25 if entry.marks | length == 1 and entry.marks != '*' else 0 }}"/>{% endif %}</w:pPr>{{ run(entry.text, entry.marks) }}</w:p></w:tc>
{% endfor %}
</w:tr>
{% endfor %}
</w:tbl>
{% for text in panel.footnotes | map("join", " ") | list + table.notes_under(loop.index0) %}
{{ paragraph("TableNote", text) }}
{% endfor %}
{% else %}
{{ paragraph("Caption", table.caption() ~ ": none of its cells is published.") }}
{% endfor %}
{% if loop.last %}<w:p/>{{ section(table) }}{% elif not runs_on %}<w:p><w:pPr>{{ section(table) }}</w:pPr></w:p>{% endif %}
{% endfor %}
</w:body></w:document>
