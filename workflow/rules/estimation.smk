# In: the analysis file. Out: the cells and their estimates, under results/ID/.


rule cells:
    """Who is in each cell, Kott's Table 1, and the description of the sample."""
    input:
        release_file=GRAPH.source_files("cells"),
        persons="results/{release}/persons.parquet",
    output:
        membership="results/{release}/membership.parquet",
        cells="results/{release}/cells.parquet",
        cell_diagnostics="results/{release}/cell_diagnostics.parquet",
        sample="results/{release}/sample.parquet",
    log:
        "logs/{release}/cells.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("cells", "tabulation", "variables", "code:statistics"),
    shell:
        command("estimation.cells")


rule psu_totals:
    """Sums by PSU, cell and item."""
    input:
        release_file=GRAPH.source_files("psu_totals"),
        persons="results/{release}/persons.parquet",
        membership="results/{release}/membership.parquet",
        cells="results/{release}/cells.parquet",
    output:
        psu_totals="results/{release}/psu_totals.parquet",
    log:
        "logs/{release}/psu_totals.log",
    threads: 2
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("psu_totals", "tabulation", "items_with_powers", "code:statistics"),
    shell:
        command("estimation.psu_totals")


rule estimates:
    """Estimates, standard errors, intervals and flags."""
    input:
        release_file=GRAPH.source_files("estimates"),
        persons="results/{release}/persons.parquet",
        membership="results/{release}/membership.parquet",
        cells="results/{release}/cells.parquet",
        psu_totals="results/{release}/psu_totals.parquet",
    output:
        estimates="results/{release}/estimates.parquet",
    log:
        "logs/{release}/estimates.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("estimates", "tabulation", "intervals", "reliability", "code:statistics"),
    shell:
        command("estimation.estimates")
