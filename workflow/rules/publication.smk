# In: the result tables. Out: reports/ID/.

from surveycells.keys.printed import PRINTED_NAME


rule publish:
    """The tables without what is withheld, as Parquet, CSV and .rds. Also any optional table, sources/ and figures/.

    From those files it writes the text of the PDF, so that `text_pdf`, the longest job, need not load them again.
    """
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
        text="results/{release}/text.html",
    log:
        "logs/{release}/publish.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("publish", "release", "sources", "code:all"),
    shell:
        command("publication.publish")


rule page_and_workbook:
    """The report as one web page, and its tables as one formatted xlsx file."""
    input:
        release="reports/{release}/release.yaml",
        tables=paths.EXPORTS,
        provenance="results/{release}/provenance.json",
    output:
        html=report(
            "reports/{release}/report.html", category="Reports", labels={"release": "{release}", "form": "page"}
        ),
        workbook="reports/{release}/data/tables.xlsx",
    log:
        "logs/{release}/page_and_workbook.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("page_and_workbook", "code:all"),
    shell:
        command("documents.page_and_workbook")


rule text_pdf:
    """The report's chapters, laid out."""
    input:
        text="results/{release}/text.html",
        provenance="results/{release}/provenance.json",
        release="reports/{release}/release.yaml",
    output:
        pdf="results/{release}/text.pdf",
    log:
        "logs/{release}/text_pdf.log",
    priority: 1
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("text_pdf", "sources", "strict", "accept", "code:all"),
    shell:
        command("pdf.text_pdf")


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


rule finish:
    """Binds the chapters and the printed tables as one PDF, and writes the manifest of the whole build."""
    input:
        text="results/{release}/text.pdf",
        tables=GRAPH.of_build(paths.table_pdfs),
        provenance="results/{release}/provenance.json",
        doubts="results/{release}/doubts.json",
        documents=expand("reports/{{release}}/{file}", file=["data/tables.xlsx", "report.html"]),
    output:
        pdf=report("reports/{release}/report.pdf", category="Reports", labels={"release": "{release}", "form": "PDF"}),
        manifest="reports/{release}/manifest.json",
        requirements="reports/{release}/requirements.txt",
    log:
        "logs/{release}/finish.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("finish", "table_numbers", "code:all"),
    shell:
        command("pdf.finish")
