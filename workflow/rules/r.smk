# In: the analysis file. Out: its hand-over to R, and R's check of the figures.


rule r_files:
    """The analysis file as .rds, and a script that rebuilds the design and the cells."""
    input:
        release_file=GRAPH.source_files("r_files"),
        persons="results/{release}/persons.parquet",
    output:
        persons_rds="results/{release}/persons.rds",
        script="results/{release}/survey.R",
    log:
        "logs/{release}/r_files.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("r_files", "tabulation", "pool", "code:statistics"),
    shell:
        command("r.r_files")


rule recompute_in_r:
    """Fails unless R survey agrees to 1e-8."""
    input:
        release_file=GRAPH.source_files("r_check"),
        extracts=GRAPH.of_build(paths.of_each_input("results/{release}/extracts/{extract}.parquet")),
        persons_rds="results/{release}/persons.rds",
        script="results/{release}/survey.R",
        persons="results/{release}/persons.parquet",
        tables=GRAPH.of_build(paths.tables_checked_in_r),
    output:
        r_check="results/{release}/r_check.parquet",
    log:
        "logs/{release}/r_check.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends(
            "r_check",
            "tabulation",
            "surveys",
            "pool",
            "intervals",
            *[analysis.key for analysis in paths.CHECKED_IN_R],
            "code:statistics",
        ),
    shell:
        command("r.r_check")
