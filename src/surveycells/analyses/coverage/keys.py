"""Its keys of the `simulation` section."""

from pydantic import Field

from surveycells.keys.section import OneOrMore
from surveycells.keys.settings import Seeded


class Simulation(Seeded):
    samples: int = Field(10_000, ge=10, le=1_000_000, description="Simulated samples of each made-up shape.")
    items: OneOrMore[str] | None = Field(
        None, description="The means whose own values are drawn. The default is the first six; `[]` is none."
    )
    own_samples: int = Field(1_000, ge=10, le=100_000, description="Samples drawn from each cell's own values.")
    rho: float = Field(
        0.02, ge=0, lt=1, description="Correlation within PSUs of the normal score behind a made-up value."
    )
