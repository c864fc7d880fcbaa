"""Faults of a pool that show without the data."""

from collections.abc import Iterable, Iterator

from surveycells.estimation.tabulation import Tabulation, dimension_uses
from surveycells.keys.codes import column_key
from surveycells.keys.yaml_text import Fault
from surveycells.pools.keys import RELEASE, Pool


def pool_faults(pool: Pool, variables: Iterable[str]) -> Iterator[Fault]:
    for name, member in pool.members.items():
        taken = {*map(column_key, member.variables), column_key(RELEASE)}
        for variable in variables:
            if column_key(variable) in taken:
                yield ("variables", variable), f"the pool has this name already, from {name}. Rename the variable."


def splits_by_release(tabulation: Tabulation, table: str) -> bool:
    for name in tabulation.tables[table].dimensions:
        uses = dimension_uses(tabulation.dimensions.get(name, {}), name)
        if any(column_key(use.column) == column_key(RELEASE) for use in uses):
            return True
    return False
