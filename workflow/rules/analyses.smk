# In: the analysis file and the estimates. Out: the tables of each analysis, under results/ID/.


rule icc:
    """Intracluster correlations."""
    input:
        unpack(GRAPH.if_used("icc", persons="results/{release}/persons.parquet")),
        release_file=GRAPH.source_files("icc"),
    output:
        icc="results/{release}/icc.parquet",
    log:
        "logs/{release}/icc.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("icc", "icc", "tabulation", "intervals", "code:statistics"),
    shell:
        command("analyses.compute")


rule comparisons:
    """Differences, trends and tests, and Kott's Table 1 for each release of a pool. Each is too quick for a job."""
    input:
        unpack(
            GRAPH.if_used(
                "differences",
                "trends",
                "tests",
                "pool",
                persons="results/{release}/persons.parquet",
                estimates="results/{release}/estimates.parquet",
            )
        ),
        release_file=GRAPH.source_files("comparisons"),
        other_estimates=GRAPH.of_build(paths.other_estimates),
        modelled=GRAPH.of_build(paths.modelled_for_analyses),
    output:
        differences="results/{release}/differences.parquet",
        trends="results/{release}/trends.parquet",
        tests="results/{release}/tests.parquet",
        pooling="results/{release}/pooling.parquet",
    log:
        "logs/{release}/comparisons.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends(
            "comparisons",
            "differences",
            "trends",
            "tests",
            "pool",
            "tabulation",
            "modelled_items",
            "intervals",
            "reliability",
            "code:statistics",
        ),
    shell:
        command("analyses.compute")


rule usual_intake:
    """The models of usual intake, refitted on each replicate."""
    input:
        unpack(GRAPH.if_used("usual_intake", persons="results/{release}/persons.parquet")),
        release_file=GRAPH.source_files("usual_intake"),
    output:
        usual_intake="results/{release}/usual_intake.parquet",
        usual_models="results/{release}/usual_models.parquet",
        usual_curves="results/{release}/usual_curves.parquet",
        usual_replicates="results/{release}/usual_replicates.parquet",
    log:
        "logs/{release}/usual_intake.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("usual_intake", "usual_intake", "tabulation", "intervals", "reliability", "code:statistics"),
    shell:
        command("analyses.compute")


rule coverage:
    """Seeded simulations on the release's own design, cells and clusters."""
    input:
        persons="results/{release}/persons.parquet",
        release_file=GRAPH.source_files("simulate"),
    output:
        coverage="results/{release}/coverage.parquet",
        own_coverage="results/{release}/own_coverage.parquet",
        icc_coverage="results/{release}/icc_coverage.parquet",
    log:
        "logs/{release}/simulate.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("simulate", "simulation", "icc", "tabulation", "intervals", "code:statistics"),
    shell:
        command("analyses.compute")
