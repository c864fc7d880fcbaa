"""The `icc` section."""

from pydantic import Field

from surveycells.errors import either
from surveycells.estimation.statistics import STATISTICS
from surveycells.keys.section import OneOrMore, Section
from surveycells.keys.settings import Seeded

WITH_ICC = either(f"a {name}" for name, kind in STATISTICS.items() if kind.is_per_person)


class Icc(Section):
    of: str = Field(description=f"A dimension with exclusive levels, or an item that is {WITH_ICC}.")
    cluster: OneOrMore[str] = Field(min_length=1, description="`psu`, or the columns that identify a cluster.")
    tables: OneOrMore[str] = Field([], description="Compute it in each cell of these, not in the whole population.")
    called: str | None = Field(None, description="What the report calls the clusters, such as households.")

    presentation = ("called",)

    @property
    def by_psu(self) -> bool:
        return self.cluster == ["psu"]


Keys = dict[str, Icc]


class IccSection(Section):
    icc: Keys = Field({}, description="Intracluster correlations, by name.")


class IccSimulation(Seeded):
    icc_samples: int = Field(1_000, ge=10, le=100_000, description="Simulated samples for each ICC.")
