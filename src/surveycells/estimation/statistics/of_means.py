"""A formula of a cell's means, such as a score of the Healthy Eating Index."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

from pydantic import Field, PrivateAttr

from surveycells import limits
from surveycells.estimation.statistics.base import Statistic, WithIntervalKey
from surveycells.keys.codes import column_key, spelled
from surveycells.keys.conditions import ColumnTest
from surveycells.keys.formula import Operation, Step, names_in, parsed
from surveycells.keys.variables import Formula
from surveycells.results.notes import Note

if TYPE_CHECKING:
    from surveycells.estimation.fit import Linearized, Method
    from surveycells.estimation.intervals import Estimated, Limits
    from surveycells.estimation.sample import Sample
    from surveycells.formulas.arrays import Bools, Floats
    from surveycells.formulas.totals import Totals
    from surveycells.keys.settings import Intervals

_AT_A_CAP = Note(
    "at-cap", "A score is at its cap, where it has no slope, so the delta method's SE means little. Use `draws: true`."
)
_NO_RESULT = Note("no-result", "The formula has no result at these means, or at some of their draws.")
_ALWAYS_AT_A_CAP = Note("always-at-cap", "The score is at its cap in every draw, so it has no SE.")
_DRAWN = Note("drawn", "The estimate, its SE and its interval are from draws of the means.", printed=False)

# The formula's slope at the means, by R's own derivatives of the branch that min, max and abs take there.
_R_COMBINATION = """(function(formula) {
  at_means <- function(e, m) {
    if (!is.call(e)) return(e)
    f <- as.character(e[[1]])
    own <- lapply(as.list(e)[-1], at_means, m)
    x <- sapply(own, eval, m)
    sum_of <- function(terms) Reduce(function(a, b) call("+", a, b), terms)
    switch(f, min = own[[which.min(x)]], max = own[[which.max(x)]], abs = call("*", sign(x), own[[1]]),
      coalesce = own[[c(which(is.finite(x)), 1)[1]]], sum = sum_of(own[is.finite(x)]),
      mean = call("/", sum_of(own[is.finite(x)]), sum(is.finite(x))),
      round = call("+", own[[1]], sign(x[1]) * floor(abs(x[1]) * 10^c(x, 0)[2] + 0.5) / 10^c(x, 0)[2] - x[1]),
      as.call(c(e[[1]], own)))
  }
  estimate <- 0
  linear <- numeric(nrow(values))
  for (side in seq_along(factors)) {
    w <- weights(part, "sampling") * sides[, side]
    m <- setNames(as.list(colSums(values * w) / sum(w)), paste0("m", seq_len(ncol(values))))
    found <- eval(deriv(call("+", at_means(formula, m), 0), names(m)), m)
    estimate <- estimate + factors[side] * c(found)
    linear <- cbind(linear, values %*% t(attr(found, "gradient")))
  }
  if (!all(is.finite(c(estimate, linear)))) return(c(NA, NA))
  c(estimate, sum_of_ratios(linear[, -1], 1, sides, factors, part)[2])
})(quote(FORMULA))"""


class OfMeans(WithIntervalKey):
    of_means: Formula = Field(
        description="A formula in which a name is the cell's mean of that column, or an earlier item of this kind."
    )
    draws: bool = Field(
        False, description="For `of_means`: apply it to draws of the means, in place of the delta method."
    )
    _steps: tuple[Step, ...] = PrivateAttr(())  # with each earlier item written out
    _taken: list[str] = PrivateAttr([])

    name = "of_means"
    compared_keys = ("draws",)
    heading = "Estimate"
    in_methods = (
        "A formula of means is applied to the cell’s means, over the persons who have all its values. Its SE is the "
        "delta method’s. With draws, the means are drawn from a normal distribution with their design covariance, and "
        "the estimate, SE and interval are the mean, standard deviation and percentiles of the formula’s results."
    )
    notes = (_AT_A_CAP, _NO_RESULT, _ALWAYS_AT_A_CAP, _DRAWN)
    interval_names: ClassVar[dict[str, str]] = {**Statistic.interval_names, "draws": "percentiles of draws"}
    r_denominator = "rep(1, nrow(values))"

    @classmethod
    def noun(cls) -> str:
        return "formula of means"

    def after(self, earlier: Mapping[str, Statistic]) -> Self:
        formulas = {name: each for name, each in earlier.items() if isinstance(each, OfMeans)}
        steps: list[Step] = []
        for step in parsed(self.of_means):
            name = spelled(step, formulas) if isinstance(step, str) else None
            steps += formulas[name]._steps if name else [step]
            if len(steps) > limits.FORMULA_STEPS:
                raise ValueError(f"has over {limits.FORMULA_STEPS:,} steps, with the items that it names written out")
        if not any(isinstance(step, str) for step in steps):
            raise ValueError("`of_means` names no column")
        resolved = self.model_copy()
        resolved._steps = tuple(steps)
        resolved._taken = [name for name in formulas if spelled(name, names_in(self.of_means))]
        return resolved

    def formulas(self) -> list[str]:
        return [self.of_means]

    def items_named(self) -> list[str]:
        return self._taken

    def columns(self, item: str) -> list[str]:
        return list(dict.fromkeys(step for step in self._steps if isinstance(step, str)))

    @property
    def measures(self) -> int:
        return len(self.columns(""))

    def values(self, sample: Sample, item: str, measure: int) -> Floats:
        import numpy as np

        columns = self.columns(item)
        has_all = sample.meeting(dict.fromkeys(columns, ColumnTest(missing=False)))
        return np.where(has_all, sample.persons.numbers(columns[measure]), np.nan)

    def estimand(self) -> str:
        columns = self.columns("")
        if len(self._steps) == 1 and not self.draws:
            return "average"
        return repr([self.draws, *(columns.index(step) if isinstance(step, str) else step for step in self._steps)])

    @property
    def cannot_be_combined(self) -> str:
        return "a formula of means with `draws`" if self.draws else ""

    @classmethod
    def linearize(cls, items: Sequence[Self], method: Method, totals: Totals) -> Linearized:
        import numpy as np

        from surveycells.estimation.fit import Linearized, weighted_mean
        from surveycells.extracts.slopes import with_slopes

        means = weighted_mean(method, totals)
        estimates, scores, firsts = [], [], []
        for item, own in cls._positions(items):
            found = with_slopes(item._steps, item.columns(""), means.estimate[:, own])
            estimates.append(found.value)
            scores.append(np.einsum("jcm,cm->jc", means.scores[..., own], found.slopes))
            firsts.append(own.start)
        return Linearized(
            np.stack(estimates, -1), np.stack(scores, -1), totals.weight[..., firsts], totals.columns(firsts)
        )

    @classmethod
    def from_totals(
        cls, intervals: Intervals, items: Mapping[str, Self], found: Estimated, method: Method, totals: Totals
    ) -> tuple[Estimated, Limits | None]:
        import numpy as np

        from surveycells.estimation.fit import weighted_mean
        from surveycells.estimation.intervals import Limits
        from surveycells.extracts.slopes import with_slopes

        means, drawn = weighted_mean(method, totals), np.array([item.draws for item in items.values()])
        for column, (item, own) in enumerate(cls._positions(list(items.values()))):
            at_means = with_slopes(item._steps, item.columns(""), means.estimate[:, own])
            of_item = (np.arange(len(items)) == column) & (found.n > 0)
            found.notes.add(of_item & at_means.capped[:, None] & ~np.isnan(found.estimate) & ~drawn, _AT_A_CAP)
            found.notes.replace(of_item & np.isnan(at_means.value)[:, None], _NO_RESULT)
        if not drawn.any():
            return found, None
        drawable = drawn & ~np.isnan(found.variance)
        estimate, se, low, high = cls._from_draws(list(items.values()), method, means, drawable, intervals.level)
        found.notes.add(drawable & np.isnan(estimate), _NO_RESULT)
        found.notes.add(drawable & ~np.isnan(estimate), _DRAWN)
        found.notes.add(drawable & (se == 0) & (found.se == 0), _ALWAYS_AT_A_CAP)
        found = replace(
            found, se=np.where(drawn, np.nan, found.se), se_adjusted=np.where(drawn, np.nan, found.se_adjusted)
        )
        usual = cls.limits(intervals, items, found)
        se = np.where(drawn, se, found.se)
        found = replace(found, estimate=np.where(drawable, estimate, found.estimate), se=se, variance=se**2)
        of_draws: tuple[Any, ...] = ("draws", np.nan, np.where(se > 0, low, np.nan), np.where(se > 0, high, np.nan))
        return found, Limits(*(np.where(drawn, ours, others) for ours, others in zip(of_draws, usual, strict=True)))

    @classmethod
    def _from_draws(
        cls, items: Sequence[Self], method: Method, means: Linearized, wanted: Bools, level: float
    ) -> Floats:
        """(4, cells, items): estimate, SE and limits. A cell's items share their draws, so that scores add up."""
        import numpy as np

        from surveycells.extracts.arithmetic import evaluated
        from surveycells.formulas.draws import normal_draws

        figures = np.full((4, *wanted.shape), np.nan)
        for cell in np.flatnonzero(wanted.any(axis=1)):
            chosen = [(at, item, own) for at, (item, own) in enumerate(cls._positions(items)) if wanted[cell, at]]
            distinct: dict[tuple[str, float], int] = {}  # a column among the same persons is one mean
            for _, item, own in chosen:
                for position, column in enumerate(item.columns(""), own.start):
                    distinct.setdefault((column_key(column), means.estimate[cell, position]), position)
            positions = [distinct[key] for key in sorted(distinct)]
            occupied = means.totals.count[:, cell, positions].sum(axis=1) > 0
            covariance = method.covariance(means.scores[:, cell, positions], occupied)
            draws = dict(zip(sorted(distinct), normal_draws(means.estimate[cell, positions], covariance), strict=True))
            for at, item, own in chosen:
                columns = zip(item.columns(""), means.estimate[cell, own], strict=True)
                by_name = {column: draws[column_key(column), mean] for column, mean in columns}
                results, _ = evaluated(item._steps, by_name.__getitem__, len(next(iter(by_name.values()))))
                spread = 0.0 if np.ptp(results) == 0 else results.std()
                figures[:, cell, at] = results.mean(), spread, *np.quantile(results, [(1 - level) / 2, (1 + level) / 2])
        return figures

    @classmethod
    def _positions(cls, items: Sequence[Self]) -> Iterator[tuple[Self, slice]]:
        """Each item's columns of the totals."""
        start = 0
        for item in items:
            yield item, slice(start, start + item.measures)
            start += item.measures

    @property
    def is_checked_in_r(self) -> bool:
        return not self.draws

    def r_estimate(self) -> str:
        return f"{{ sides <- cbind(rep(TRUE, nrow(values))); factors <- 1; {self.r_combination()} }}"

    def r_combination(self) -> str:
        from surveycells.r.syntax import number

        columns = self.columns("")
        stack: list[str] = []
        for step in self._steps:
            if isinstance(step, Operation):
                arguments = stack[-step.arguments :]
                stack[-step.arguments :] = [f"`{step.name}`({', '.join(arguments)})"]
            else:
                stack.append(f"m{columns.index(step) + 1}" if isinstance(step, str) else number(step))
        return _R_COMBINATION.replace("FORMULA", stack[0])
