"""An item whose column one of a pool's releases lacks may stand only in cells of the other releases."""

from collections.abc import Mapping

from surveycells.errors import Problem, Problems
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.codes import spelled
from surveycells.pools.comparison import Releases
from surveycells.pools.keys import Pool
from surveycells.review.reach import in_table


def require_item_columns(
    tabulation: Tabulation, pool: Pool, sample: Sample, lacking: Mapping[str, list[str]], problems: Problems
) -> None:
    if not any(lacking.values()):
        return
    releases = Releases(pool, sample)
    for table in tabulation.tables:
        if releases.split_by(tabulation, table):
            continue
        members = in_table(tabulation, sample, table)
        for name in tabulation.items_of(table):
            item = tabulation.items[name]
            for release, columns in lacking.items():
                absent = [column for column in item.statistic.columns(name) if spelled(column, columns)]
                if absent and (members & item.concerned(sample) & releases.persons[release]).any():
                    text = (
                        f"items.{name}: there is no column '{absent[0]}', though the table {table} takes that "
                        f"release's persons with the others. If it has another name there, rename it in a variable of "
                        f"that release; if not, narrow the item with "
                        f"`among: {{RELEASE: {{not: [{release}]}}}}`. (In {release}.)"
                    )
                    problems.add(Problem(text, "no-column", ("items", name), unknown=absent[0]))
