"""A usual intake's figures under names such as `fruit: p50`, for printed tables and differences."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from surveycells.analyses.usual_intake.keys import Keys
from surveycells.analyses.usual_intake.tables import REPLICATES, USUAL_INTAKE
from surveycells.estimation.items import Item
from surveycells.estimation.modelled import ModelledFigures, ModelledItem
from surveycells.estimation.statistics.modelled import INTERVAL, ModelledAmount, ModelledShare
from surveycells.estimation.tables import ESTIMATES
from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.variables import member_name

if TYPE_CHECKING:
    from pandas import DataFrame

    from surveycells.estimation.sample import Sample


def usual_items(keys: Keys, tabulation: Tabulation) -> dict[str, ModelledItem]:
    items = {}
    for name, usual in keys.items():
        of_amounts = Item.model_validate({"label": usual.label, "unit": usual.unit, "digits": usual.digits})
        of_shares = Item.model_validate({"label": usual.label})
        for statistic in usual.statistics:
            whole, kind = (of_shares, ModelledShare) if statistic in usual.limits else (of_amounts, ModelledAmount)
            item = whole.member(name, statistic, kind.of(name, usual.days[0], _in_words(statistic)))
            items[member_name(name, statistic)] = ModelledItem(item, usual.tables_in(tabulation))
    return items


def _in_words(statistic: str) -> str:
    if not statistic.startswith("p"):
        return statistic[0].upper() + statistic[1:]
    number = statistic[1:]
    ending = "th" if "." in number or number[-2:-1] == "1" else {"1": "st", "2": "nd", "3": "rd"}.get(number[-1], "th")
    return f"{number}{ending} percentile"


def as_estimates(rows: DataFrame) -> DataFrame:
    from surveycells.results.frames import result_frame

    items = list(map(member_name, rows["name"], rows["statistic"]))
    own = rows.assign(item=items, statistic=None, interval=INTERVAL)
    return result_frame(ESTIMATES, own[[column for column in own if column in ESTIMATES.columns]].to_dict("records"))


def modelled_figures(tables: Mapping[str, DataFrame], sample: Sample) -> ModelledFigures:
    from surveycells.analyses.usual_intake.refitting import Refitting

    groups = tables[REPLICATES.name].groupby(["name", "table", "cell", "statistic"], sort=False)["estimate"]
    replicates = {
        (table, cell, member_name(name, statistic)): own.to_numpy() for (name, table, cell, statistic), own in groups
    }
    return ModelledFigures(as_estimates(tables[USUAL_INTAKE.name]), replicates, Refitting(sample).se)
