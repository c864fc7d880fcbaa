"""What a pool must know of the withholding of one of its releases."""

from surveycells.keys.codes import spelled
from surveycells.pools.keys import HiddenCells, MemberWithheld
from surveycells.publishing.base_release import BaseRelease
from surveycells.publishing.printed_tables import LeastSizes


def withheld_by(release: BaseRelease, least_sizes: LeastSizes) -> MemberWithheld | None:
    hidden = []
    for table, sizes in least_sizes.items():
        conditions = {repr(release.items[item].among): release.items[item].among or {} for item in sizes}
        dimensions = release.tables[table].dimensions
        hidden.append(HiddenCells(dimensions=dimensions, among=[*conditions.values()], least_n=max(sizes.values())))
    if not (hidden or release.unpublished):
        return None
    tables = [each.dimensions for each in release.tables.values() if release.unpublished.keys() & set(each.dimensions)]
    needed = {*release.unpublished, *(name for each in tables for name in each)}
    needed |= {name for cells in hidden for name in cells.dimensions}
    withheld = MemberWithheld(
        population=release.population,
        dimensions={name: each for name, each in release.dimensions.items() if name in needed},
        unpublished=release.unpublished,
        tables=tables,
        hidden=hidden,
    )
    columns = [use.column for use in withheld.uses("")]
    items = {
        name: item
        for name, item in release.items.items()
        if spelled(name, columns) and item.statistic.source_column(name) != name and item.statistic.of_amounts
    }
    return withheld.model_copy(update={"items": items})
