# In: the result tables. Out: reports/ID/.

from surveycells.keys.printed import PRINTED_NAME

RESULT_TABLES = ["cell_diagnostics", "estimates", "icc", "differences", "trends", "pooling", "sample"]
EXPORTS = expand(
    "reports/{{release}}/data/{table}.{format}",
    table=[*RESULT_TABLES, "items", "levels", "corrections", "reference", "doubts"],
    format=["parquet", "csv", "rds"],
)

TABLE_PDFS = GRAPH.of_build(lambda build: [f"reports/{build.id}/tables/{name}.pdf" for name in build.printed_tables])


rule publish:
    """The tables without what is withheld, as Parquet, CSV and .rds. Also any usual intake, evidence, and sources/."""
    input:
        unpack(GRAPH.evidence(**EVIDENCE)),
        settings=GRAPH.outside("publish"),
        sources=GRAPH.outside("publish", lambda build: build.sources.values()),
        compared=GRAPH.of_build(compared_estimates),
        tables=expand("results/{{release}}/{table}.parquet", table=RESULT_TABLES),
        usual=GRAPH.of_build(usual_tables),
        persons="results/{release}/persons.parquet",
        corrections="results/{release}/corrections.parquet",
    output:
        release="reports/{release}/release.yaml",
        tables=EXPORTS,
        provenance="results/{release}/provenance.json",
        package="reports/{release}/data/datapackage.json",
    log:
        "logs/{release}/publish.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("publish", "release", "sources", "code:all"),
    shell:
        command("publication.publish")


rule workbook:
    """The same tables as one formatted xlsx file."""
    input:
        release="reports/{release}/release.yaml",
        tables=EXPORTS,
    output:
        workbook="reports/{release}/data/tables.xlsx",
    log:
        "logs/{release}/workbook.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("workbook", "code:all"),
    shell:
        "nice " + command("documents.workbook")


rule html:
    """The report as one web page."""
    input:
        release="reports/{release}/release.yaml",
        tables=EXPORTS,
        provenance="results/{release}/provenance.json",
    output:
        html=report(
            "reports/{release}/report.html", category="Reports", labels={"release": "{release}", "form": "page"}
        ),
    log:
        "logs/{release}/html.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("html", "code:all"),
    shell:
        "nice " + command("documents.html")


rule text_pdf:
    """The report's chapters, laid out."""
    input:
        release="reports/{release}/release.yaml",
        tables=EXPORTS,
        provenance="results/{release}/provenance.json",
        appearance=GRAPH.outside("text_pdf", lambda build: build.appearance),
    output:
        pdf="results/{release}/text.pdf",
    log:
        "logs/{release}/text_pdf.log",
    priority: 1
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("text_pdf", "date", "strict", "accept", "code:all"),
    shell:
        command("documents.text_pdf")


rule table_pdf:
    """One printed table, laid out. It withholds what `publish` does, by the same code."""
    input:
        settings=GRAPH.outside("table_pdf.{name}"),
        appearance=GRAPH.outside("table_pdf.{name}", lambda build, name: build.appearance),
        persons="results/{release}/persons.parquet",
        estimates="results/{release}/estimates.parquet",
    output:
        pdf="reports/{release}/tables/{name}.pdf",
    log:
        "logs/{release}/table_pdf.{name}.log",
    wildcard_constraints:
        name=PRINTED_NAME,
    resources:
        mem_mb=GRAPH.memory(megabytes_an_estimate=0.05),
    params:
        **GRAPH.depends("table_pdf.{name}", "printed:{name}", "code:all"),
    shell:
        "nice " + command("documents.table_pdf")


rule pdf:
    """The chapters and the printed tables, bound as one PDF/A and PDF/UA."""
    input:
        text="results/{release}/text.pdf",
        tables=TABLE_PDFS,
    output:
        pdf=report("reports/{release}/report.pdf", category="Reports", labels={"release": "{release}", "form": "PDF"}),
    log:
        "logs/{release}/pdf.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("pdf", "code:all"),
    shell:
        command("documents.pdf")


rule docx:
    """The printed tables as a Word file."""
    input:
        release="reports/{release}/release.yaml",
        tables=EXPORTS,
    output:
        word="reports/{release}/tables.docx",
    log:
        "logs/{release}/docx.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("docx", "code:all"),
    shell:
        command("documents.word")


rule manifest:
    """Digests of inputs, release file, code and outputs."""
    input:
        provenance="results/{release}/provenance.json",
        tables=TABLE_PDFS,
        documents=expand("reports/{{release}}/{file}", file=["data/tables.xlsx", "report.html", "report.pdf"]),
    output:
        manifest="reports/{release}/manifest.json",
        requirements="reports/{release}/requirements.txt",
    log:
        "logs/{release}/manifest.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("manifest", "code:all"),
    shell:
        command("documents.manifest")
