# In: raw files and corrections. Out: results/ID/persons.parquet, one row a sampled person.

from surveycells.pipeline.build import SYNTHETIC_FILES


ruleorder: synthesize > ingest


rule synthesize:
    """For a release that is synthetic: seeded CSFII-style files. They change together, so it ingests them too."""
    input:
        is_synthetic=GRAPH.of_build(paths.missing_unless_synthetic),
        release_file=GRAPH.source_files("{member}synthesize"),
        corrections=GRAPH.source_files("{member}synthesize", paths.corrections_of_member),
    output:
        raw=expand("results/{{release}}/raw/{{member}}{name}.csv", name=SYNTHETIC_FILES),
        extracts=expand("results/{{release}}/extracts/{{member}}{name}.parquet", name=SYNTHETIC_FILES),
        changes=expand("results/{{release}}/extracts/{{member}}{name}.changes.parquet", name=SYNTHETIC_FILES),
    log:
        "logs/{release}/{member}synthesize.log",
    wildcard_constraints:
        member=r"([^/]+\+)?",  # in a pool, one of its releases
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends(
            "{member}synthesize",
            "synthetic",
            "pool",
            *expand("reading:{{member}}{name}", name=SYNTHETIC_FILES),
            "code:statistics",
        ),
    shell:
        command("extracts.synthesize")


rule ingest:
    """The columns that the release uses, corrected and typed."""
    input:
        release_file=GRAPH.source_files("ingest.{extract}"),
        raw=GRAPH.source_files("ingest.{extract}", paths.raw_file),
        corrections=GRAPH.source_files("ingest.{extract}", paths.corrections_file),
    output:
        extract="results/{release}/extracts/{extract}.parquet",
        changes="results/{release}/extracts/{extract}.changes.parquet",
    log:
        "logs/{release}/ingest.{extract}.log",
    wildcard_constraints:
        extract=r"[^/]+(?<!\.changes)",
    threads: 2
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("ingest.{extract}", "raw:{extract}", "reading:{extract}", "code:statistics"),
    shell:
        command("extracts.ingest")


rule persons:
    """Joins the extracts, makes the variables, checks the design and raises doubts."""
    input:
        release_file=GRAPH.source_files("persons"),
        extracts=GRAPH.of_build(paths.of_each_input("results/{release}/extracts/{extract}.parquet")),
        changes=GRAPH.of_build(paths.of_each_input("results/{release}/extracts/{extract}.changes.parquet")),
    output:
        persons="results/{release}/persons.parquet",
        corrections="results/{release}/corrections.parquet",
    log:
        "logs/{release}/persons.log",
    threads: 2
    resources:
        mem_mb=GRAPH.memory(),
    params:
        **GRAPH.depends("persons", "surveys", "pool", "tabulation", "reviewed", "strict", "accept", "code:statistics"),
    shell:
        command("extracts.persons")
