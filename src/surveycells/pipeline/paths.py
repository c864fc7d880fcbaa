"""Files that the rules name, as patterns and as functions of a build."""

from collections.abc import Callable
from pathlib import Path

from surveycells.analyses import ANALYSES
from surveycells.keys.inputs import input_name, release_of
from surveycells.pipeline.build import Build
from surveycells.publishing.tables import TABLES as FOR_PUBLICATION
from surveycells.release.modelled import models_in_analyses, models_printed
from surveycells.release.printed_analyses import entries_named
from surveycells.release.result_tables import TABLES, keys_of, target_of


def result(table: str) -> str:
    return f"results/{{release}}/{table}.parquet"


EXPORTS = [
    f"reports/{{release}}/data/{table.name}.{suffix}"
    for table in TABLES.values()
    if table.always_exported
    for suffix in ("parquet", "csv", "rds")
]
EVIDENCE = {
    target: [result(table.name) for table in TABLES.values() if target_of(table) == target]
    for target in ("simulate", "r_check")
}
CHECKED_IN_R = [analysis for analysis in ANALYSES if analysis.checked_in_r]


def result_tables(build: Build) -> list[str]:
    """Those that a build makes by default."""
    return [
        result(table.name).format(release=build.id)
        for table in TABLES.values()
        if table not in FOR_PUBLICATION and not target_of(table)
        if table.always_exported or keys_of(table, build.release)
    ]


def tables_checked_in_r(build: Build) -> list[str]:
    used = [analysis for analysis in CHECKED_IN_R if analysis.keys_in(build.release)]
    names = ["estimates", "cell_diagnostics", *(analysis.tables[0].name for analysis in used)]
    return [result(name).format(release=build.id) for name in names]


def missing_unless_synthetic(build: Build, member: str) -> list[str]:
    """Snakemake passes over a rule whose input it cannot make, and takes the next one that gives the same files."""
    survey = build.surveys.get(release_of(member))
    return [] if survey and survey.synthetic else ["a release that is synthetic"]


def raw_file(build: Build, extract: str) -> list[Path | str]:
    return [build.raw.get(extract) or f"an input named {extract}"]


def corrections_of_member(build: Build, member: str) -> list[Path]:
    path = build.sources.get(input_name(release_of(member), "corrections"))
    return [path] if path else []


def corrections_file(build: Build, extract: str) -> list[Path]:
    is_corrected = extract in build.inputs and build.reading(extract).corrections
    return corrections_of_member(build, extract) if is_corrected else []


def of_each_input(pattern: str) -> Callable[[Build], list[str]]:
    return lambda build: [pattern.format(release=build.id, extract=name) for name in build.inputs]


def other_estimates(build: Build) -> list[Path | str]:
    """The published estimates of each release that this one is compared with. An archive brings its own copy."""
    return [
        build.sources.get(f"compared/{other}.parquet", f"reports/{other}/data/estimates.parquet")
        for other in build.release.other_releases()
    ]


def analyses_printed(build: Build, name: str) -> list[str]:
    """The result tables from which a printed table takes its p-values, its letters and the figures of models."""
    printed = [build.printed_tables[name]] if name in build.printed_tables else []
    named = entries_named(build.release, printed)
    analyses = [*(each for each in ANALYSES if each.key in named), *models_printed(build.release, printed)]
    return [result(each.tables[0].name).format(release=build.id) for each in analyses]


def modelled_for_analyses(build: Build) -> list[str]:
    tables = [table for analysis in models_in_analyses(build.release) for table in analysis.tables]
    return [result(table.name).format(release=build.id) for table in tables]


def table_pdfs(build: Build) -> list[str]:
    return [f"reports/{build.id}/tables/{name}.pdf" for name in build.printed_tables]
