# In: the analysis file, its cells and their estimates. Out: the tables of each analysis, under results/ID/.


rule icc:
    """Intracluster correlations."""
    input:
        unpack(
            GRAPH.if_used(
                "icc",
                persons="results/{release}/persons.parquet",
                membership="results/{release}/membership.parquet",
                cells="results/{release}/cells.parquet",
            )
        ),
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


rule differences:
    """Differences between cells and between releases."""
    input:
        unpack(
            GRAPH.if_used(
                "differences",
                persons="results/{release}/persons.parquet",
                estimates="results/{release}/estimates.parquet",
            )
        ),
        release_file=GRAPH.source_files("differences"),
        other_estimates=GRAPH.of_build(paths.other_estimates),
        modelled=GRAPH.of_build(paths.modelled_for_analyses),
    output:
        differences="results/{release}/differences.parquet",
    log:
        "logs/{release}/differences.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("differences", "differences", "tabulation", "modelled_items", "intervals", "code:statistics"),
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


rule trends:
    """Trends across a dimension's levels, and over a pool's releases."""
    input:
        unpack(
            GRAPH.if_used(
                "trends",
                persons="results/{release}/persons.parquet",
                estimates="results/{release}/estimates.parquet",
            )
        ),
        release_file=GRAPH.source_files("trends"),
    output:
        trends="results/{release}/trends.parquet",
    log:
        "logs/{release}/trends.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("trends", "trends", "pool", "tabulation", "intervals", "reliability", "code:statistics"),
    shell:
        command("analyses.compute")


rule tests:
    """Tests that an item is the same across the levels of a dimension."""
    input:
        unpack(
            GRAPH.if_used(
                "tests",
                persons="results/{release}/persons.parquet",
                estimates="results/{release}/estimates.parquet",
            )
        ),
        release_file=GRAPH.source_files("tests"),
    output:
        tests="results/{release}/tests.parquet",
    log:
        "logs/{release}/tests.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("tests", "tests", "tabulation", "intervals", "code:statistics"),
    shell:
        command("analyses.compute")


rule pooling:
    """Kott's Table 1 for each release of a pool."""
    input:
        unpack(GRAPH.if_used("pool", persons="results/{release}/persons.parquet")),
        release_file=GRAPH.source_files("pooling"),
    output:
        pooling="results/{release}/pooling.parquet",
    log:
        "logs/{release}/pooling.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("pooling", "pool", "tabulation", "code:statistics"),
    shell:
        command("analyses.compute")


rule coverage:
    """Seeded simulations on the release's own design, cells and clusters."""
    input:
        persons="results/{release}/persons.parquet",
        membership="results/{release}/membership.parquet",
        cells="results/{release}/cells.parquet",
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
