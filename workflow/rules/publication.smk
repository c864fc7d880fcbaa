# In: the result tables. Out: reports/ID/.

from surveycells.keys.printed import PRINTED_NAME


rule publish:
    """The tables without what is withheld, as Parquet, CSV and .rds. Also any optional table, sources/ and figures/."""
    input:
        unpack(GRAPH.evidence(**paths.EVIDENCE)),
        release_file=GRAPH.source_files("publish"),
        sources=GRAPH.source_files("publish", lambda build: build.sources.values()),
        other_estimates=GRAPH.of_build(paths.other_estimates),
        tables=GRAPH.of_build(paths.result_tables),
        persons="results/{release}/persons.parquet",
        corrections="results/{release}/corrections.parquet",
    output:
        release="reports/{release}/release.yaml",
        tables=paths.EXPORTS,
        provenance="results/{release}/provenance.json",
        doubts="results/{release}/doubts.json",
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
        tables=paths.EXPORTS,
    output:
        workbook="reports/{release}/data/tables.xlsx",
    log:
        "logs/{release}/workbook.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("workbook", "code:all"),
    shell:
        command("documents.workbook")


rule html:
    """The report as one web page."""
    input:
        release="reports/{release}/release.yaml",
        tables=paths.EXPORTS,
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
        command("documents.html")


rule text_pdf:
    """The report's chapters, laid out."""
    input:
        release="reports/{release}/release.yaml",
        tables=paths.EXPORTS,
        provenance="results/{release}/provenance.json",
        appearance=GRAPH.source_files("text_pdf", lambda build: build.appearance),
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
        release_file=GRAPH.source_files("table_pdf.{name}"),
        appearance=GRAPH.source_files("table_pdf.{name}", lambda build, name: build.appearance),
        persons="results/{release}/persons.parquet",
        estimates="results/{release}/estimates.parquet",
        analyses=GRAPH.of_build(paths.analyses_printed),
    output:
        pdf="reports/{release}/tables/{name}.pdf",
    log:
        "logs/{release}/table_pdf.{name}.log",
    wildcard_constraints:
        name=PRINTED_NAME,
    resources:
        mem_mb=GRAPH.memory(megabytes_an_estimate=0.05),
    params:
        **GRAPH.depends(
            "table_pdf.{name}",
            "printed:{name}",
            "base_release",
            "least_sizes",
            "printed_analyses",
            "printed_models",
            "strict",
            "accept",
            "code:all",
        ),
    shell:
        command("documents.table_pdf")


rule pdf:
    """The chapters and the printed tables, bound as one PDF/A and PDF/UA."""
    input:
        text="results/{release}/text.pdf",
        tables=GRAPH.of_build(paths.table_pdfs),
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
    """The printed tables, and those of the chapters, as a Word file."""
    input:
        provenance="results/{release}/provenance.json",
        release="reports/{release}/release.yaml",
        tables=paths.EXPORTS,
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
        tables=GRAPH.of_build(paths.table_pdfs),
        doubts="results/{release}/doubts.json",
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
