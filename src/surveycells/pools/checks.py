"""Faults and doubts of a pool that show without the data."""

from collections.abc import Iterable, Iterator

from surveycells.doubts import doubt
from surveycells.estimation.tabulation import Tabulation, dimension_uses
from surveycells.keys.codes import column_key
from surveycells.keys.yaml_text import Fault
from surveycells.pools.keys import RELEASE, Pool

_ROUNDED_FACTORS = 0.002


def pool_faults(pool: Pool, variables: Iterable[str]) -> Iterator[Fault]:
    for name, member in pool.members.items():
        taken = {*map(column_key, member.variables), column_key(RELEASE)}
        for variable in variables:
            if column_key(variable) in taken:
                yield ("variables", variable), f"the pool has this name already, from {name}. Rename the variable."


def doubt_pool(pool: Pool, tabulation: Tabulation) -> None:
    whole = sum(pool.releases.values())
    if abs(whole - 1) > _ROUNDED_FACTORS:
        done = f"its factors sum to {whole:g}, so the pooled weights stand for {whole:g} times the population."
        doubt("pool.releases", done, "Make them sum to 1, as each release's share of the years.", "factors")
    for table in tabulation.tables:
        scaled = [name for name in tabulation.items_of(table) if tabulation.items[name].statistic.grows_with_weights]
        if scaled and splits_by_release(tabulation, table):
            done = f"in its cells, '{scaled[0]}' is one release's figure times that release's factor."
            remedy = "Leave the item out with `without`; a trend gives each release's own."
            doubt(f"tables.{table}", done, remedy, "scaled")


def splits_by_release(tabulation: Tabulation, table: str) -> bool:
    for name in tabulation.tables[table].dimensions:
        uses = dimension_uses(tabulation.dimensions.get(name, {}), name)
        if any(column_key(use.column) == column_key(RELEASE) for use in uses):
            return True
    return False
