"""The one step of every analysis."""

from functools import cache
from typing import Any

from surveycells.analyses import ANALYSES
from surveycells.analyses.base import Analysis
from surveycells.estimation.families import families_in
from surveycells.keys.item_lists import with_items_named
from surveycells.pipeline.job import Job
from surveycells.results.empty import write_empty


def compute(job: Job, **settings: Any) -> None:
    """Of the analyses whose tables are the rule's outputs. If the release uses none of them, it needs no pandas."""
    analyses = [analysis for analysis in ANALYSES if analysis.tables[0].name in job.output]
    if any(settings[analysis.key] for analysis in analyses):
        _compute(job, analyses, settings)
        return
    for analysis in analyses:
        for table in analysis.tables:
            write_empty(job.output[table.name], table)


def _compute(job: Job, analyses: list[Analysis[Any]], settings: dict[str, Any]) -> None:
    from surveycells.columnar import read_table, write_table
    from surveycells.estimation import stored
    from surveycells.estimation.cells import find_cells, level_masks

    @cache
    def provide(name: str) -> Any:
        if name == "modelled":
            tables = {path.stem: read_table(path) for path in job.input["modelled"]}
            return [
                each.modelled_figures(tables, provide("sample")) for each in ANALYSES if each.tables[0].name in tables
            ]
        if name == "modelled_items":
            return settings[name]
        if name in settings and name != "tabulation":
            return with_members_named(settings[name])
        if name == "estimates":
            return read_table(job.input["estimates"])
        if name == "other_estimates":
            others = map(read_table, job.input["other_estimates"])
            return dict(zip(job.build.release.other_releases(), others, strict=True))
        if name == "cells":
            tabulation, sample = provide("tabulation"), provide("sample")
            return find_cells(tabulation, sample, level_masks(tabulation, sample))
        return opened()[name]

    def with_members_named(setting: Any) -> Any:
        has_families = setting and "tabulation" in settings and families_in(settings["tabulation"].items)
        return with_items_named(setting, opened()["tabulation"].items) if has_families else setting

    @cache
    def opened() -> dict[str, Any]:
        tabulation, sample = stored.open_sample(settings["tabulation"], job.input)
        job.build.require_known_members(sample.persons.about)
        return {"tabulation": tabulation, "sample": sample}

    for analysis in analyses:
        for name, rows in analysis.results(provide).items():
            write_table(job.output[name], rows)
