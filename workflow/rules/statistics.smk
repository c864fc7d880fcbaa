# In: the analysis file. Out: the result tables under results/ID/.
# `nice` marks the jobs beside the longest chain, which give way where cores are few.

CELL_SETTINGS = ["design", "population", "dimensions", "tables", "items", "standardize", "code:statistics"]
USUAL_TABLES = ["usual_intake", "usual_models", "usual_curves"]


def compared_estimates(build):
    """The published estimates of each release that this one is compared with. An archive brings its own copy."""
    others = build.release.compared_releases
    return [
        build.sources.get(f"compared/{other}.parquet", f"reports/{other}/data/estimates.parquet") for other in others
    ]


def usual_tables(build):
    return [f"results/{build.id}/{table}.parquet" for table in USUAL_TABLES if build.release.usual_intake]


def differenced(build):
    """A release without differences or trends need not wait for its estimates."""
    names = ["persons", "membership", "cells", "estimates"] if build.release.differences or build.release.trends else []
    return {name: f"results/{build.id}/{name}.parquet" for name in names}


rule cells:
    """Who is in each cell, Kott's Table 1, and the description of the sample."""
    input:
        settings=GRAPH.outside("cells"),
        persons="results/{release}/persons.parquet",
    output:
        membership="results/{release}/membership.parquet",
        cells="results/{release}/cells.parquet",
        cell_diagnostics="results/{release}/cell_diagnostics.parquet",
        sample="results/{release}/sample.parquet",
        pooling="results/{release}/pooling.parquet",
    log:
        "logs/{release}/cells.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("cells", *CELL_SETTINGS, "variables", "pool"),
    shell:
        command("statistics.cells")


rule psu_totals:
    """Sums by PSU, cell and item."""
    input:
        settings=GRAPH.outside("psu_totals"),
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
        **GRAPH.depends("psu_totals", *CELL_SETTINGS, "skew"),
    shell:
        command("statistics.psu_totals")


rule estimates:
    """Estimates, standard errors, intervals and flags."""
    input:
        settings=GRAPH.outside("estimates"),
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
        **GRAPH.depends("estimates", *CELL_SETTINGS, "intervals", "reliability"),
    shell:
        command("statistics.estimates")


rule icc:
    """Intracluster correlations."""
    input:
        settings=GRAPH.outside("icc"),
        persons="results/{release}/persons.parquet",
        membership="results/{release}/membership.parquet",
        cells="results/{release}/cells.parquet",
    output:
        icc="results/{release}/icc.parquet",
    log:
        "logs/{release}/icc.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("icc", *CELL_SETTINGS, "intervals", "icc"),
    shell:
        "nice " + command("statistics.icc")


rule usual_intake:
    """NCI's amount-only model, refitted on each replicate."""
    input:
        settings=GRAPH.outside("usual_intake"),
        persons="results/{release}/persons.parquet",
    output:
        **{table: f"results/{{release}}/{table}.parquet" for table in USUAL_TABLES},
    log:
        "logs/{release}/usual_intake.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("usual_intake", *CELL_SETTINGS, "intervals", "reliability", "usual_intake"),
    shell:
        command("statistics.usual_intake")


rule differences:
    """Differences between cells and between releases, and trends."""
    input:
        unpack(GRAPH.of_build(differenced)),
        settings=GRAPH.outside("differences"),
        compared=GRAPH.of_build(compared_estimates),
    output:
        differences="results/{release}/differences.parquet",
        trends="results/{release}/trends.parquet",
    log:
        "logs/{release}/differences.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("differences", *CELL_SETTINGS, "intervals", "reliability", "differences", "pool", "trends"),
    shell:
        command("statistics.differences")
