# In: the analysis file. Out: its hand-over to R, and the optional evidence that the figures hold.


rule r_files:
    """The analysis file as .rds, and a script that rebuilds the design and the cells."""
    input:
        settings=GRAPH.outside("r_files"),
        persons="results/{release}/persons.parquet",
    output:
        persons_rds="results/{release}/persons.rds",
        script="results/{release}/survey.R",
    log:
        "logs/{release}/r_files.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("r_files", *CELL_SETTINGS, "pool"),
    shell:
        "nice " + command("r.r_files")


rule recompute_in_r:
    """Fails unless R survey agrees to 1e-8."""
    input:
        settings=GRAPH.outside("r_check"),
        extracts=of_each_input("results/{release}/extracts/{extract}.parquet"),
        persons_rds="results/{release}/persons.rds",
        script="results/{release}/survey.R",
        persons="results/{release}/persons.parquet",
        estimates="results/{release}/estimates.parquet",
        cell_diagnostics="results/{release}/cell_diagnostics.parquet",
        differences="results/{release}/differences.parquet",
        trends="results/{release}/trends.parquet",
    output:
        r_check="results/{release}/r_check.parquet",
    log:
        "logs/{release}/r_check.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("r_check", *CELL_SETTINGS, "inputs", "variables", "pool", "trends", "intervals", "differences"),
    shell:
        command("r.r_check")


rule coverage:
    """A seeded simulation on the release's own design and cells."""
    input:
        settings=GRAPH.outside("simulate"),
        persons="results/{release}/persons.parquet",
        membership="results/{release}/membership.parquet",
        cells="results/{release}/cells.parquet",
    output:
        coverage="results/{release}/coverage.parquet",
        own_coverage="results/{release}/own_coverage.parquet",
        icc_coverage="results/{release}/icc_coverage.parquet",
    log:
        "logs/{release}/simulate.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("simulate", *CELL_SETTINGS, "intervals", "icc", "simulation"),
    shell:
        command("statistics.simulate")
