# In: the analysis file. Out: the cells and their estimates, under results/ID/.


rule estimates:
    """Who is in each cell, Kott's Table 1, the sums by PSU, and the estimates with their intervals and flags."""
    input:
        release_file=GRAPH.source_files("estimates"),
        persons="results/{release}/persons.parquet",
    output:
        membership="results/{release}/membership.parquet",
        cells="results/{release}/cells.parquet",
        cell_diagnostics="results/{release}/cell_diagnostics.parquet",
        sample="results/{release}/sample.parquet",
        psu_totals="results/{release}/psu_totals.parquet",
        estimates="results/{release}/estimates.parquet",
    log:
        "logs/{release}/estimates.log",
    threads: 2
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("estimates", "tabulation", "variables", "intervals", "reliability", "code:statistics"),
    shell:
        command("estimation.estimates")
