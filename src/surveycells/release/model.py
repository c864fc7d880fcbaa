"""The release file as a whole. Its models are the one source of its keys, their defaults and their reference page."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Self

from pydantic import Field, create_model, model_validator

from surveycells.analyses import ANALYSES
from surveycells.analyses.base import Analysis
from surveycells.doubts import Accepted
from surveycells.estimation.modelled import ModelledItem
from surveycells.keys.design import Design
from surveycells.keys.inputs import Inputs
from surveycells.keys.item_lists import with_items_named
from surveycells.keys.printed import Printed
from surveycells.keys.section import OneOrMore
from surveycells.keys.settings import Archive, Seeded
from surveycells.pools.keys import Pool
from surveycells.publishing.base_release import BaseRelease
from surveycells.publishing.printed_tables import LeastSizes, least_sizes, printed_tables

# The order in which a release file is written out. The analyses come after these, and then all else.
_FIRST = (
    *("title", "date", "revision", "revision_note", "strict", "accept", "synthetic", "pool", "inputs", "corrections"),
    *("variables", "design", "population", "dimensions", "tables", "unpublished", "items", "standardize"),
)

# Those that `report.chapters` may leave out.
CHAPTERS = [
    *("sample", "diagnostics", "estimates", "reference", "variables", "methods", "manifest"),
    *dict.fromkeys(analysis.chapter_id or analysis.key for analysis in ANALYSES),
]

if TYPE_CHECKING:  # so that mypy refuses an analysis's key outside its folder
    Simulation = Seeded
    _WithAnalyses = BaseRelease
else:
    _simulated = tuple(each.simulation_section for each in reversed(ANALYSES) if each.simulation_section)
    Simulation = create_model("Simulation", __base__=_simulated)
    _sections = [each.section for each in ANALYSES if each.section]
    _WithAnalyses = create_model("_WithAnalyses", __base__=(*_sections, BaseRelease))


class Release(_WithAnalyses):
    revision_note: str | None = Field(None, description="Why this revision exists, for the correction notice.")
    strict: bool = Field(False, description="Make every doubt (warning) an error.")
    accept: dict[str, OneOrMore[str]] = Field(
        {}, description="Doubts to silence. Each warning gives the entry to copy."
    )
    inputs: Inputs = Field(description="The raw data files.")
    corrections: str | None = Field(None, description="A corrections file, relative to `data_dir`.")
    printed: dict[str, Printed] = Field({}, description="Tables as they are to be printed, by the name of their file.")
    simulation: Simulation = Field(default_factory=Simulation, description="The `simulate` target.")
    archive: Archive = Field(default_factory=Archive, description="The `archive` target.")

    @model_validator(mode="after")
    def _lists_items_by_name(self) -> Self:
        self.__dict__.update(with_items_named(self, self.items).__dict__)
        return self

    @model_validator(mode="after")
    def _says_what_it_prints(self) -> Self:
        if self.report.print is None:
            default = "none" if self.printed else "headline"
            self.__dict__.update(report=self.report.model_copy(update={"print": default}))
        return self

    @classmethod
    def _from_shorthand(cls, value: Any) -> Any:
        if isinstance(value, dict) and not value.keys() & {"tables", "items", "pool"}:
            return {"dimensions": {}, "tables": {}, "items": {}, **value}
        return value

    @property
    def only_serves_a_pool(self) -> bool:
        return not (self.tables or self.items or self.pool)

    @classmethod
    def keys(cls) -> list[str]:
        of_analyses = [each.key for each in ANALYSES if each.section]
        return list(dict.fromkeys([*_FIRST, *of_analyses, *cls.model_fields]))

    def analyses(self) -> Iterator[tuple[Analysis[Any], Any]]:
        """Those that it uses, each with its keys."""
        for analysis in ANALYSES:
            if keys := analysis.keys_in(self):
                yield analysis, keys

    def analyses_to_check(self) -> Iterator[tuple[Analysis[Any], Any, Self]]:
        """Each also with the release as its checks see it: for some, the modelled figures are among the items."""
        for analysis, _ in self.analyses():
            seen = self.with_own_modelled() if analysis.takes_modelled else self
            yield analysis, analysis.keys_in(seen), seen

    def other_releases(self) -> dict[str, list[str]]:
        """Those whose published estimates its analyses need, each with the items."""
        items: dict[str, list[str]] = {}
        for analysis, keys in self.analyses():
            for other, own in analysis.other_releases(keys).items():
                items.setdefault(other, []).extend(own)
        return items

    @property
    def keys_of_models(self) -> dict[str, Any]:
        """By analysis, for those that have modelled items."""
        return {analysis.key: keys for analysis, keys in self.analyses() if analysis.modelled_items(keys, self)}

    @property
    def modelled_items(self) -> dict[str, ModelledItem]:
        return {
            name: each
            for analysis, keys in self.analyses()
            for name, each in analysis.modelled_items(keys, self).items()
        }

    def with_own_modelled(self) -> Self:
        """With the figures of its models among the items, as printed tables and differences list them."""
        return self.with_modelled(self.modelled_items)

    @property
    def printed_tables(self) -> dict[str, Printed]:
        """Those that it states, and ours. They do not depend on the data."""
        return printed_tables(self.with_likely_members().with_modelled(self.modelled_items), self.printed)

    @property
    def least_sizes(self) -> LeastSizes:
        return least_sizes(self.with_likely_members(), self.printed)

    @property
    def accepted(self) -> Accepted:
        members = self.pool.members if self.pool else {}
        return {"": self.accept} | {name: member.accept for name, member in members.items()}

    def shows_chapter(self, name: str) -> bool:
        return self.report.chapters is None or name in self.report.chapters or name not in CHAPTERS

    def key_that_needs(self, other: str) -> str:
        return next(analysis.key for analysis, keys in self.analyses() if other in analysis.other_releases(keys))

    def plain(self) -> dict[str, Any]:
        """As JSON values, with every default written out."""
        plain = self.model_dump(mode="json", exclude_none=True, exclude={"design", "synthetic"} if self.pool else None)
        for with_design in plain["pool"]["members"].values() if self.pool else [plain]:
            with_design["design"] = {"stratum": None, "psu": None, **with_design["design"]}
        return {key: plain[key] for key in self.keys() if key in plain}


class PooledRelease(Release):
    pool: Pool
    inputs: None = None  # type: ignore[assignment]
    corrections: None = None
    design: Design = Field(None)  # type: ignore[assignment]

    @model_validator(mode="after")
    def _takes_its_design_from_its_releases(self) -> Self:
        synthetic = next((member.synthetic for member in self.pool.members.values() if member.synthetic), None)
        self.__dict__.update(design=self.pool.design(), synthetic=synthetic)
        return self


def kind_of(keys: dict[str, Any]) -> type[Release]:
    return PooledRelease if keys.get("pool") else Release
