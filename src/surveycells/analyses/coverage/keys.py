"""Its keys of the `simulation` section."""

from typing import Annotated

from pydantic import Field

from surveycells.keys.item_lists import ListsItems
from surveycells.keys.section import OneOrMore
from surveycells.keys.settings import Seeded

_OF_AMOUNTS = ListsItems(suits=lambda simulation, item: item.statistic.of_amounts)


class Simulation(Seeded):
    samples: int = Field(10_000, ge=10, le=1_000_000, description="Simulated samples of each made-up shape.")
    items: Annotated[OneOrMore[str], _OF_AMOUNTS] | None = Field(
        None,
        description="Means whose own values are drawn; `*` is any text. The default is the first six; `[]` is none.",
    )
    own_samples: int = Field(1_000, ge=10, le=100_000, description="Samples drawn from each cell's own values.")
    rho: float = Field(
        0.02, ge=0, lt=1, description="Correlation within PSUs of the normal score behind a made-up value."
    )
