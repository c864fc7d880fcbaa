# In: raw files and corrections. Out: results/ID/persons.parquet, one row a sampled person.

from surveycells.release.pooled import part_of


def raw_file(build, extract):
    return [build.raw.get(extract) or f"results/{build.id}/raw/{extract}.csv"]


def corrections_file(build, extract):
    return [build.sources[f"{part_of(extract)}corrections"]] if build.reading(extract).corrections else []


def of_each_input(pattern):
    return GRAPH.of_build(lambda build: expand(pattern, release=build.id, extract=build.inputs))


rule synthesize:
    """Seeded CSFII-style extracts, for a release that is synthetic."""
    input:
        settings=GRAPH.outside("{member}synthesize"),
    output:
        persons="results/{release}/raw/{member}persons.csv",
        totals="results/{release}/raw/{member}totals.csv",
        foods="results/{release}/raw/{member}foods.csv",
    log:
        "logs/{release}/{member}synthesize.log",
    wildcard_constraints:
        member=r"([^/]+\+)?",  # in a pool, one of its releases
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("{member}synthesize", "synthetic", "pool", "code:statistics"),
    shell:
        command("extracts.synthesize")


rule ingest:
    """The columns that the release uses, corrected and typed."""
    input:
        settings=GRAPH.outside("ingest.{extract}"),
        raw=GRAPH.outside("ingest.{extract}", raw_file),
        corrections=GRAPH.outside("ingest.{extract}", corrections_file),
    output:
        extract="results/{release}/extracts/{extract}.parquet",
        changes="results/{release}/extracts/{extract}.changes.parquet",
    log:
        "logs/{release}/ingest.{extract}.log",
    wildcard_constraints:
        extract=r"[^/]+(?<!\.changes)",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("ingest.{extract}", "raw:{extract}", "reading:{extract}", "code:statistics"),
    shell:
        command("extracts.ingest")


rule persons:
    """Joins the extracts, sums foods to groups, checks the design and raises doubts."""
    input:
        settings=GRAPH.outside("persons"),
        extracts=of_each_input("results/{release}/extracts/{extract}.parquet"),
        changes=of_each_input("results/{release}/extracts/{extract}.changes.parquet"),
    output:
        persons="results/{release}/persons.parquet",
        corrections="results/{release}/corrections.parquet",
    log:
        "logs/{release}/persons.log",
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends(
            "persons",
            "pool",
            "inputs",
            "variables",
            "design",
            "population",
            "dimensions",
            "reviewed",
            "items",
            "clusters",
            "strict",
            "accept",
            "code:statistics",
        ),
    shell:
        command("extracts.persons")
