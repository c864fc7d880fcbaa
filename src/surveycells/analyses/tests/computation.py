"""Whether an item is the same in several groups: Wald's test of its estimates, or Rao and Scott's of its shares."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from surveycells.analyses.tests import notes as known
from surveycells.analyses.tests.keys import GroupTest, Keys
from surveycells.analyses.tests.plan import Tested, items_tested, series_in
from surveycells.analyses.tests.tables import ADJUSTED_WALD, KOTT, RAO_SCOTT, SATTERTHWAITE, TESTS
from surveycells.estimation.across import Series, levels_of
from surveycells.estimation.combinations import SideBySide, side_by_side, terms_of
from surveycells.estimation.contrasts import joint_flag
from surveycells.estimation.degrees_of_freedom import nominal_df, replicate_df_of, stated_df_of
from surveycells.estimation.notes import FILLED_SIDE
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Cell, Tabulation
from surveycells.formulas import across_groups
from surveycells.formulas.arrays import Bools, Floats, near_one
from surveycells.formulas.design import Strata
from surveycells.formulas.membership import Membership
from surveycells.keys.conditions import alternatives
from surveycells.keys.settings import Intervals
from surveycells.results.declaration import Record
from surveycells.results.frames import result_frame
from surveycells.results.notes import Note, noted

_ROUNDING = 1e-9  # of degrees of freedom that are a whole number


@np.errstate(over="ignore", invalid="ignore")
def table_of_tests(
    keys: Keys, tabulation: Tabulation, sample: Sample, estimates: pd.DataFrame, intervals: Intervals
) -> pd.DataFrame:
    """For each entry and item, a row for each table and each combination of its other dimensions."""
    rows = []
    for name, test in keys.items():
        used = estimates[estimates["table"].isin(test.tables) & estimates["item"].isin(test.items)]
        by_key = {(row["table"], row["cell"], row["item"]): row for row in used.to_dict("records")}
        entry = _Entry(test, tabulation, sample, by_key, is_plain=intervals.method == "t")
        rows += [{"name": name, **row} for tested in items_tested(test, tabulation) for row in entry.rows(tested)]
    return result_frame(TESTS, rows)


@dataclass(frozen=True)
class _Entry:
    test: GroupTest
    tabulation: Tabulation
    sample: Sample
    estimates: Mapping[tuple[str, str, str], Record]
    is_plain: bool  # without Kott's adjustment

    def rows(self, tested: Tested) -> Iterator[Record]:
        tabulation, sets = self.tabulation, series_in(self.test, self.tabulation)
        items = {name: tabulation.items[name] for name in tested.items}
        terms = [[terms_of(tabulation, cell) for cell in each.cells] for each in sets]
        for series, joint in zip(sets, side_by_side(tabulation, self.sample, items, terms), strict=True):
            sides = [self.estimates[*cell.key, name] for cell in series.cells for name in items]
            method = RAO_SCOTT if tested.is_categorical else self._method(joint)
            if reason := _why_untested(sides):
                figures = noted(reason)
            elif method == RAO_SCOTT:
                figures = self._rao_scott(series, tested, joint, sides)
            else:
                figures = self._wald(method, series, tested, joint, sides)
            yield {
                "table": series.table,
                "cell": series.name,
                "item": tested.name,
                "across": self.test.across,
                "groups": json.dumps([cell.name for cell in series.cells], ensure_ascii=False),
                "method": method,
                "flag": joint_flag(sides),
                **figures,
            }

    def _method(self, joint: SideBySide) -> str:
        if self.is_plain or self.sample.design.replicates:
            return ADJUSTED_WALD
        return KOTT if joint.sizes is not None and (joint.sizes >= 0).all() else SATTERTHWAITE

    def _wald(self, method: str, series: Series, tested: Tested, joint: SideBySide, sides: Sequence[Record]) -> Record:
        q, scale = len(sides) - 1, self.tabulation.items[tested.name].statistic.multiplier()
        wald = across_groups.wald(np.array([side["estimate"] for side in sides]) / scale, joint.covariance(0))
        bias, df = self._bias_and_df(method, series, joint, sides)
        if df - q + 1 < 1 - _ROUNDING:
            return noted(known.TOO_FEW_DF.of(f"{df:.1f}", q + 1))
        if np.isnan(wald + df) or not bias > -1:
            return noted(known.SINGULAR)
        notes = [known.ZERO_SE.of(side["cell"]) for side in sides if side["se"] == 0]
        notes += [FILLED_SIDE] if joint.filled.any() else []
        statistic = float(across_groups.hotelling_f(wald, q, bias, df))
        return _f_test(statistic, q, df - q + 1) | {"rel_bias": bias if method == KOTT else np.nan, **noted(*notes)}

    def _bias_and_df(
        self, method: str, series: Series, joint: SideBySide, sides: Sequence[Record]
    ) -> tuple[float, float]:
        strata = joint.methods[0]
        if not isinstance(strata, Strata):
            return 0, min(side["df"] for side in sides)  # as for a difference
        if method == ADJUSTED_WALD:
            return 0, self._nominal_df(series)
        g = strata.multipliers(strata.by_stratum(joint.occupied[:, 0]) > 0)
        if method == KOTT and joint.sizes is not None:
            return across_groups.kott_diagnostics(strata, g, joint.sizes[..., 0], joint.coefficients)
        return 0, across_groups.satterthwaite_df(strata, g, near_one(joint.scores[..., 0]))

    def _nominal_df(self, series: Series) -> float:
        """That of one cell that holds all the groups."""
        across, tabulation = self.test.across, self.tabulation
        conditions = [tabulation.levels(across)[level] for level in levels_of(self.test, tabulation)]
        in_any = {"any": [each for condition in conditions for each in alternatives(condition)]}
        merged = tabulation.model_copy(update={"dimensions": tabulation.dimensions | {across: in_any}})
        others = [level for level in series.cells[0].levels if level[0] != across]
        cell = Cell(series.table, (*others, (across, "any")))
        membership = Membership(self._persons(series).astype(np.int64), np.array([[False], [True]]))
        return float(nominal_df(merged, self.sample, [cell], membership)[0])

    def _rao_scott(self, series: Series, tested: Tested, joint: SideBySide, sides: Sequence[Record]) -> Record:
        shares = np.array([side["estimate"] for side in sides]).reshape(len(series.cells), -1)
        found = shares.sum(axis=0) > 0  # as in R, a category that nobody is in does not count
        if found.sum() < 2:
            return noted(known.ONE_CATEGORY)
        is_standardized = series.table in self.tabulation.standardize
        p, covariance = _proportions(joint, shares, found, is_standardized)
        statistic, df = across_groups.rao_scott(p, covariance)
        design_df = self._domain_df(series, tested, joint)
        if design_df < 1:
            return noted(known.TOO_FEW_DF.of(f"{design_df:.1f}", len(p)))
        if np.isnan(statistic):
            return noted(known.SINGULAR)
        notes = [FILLED_SIDE] if is_standardized and joint.filled.any() else []
        return _f_test(statistic, df, df * design_df) | noted(*notes)

    def _domain_df(self, series: Series, tested: Tested, joint: SideBySide) -> float:
        method, first = joint.methods[0], tested.items[0]
        if isinstance(method, Strata):
            return float(method.domain_df(joint.occupied[:, 0]))
        persons = self._persons(series) & ~np.isnan(self.tabulation.items[first].values(self.sample, first))
        stated = stated_df_of(self.sample, persons)
        return replicate_df_of(self.sample, persons) if np.isnan(stated) else stated

    def _persons(self, series: Series) -> Bools:
        found = np.zeros(self.sample.persons.length, dtype=bool)
        for cell in series.cells:
            for _, part in terms_of(self.tabulation, cell):
                found |= np.all([self.sample.meeting(self.tabulation.levels(name)[level]) for name, level in part], 0)
        return found


def _why_untested(sides: Sequence[Record]) -> Note | None:
    if empty := [side["cell"] for side in sides if side["n"] == 0]:
        return known.EMPTY_GROUP.of(empty[0])
    if lacking := [side["cell"] for side in sides if np.isnan(side["estimate"])]:
        return known.NO_ESTIMATE.of(lacking[0])
    if lacking := [side["cell"] for side in sides if np.isnan(side["se"])]:
        return known.NO_SE.of(lacking[0])
    return None


def _proportions(joint: SideBySide, shares: Floats, found: Bools, is_standardized: bool) -> tuple[Floats, Floats]:
    """Each group's part of the population times its `shares` (groups, categories), and their covariance."""
    assert joint.sizes is not None
    method = joint.methods[0]
    if isinstance(method, Strata):
        method = replace(method, survey=None)  # the groups' parts of the population join a pool's releases
    sizes = joint.sizes[..., 0] @ (joint.coefficients != 0)
    parts, part_scores = method.ratio(sizes, sizes.sum(axis=1, keepdims=True))
    if is_standardized:  # as in R's svystandardize, the groups' parts are then fixed
        part_scores = np.zeros_like(part_scores)
    shares, share_scores = shares[:, found], joint.scores[..., found]
    scores = parts[:, None] * share_scores + part_scores[..., None] * shares
    if not isinstance(method, Strata):  # a replicate's departure is exact, where a PSU's score is of first order
        scores += part_scores[..., None] * share_scores
    return parts[:, None] * shares, method.covariance(scores.reshape(len(scores), -1), joint.occupied[:, 0])


def _f_test(statistic: float, df: float, df_denominator: float) -> Record:
    p_value = float(across_groups.f_p_value(statistic, df, df_denominator))
    return {"statistic": statistic, "df": df, "df_denominator": df_denominator, "p_value": p_value}
