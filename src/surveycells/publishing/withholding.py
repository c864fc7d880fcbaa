"""What must appear in nothing under reports/: the estimates of unpublished cells, and suppressed and hidden ones."""

import math
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from surveycells.errors import counted
from surveycells.estimation.sample import Sample
from surveycells.estimation.tables import ESTIMATES, HIDDEN, SUPPRESSED
from surveycells.formulas.arrays import Bools
from surveycells.publishing.base_release import BaseRelease
from surveycells.publishing.printed_tables import LeastSizes, of_members
from surveycells.publishing.verdicts import Reason, Verdict, Verdicts
from surveycells.results.declaration import JointFigure, NeverWithheld, ResultTable, WithheldWith
from surveycells.results.notes import Note, noted

WITHHELD = (SUPPRESSED, HIDDEN)
FAILS_NCHS = Note("suppressed", "Suppressed: it does not meet NCHS's presentation standard for proportions.")
TOO_FEW = Note("too-few", "Not published: too few persons are in the sample.")
_FEWER_THAN = Note("fewer-than", "Not published: fewer than {}.")
_JOINT_FIGURE = Note("joint-figure", "The adjusted p-value is not published, as it rests on a figure that is withheld.")
_OF_FLAG = {SUPPRESSED: Verdict(Reason.SUPPRESSED), HIDDEN: Verdict(Reason.HIDDEN)}


class Withholding:
    """`keys` are always those of the table's analysis."""

    def __init__(self, release: BaseRelease, least_sizes: LeastSizes, sample: Sample, estimates: pd.DataFrame) -> None:
        self._release, self._least_sizes, self._sample, self._estimates = (
            release,
            of_members(release, least_sizes),
            sample,
            estimates,
        )

    def apply(self, table: ResultTable, rows: pd.DataFrame, keys: Any = None) -> pd.DataFrame:
        if isinstance(table.withholding, NeverWithheld):
            return rows
        return _withheld(table, table.withholding, rows, self._verdicts_on(table.withholding, rows, keys))

    def of_earlier(self, table: ResultTable, rows: pd.DataFrame, keys: Any = None) -> pd.DataFrame:
        """A table of an earlier revision, whose persons are not at hand. Its rows are held against ours of the same
        name, and against our withheld figures, as their names may have changed."""
        if isinstance(table.withholding, NeverWithheld):
            return rows
        verdicts = self._verdicts_on(table.withholding, rows, keys)
        if {"table", "item", "n", "estimate"} <= set(rows):
            for at, row in enumerate(rows[["table", "item", "n", "estimate"]].fillna({"n": 0}).itertuples()):
                least = self._least_sizes.get(row.table, {}).get(row.item, 0)
                by_size = Verdict(Reason.HIDDEN, least) if 0 < row.n < least else Verdict()
                verdicts[at] = max(verdicts[at], by_size, self._withheld_figures.get((row.n, row.estimate), by_size))
        return _withheld(table, table.withholding, rows, verdicts)

    def without_rows_of(self, rows: pd.DataFrame, least: Reason) -> pd.DataFrame:
        """For estimates that are not ours: those go whose namesakes are withheld, for this reason or a later one."""
        verdicts = self._of_estimates(rows[list(ESTIMATES.key)])
        return rows[np.array([each.reason < least for each in verdicts], dtype=bool)].reset_index(drop=True)

    @cached_property
    def _verdicts(self) -> Verdicts | None:
        """None if nothing is withheld, which spares a pass over the persons."""
        release = self._release
        by_members = release.pool and any(member.withheld for member in release.pool.members.values())
        if release.unpublished or self._least_sizes or by_members or (self._estimates["flag"] == SUPPRESSED).any():
            return Verdicts(release, self._least_sizes, self._sample, self._estimates)
        return None

    @cached_property
    def _withheld_figures(self) -> dict[tuple[int, float], Verdict]:
        """By n and estimate."""
        ours = self._estimates
        figures = zip(ours["n"], ours["estimate"], strict=True)
        return {figure: each for figure, each in zip(figures, self._of_estimates(ours), strict=True) if each.reason}

    def _of_estimates(self, rows: pd.DataFrame) -> list[Verdict]:
        assert isinstance(ESTIMATES.withholding, WithheldWith)
        return self._verdicts_on(ESTIMATES.withholding, rows, None)

    def _verdicts_on(self, rule: WithheldWith, rows: pd.DataFrame, keys: Any) -> list[Verdict]:
        flags = rows["flag"].tolist() if "flag" in rows else [""] * len(rows)
        by_flag = [_OF_FLAG.get(flag, Verdict()) for flag in flags]
        if not self._verdicts or rows.empty:
            return by_flag
        names = rows.select_dtypes("str").astype(object)
        columns, values = names.columns.tolist(), names.where(names.notna(), None).to_numpy().tolist()
        subjects = [list(rule.subjects(dict(zip(columns, row, strict=True)), keys)) for row in values]
        verdicts = self._verdicts.of(subject for of_row in subjects for subject in of_row)
        return [max([own, *map(verdicts.__getitem__, of_row)]) for own, of_row in zip(by_flag, subjects, strict=True)]


def _withheld(table: ResultTable, rule: WithheldWith, rows: pd.DataFrame, verdicts: list[Verdict]) -> pd.DataFrame:
    reasons = np.array([each.reason for each in verdicts], dtype=int)
    if rule.figures is None:
        return rows[reasons == Reason.NONE].reset_index(drop=True)
    blanked = reasons > Reason.NONE
    if rule.joint and rule.joint.column in rows:
        rows = _without_joint_figure(rule.joint, rows, blanked)
    changed = {column: rows[column].mask(blanked) for column in rule.figures if column in rows}
    if "flag" in rows:
        changed["flag"] = (
            rows["flag"].mask(reasons == Reason.SUPPRESSED, SUPPRESSED).mask(reasons == Reason.HIDDEN, HIDDEN)
        )
    notes = [noted(_note_of(table, each)) for each in verdicts if each.reason]
    for column in notes[0] if notes else []:
        if column in rows:
            changed[column] = rows[column].copy()
            changed[column][blanked] = [note[column] for note in notes]
    return rows.assign(**changed)[reasons < Reason.UNPUBLISHED].reset_index(drop=True)


def _without_joint_figure(joint: JointFigure, rows: pd.DataFrame, withheld: Bools) -> pd.DataFrame:
    """A row that never had the figure took no part in the others'."""
    has_figure = rows[joint.column].notna()
    alike = [rows[column] for column in joint.rows_alike_in]
    lost = has_figure & (has_figure & withheld).groupby(alike, dropna=False).transform("any")
    if not lost.any():
        return rows
    changed = {joint.column: rows[joint.column].mask(lost)}
    for column, addition in noted(_JOINT_FIGURE).items():
        if column in rows:
            changed[column] = rows[column].mask(lost, (rows[column].fillna("") + f" {addition}").str.strip())
    return rows.assign(**changed)


def _note_of(table: ResultTable, verdict: Verdict) -> Note:
    if verdict.reason == Reason.SUPPRESSED:
        return FAILS_NCHS
    if verdict.least_n and table is ESTIMATES:
        return _FEWER_THAN.of(counted(math.ceil(verdict.least_n - 1e-9), "person"))
    return TOO_FEW
