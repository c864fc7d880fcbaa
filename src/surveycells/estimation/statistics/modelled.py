"""Stand-ins for the figures of a model, so that they can be listed like items. Their analysis estimates them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar, Self

from pydantic import PrivateAttr

from surveycells.estimation.statistics.base import Statistic

if TYPE_CHECKING:
    from surveycells.estimation.fit import Linearized, Method
    from surveycells.formulas.totals import Totals

INTERVAL = "refitted"


class ModelledAmount(Statistic):
    _column: str = PrivateAttr("")
    _words: str = PrivateAttr("")
    _name: str = PrivateAttr("")

    name = "usual amount"
    heading = "Usual intake"
    chapter = "Usual intake"
    is_modelled = True
    interval_names: ClassVar[dict[str, str]] = {INTERVAL: "from refitting the model on replicates"}

    @classmethod
    def of(cls, name: str, column: str, words: str) -> Self:
        """`column` is one that the model's persons have a value of, and `words` is what a table calls the figure."""
        made = cls()
        made._name, made._column, made._words = name, column, words
        return made

    def columns(self, item: str) -> list[str]:
        return [self._column]

    def level_in_words(self, level: str) -> str:
        return self._words

    def estimand(self) -> str:
        return repr([self.name, self._name, self._words])

    @classmethod
    def linearize(cls, items: Sequence[Self], method: Method, totals: Totals) -> Linearized:
        raise NotImplementedError

    def r_estimate(self) -> str:
        raise NotImplementedError


class ModelledShare(ModelledAmount):
    name = "usual share"
    heading = "Percent"
    in_percent = True


MODELLED: dict[str, type[Statistic]] = {kind.name: kind for kind in (ModelledAmount, ModelledShare)}
