"""Faults that show only when one section of a release file is held against another."""

from collections import Counter
from collections.abc import Iterator

from surveycells import limits
from surveycells.estimation.families import families_in
from surveycells.keys.survey_faults import survey_faults
from surveycells.keys.tables import matching
from surveycells.keys.validation import unknown_names
from surveycells.keys.variables import member_name
from surveycells.keys.yaml_text import Fault
from surveycells.pools.checks import pool_faults
from surveycells.publishing.figure_axes import figure_faults
from surveycells.publishing.headline_cell import headline_faults
from surveycells.publishing.printed_tables import printed_faults
from surveycells.release.model import CHAPTERS, Release
from surveycells.release.printed_analyses import naming_faults
from surveycells.release.surveys import surveys_of


def inconsistencies(release: Release) -> list[Fault]:
    """Checks that need the cells wait until every dimension has its levels."""
    if faults := [*_empty_faults(release), *_family_faults(release)]:
        return faults
    typed, release = release, release.with_likely_members()
    listing = release.with_own_modelled()
    faults = list(_table_faults(release)) or list(_size_faults(release))
    if not faults and all(release.levels(name) for name in release.dimensions):
        faults += _cell_faults(release)
    if not any(at[0] == "tables" for at, _ in faults):
        faults += list(printed_faults(listing, release.printed)) or [
            *figure_faults(listing, release.printed),
            *naming_faults(listing),
        ]
    for survey in surveys_of(typed).values():
        faults += survey_faults(survey)
    for analysis, keys, seen in release.analyses_to_check():
        faults += analysis.faults(keys, seen)
    faults += _publication_faults(release)
    if release.pool:
        faults += pool_faults(release.pool, release.variables)
    faults += _standard_faults(release)
    return list(dict.fromkeys(faults))


def _empty_faults(release: Release) -> Iterator[Fault]:
    for key in ("tables", "items"):
        if not getattr(release, key) and not release.only_serves_a_pool:
            yield (key,), "needs at least 1 of its entries."


def _family_faults(release: Release) -> Iterator[Fault]:
    for family in families_in(release.items):
        for name in release.items:
            if name.startswith(member_name(family, "")):
                yield (
                    ("items", name),
                    f"names like this one are those of the items that '{family}' stands for. Rename it.",
                )


def _table_faults(release: Release) -> Iterator[Fault]:
    for name, table in release.tables.items():
        yield from unknown_names(("tables", name), "dimension", table.dimensions, release.dimensions)
        if len(set(table.dimensions)) < len(table.dimensions):
            yield ("tables", name), "a dimension is listed twice. Remove one."
        unmatched = [pattern for pattern in table.items or [] if not matching(pattern, release.items)]
        unmatched += [each for each in table.without if "*" not in each and not matching(each, release.items)]
        yield from unknown_names(("tables", name), "item", unmatched, release.items)
        if not set(unmatched) - set(release.items) and not release.items_of(name):
            yield ("tables", name), "`without` leaves it no item."


def _size_faults(release: Release) -> Iterator[Fault]:
    cells, estimates = sum(release.cell_counts().values()), release.estimate_count()
    if cells > limits.CELLS or estimates > limits.ESTIMATES:
        yield (
            ("tables",),
            f"{cells:,} cells with {estimates:,} estimates are past the limit of {limits.CELLS:,} cells and "
            f"{limits.ESTIMATES:,} estimates. Let each table choose its `items`, or split the release.",
        )


def _cell_faults(release: Release) -> Iterator[Fault]:
    for (table, name), count in Counter(cell.key for cell in release.cells()).items():
        if count > 1:
            yield ("tables", table), f"{count} cells are called '{name}'. Rename a level."
    for analysis, keys, seen in release.analyses_to_check():
        yield from analysis.cell_faults(keys, seen)
    if set(release.report.headline) <= set(release.items):
        yield from headline_faults(release)


def _publication_faults(release: Release) -> Iterator[Fault]:
    yield from unknown_names(("report", "headline"), "item", release.report.headline, release.items)
    for name in release.report.chapters or []:
        if name not in CHAPTERS:
            yield ("report", "chapters"), f"'{name}' is not a chapter to choose. Those are {', '.join(CHAPTERS)}."
    yield from unknown_names(("unpublished",), "dimension", release.unpublished, release.dimensions)
    for dimension, levels in release.unpublished.items():
        if dimension in release.dimensions and release.levels(dimension):
            yield from unknown_names(("unpublished", dimension), "level", levels, release.levels(dimension))


def _standard_faults(release: Release) -> Iterator[Fault]:
    yield from unknown_names(("standardize",), "table", release.standardize, release.tables)
    for name, standard in release.standardize.items():
        yield from unknown_names(("standardize", name, "over"), "dimension", [standard.over], release.dimensions)
        if standard.over in release.dimensions and (levels := release.levels(standard.over)):
            yield from unknown_names(("standardize", name, "to"), "level", standard.to, levels)
        if name in release.tables and standard.over in release.tables[name].dimensions:
            yield ("standardize", name, "over"), f"the table crosses '{standard.over}' too. Remove it from the table."
