"""Faults that show only when one section of a release file is held against another."""

from collections import Counter
from collections.abc import Iterator

from surveycells import limits
from surveycells.errors import InputError
from surveycells.estimation.items import WITH_ICC
from surveycells.estimation.tabulation import cell_counts, cells_of, estimate_count, find_cell
from surveycells.keys.codes import canonical_code, column_key
from surveycells.keys.tables import matching
from surveycells.keys.uses import person_uses
from surveycells.keys.validation import unknown_names
from surveycells.keys.variable_faults import variable_faults
from surveycells.keys.yaml_text import Fault
from surveycells.pools.checks import pooling_faults
from surveycells.publishing.printed_tables import printed_faults
from surveycells.release.model import Release


def inconsistencies(release: Release) -> list[Fault]:
    """Checks that need the cells wait until every dimension has its levels."""
    faults = list(_table_faults(release)) or list(_size_faults(release))
    if not faults and all(release.levels(name) for name in release.dimensions):
        faults += _cell_faults(release)
    if not any(at[0] == "tables" for at, _ in faults):
        faults += printed_faults(release)
    for part in release.parts().values():
        faults += [*variable_faults(part), *_item_faults(part), *_design_faults(part)]
    for section in (_icc_faults, _usual_faults, _difference_faults, _publication_faults, pooling_faults):
        faults += section(release)
    return list(dict.fromkeys(faults))


def _table_faults(release: Release) -> Iterator[Fault]:
    for name, table in release.tables.items():
        yield from unknown_names(("tables", name), "dimension", table.dimensions, release.dimensions)
        if len(set(table.dimensions)) < len(table.dimensions):
            yield ("tables", name), "a dimension is listed twice. Remove one."
        unmatched = [pattern for pattern in table.items or [] if not matching(pattern, release.items)]
        unmatched += [pattern for pattern in table.without if "*" not in pattern]
        yield from unknown_names(("tables", name), "item", unmatched, release.items)
        if not set(unmatched) - set(release.items) and not release.items_of(name):
            yield ("tables", name), "`without` leaves it no item."


def _size_faults(release: Release) -> Iterator[Fault]:
    cells, estimates = sum(cell_counts(release).values()), estimate_count(release)
    if cells > limits.CELLS or estimates > limits.ESTIMATES:
        yield (
            ("tables",),
            f"{cells:,} cells with {estimates:,} estimates are past the limit of {limits.CELLS:,} cells and "
            f"{limits.ESTIMATES:,} estimates. Let each table choose its `items`, or split the release.",
        )


def _cell_faults(release: Release) -> Iterator[Fault]:
    cells = cells_of(release)
    for (table, name), count in Counter(cell.key for cell in cells).items():
        if count > 1:
            yield ("tables", table), f"{count} cells are called '{name}'. Rename a level."
    for name, difference in release.differences.items():
        try:
            if (
                difference.cells
                and len({find_cell(release, cells, cell, difference.items) for cell in difference.cells}) == 1
            ):
                yield ("differences", name, "cells"), "names the same cell twice."
        except InputError as error:
            yield ("differences", name, "cells"), str(error)


def _item_faults(release: Release) -> Iterator[Fault]:
    foods = release.inputs.foods
    for name, item in release.items.items():
        if item.statistic.food_prefixes() and not (foods and foods.code and foods.amount):
            yield ("items", name), "`food_codes` needs `inputs.foods`, with its `code` and `amount`."
    for use in person_uses(release):
        if column_key(use.column).startswith("sc_"):
            yield tuple(use.by.split(".", 1)), f"'{use.column}': names that start with sc_ are ours. Rename the column."


def _icc_faults(release: Release) -> Iterator[Fault]:
    for name, icc in release.icc.items():
        yield from unknown_names(
            ("icc", name, "of"), "dimension or item", [icc.of], [*release.dimensions, *release.items]
        )
        yield from unknown_names(("icc", name, "tables"), "table", icc.tables, release.tables)
        if icc.of in release.items and icc.of in release.dimensions:
            yield ("icc", name, "of"), f"'{icc.of}' is both a dimension and an item. Rename one."
        elif icc.of in release.items and not release.items[icc.of].statistic.has_icc:
            yield ("icc", name, "of"), f"must be a dimension, or an item that is {WITH_ICC}."
        if icc.by_psu and not release.design.psu:
            yield ("icc", name, "cluster"), "the design has no `psu`. Name the cluster's columns."


def _usual_faults(release: Release) -> Iterator[Fault]:
    for name, usual in release.usual_intake.items():
        at = ("usual_intake", name)
        yield from unknown_names((*at, "fit_by"), "dimension", usual.fit_by, release.dimensions)
        yield from unknown_names((*at, "covariates"), "dimension", usual.covariates, release.dimensions)
        yield from unknown_names((*at, "tables"), "table", usual.tables, release.tables)
        if adjusted := [table for table in release.usual_tables(name) if table in release.standardize]:
            yield at, f"usual intake is not standardized, and the table {adjusted[0]} is. Name other `tables`."


def _difference_faults(release: Release) -> Iterator[Fault]:
    for name, difference in release.differences.items():
        yield from unknown_names(("differences", name, "items"), "item", difference.items, release.items)
        yield from unknown_names(("differences", name, "tables"), "table", difference.tables, release.tables)
        for item in difference.items:
            if difference.cells and item in release.items and not (kind := release.items[item].statistic).has_scores:
                fault = f"'{item}' is a {kind.name}, whose method gives two cells no covariance. Remove it."
                yield ("differences", name, "items"), fault


def _design_faults(release: Release) -> Iterator[Fault]:
    design = release.design
    joining = {canonical_code(stratum) for stratum in design.collapse}
    for stratum, target in design.collapse.items():
        if canonical_code(target) in joining:
            yield ("design", "collapse", stratum), f"stratum {target} is itself collapsed. Name the final stratum."
    if len(joining) < len(design.collapse):
        yield ("design", "collapse"), "a stratum is listed twice. Remove one."
    if design.collapse and not design.stratum:
        yield ("design", "collapse"), "the design has no `stratum`."
    if release.inputs.replicates and not design.replicates:
        yield ("inputs", "replicates"), "nothing uses this file. Add `design.replicates`."


def _publication_faults(release: Release) -> Iterator[Fault]:
    yield from unknown_names(("report", "headline"), "item", release.report.headline, release.items)
    yield from unknown_names(("simulation", "items"), "item", release.simulation.items or [], release.items)
    for name in release.simulation.items or []:
        if name in release.items and not (kind := release.items[name].statistic).of_amounts:
            yield ("simulation", "items"), f"'{name}' is a {kind.name}, and only means are simulated. Remove it."
    yield from unknown_names(("unpublished",), "dimension", release.unpublished, release.dimensions)
    for dimension, levels in release.unpublished.items():
        if dimension in release.dimensions and release.levels(dimension):
            yield from unknown_names(("unpublished", dimension), "level", levels, release.levels(dimension))
