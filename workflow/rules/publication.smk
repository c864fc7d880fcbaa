# In: the result tables. Out: reports/ID/.

RESULT_TABLES = ["cell_diagnostics", "estimates", "icc", "differences", "trends", "pooling", "sample"]
EXPORTS = expand(
    "reports/{{release}}/data/{table}.{format}",
    table=[*RESULT_TABLES, "items", "corrections", "reference", "doubts"],
    format=["parquet", "csv", "rds"],
)


rule publish:
    """The tables without what is withheld, as Parquet, CSV and .rds. Also any evidence, and sources/."""
    input:
        unpack(GRAPH.evidence(**EVIDENCE)),
        settings=GRAPH.outside("publish"),
        sources=GRAPH.outside("publish", lambda build: build.sources.values()),
        compared=GRAPH.of_build(compared_estimates),
        tables=expand("results/{{release}}/{table}.parquet", table=RESULT_TABLES),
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


rule pdf:
    """The report as PDF/A."""
    input:
        release="reports/{release}/release.yaml",
        tables=EXPORTS,
        provenance="results/{release}/provenance.json",
    output:
        pdf=report("reports/{release}/report.pdf", category="Reports", labels={"release": "{release}", "form": "PDF"}),
    log:
        "logs/{release}/pdf.log",
    resources:
        mem_mb=GRAPH.memory(megabytes_an_estimate=0.15),
    params:
        **GRAPH.depends("pdf", "strict", "accept", "code:all"),
    shell:
        command("documents.pdf")


rule manifest:
    """Digests of inputs, release file, code and outputs."""
    input:
        provenance="results/{release}/provenance.json",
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
