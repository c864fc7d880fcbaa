"""The models behind one usual intake: who is in each, which cells they can describe, and what they refuse."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from surveycells import limits
from surveycells.analyses.usual_intake.amount_only import AmountOnly
from surveycells.analyses.usual_intake.group import Group
from surveycells.analyses.usual_intake.keys import FEWER, UsualIntake
from surveycells.analyses.usual_intake.model import Fitted, Model
from surveycells.analyses.usual_intake.ratio import Ratio
from surveycells.analyses.usual_intake.refitting import Refitting
from surveycells.analyses.usual_intake.two_part import TwoPart
from surveycells.errors import InputError
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Cell, Tabulation
from surveycells.formulas.arrays import Bools, Floats, Ints
from surveycells.formulas.membership import overlapping

FEWEST_WITH_TWO_DAYS = 50  # NCI asks for this many


@dataclass(frozen=True)
class Models:
    """Each cell is a set of the models' patterns."""

    models: Sequence[Model]
    cells: Sequence[Cell]
    members: Sequence[Bools]  # of each cell: its persons who have a first day
    in_cell: Sequence[Bools]  # of each model: (cells, patterns)


def models_of(name: str, usual: UsualIntake, tabulation: Tabulation, sample: Sample) -> Models:
    """Raises InputError where the model should not be used. Only those that a cell needs are made."""
    about = f"usual_intake.{name}"
    if fault := usual.size_fault(tabulation):
        raise InputError(f"{about}.fit_by: {fault}")
    amounts = np.column_stack([sample.persons.numbers(column) for column in usual.days])
    for day, column in enumerate(usual.per):
        amounts[np.isnan(sample.persons.numbers(column)), day] = np.nan
    recalled = (sample.weights > 0) & ~np.isnan(amounts[:, 0])
    cells = [cell for cell in tabulation.cells() if cell.table in usual.tables_in(tabulation)]
    dimensions = {*usual.fit_by, *usual.covariates, *(dimension for cell in cells for dimension, _ in cell.levels)}
    masks = {
        (dimension, level): sample.matcher.holds(condition) & recalled
        for dimension in dimensions
        for level, condition in tabulation.levels(dimension).items()
    }
    codes = np.column_stack([np.zeros(len(amounts), int), *(_codes(about, each, masks) for each in usual.covariates)])
    groups = {
        levels: np.all([recalled, (codes >= 0).all(axis=1), *map(masks.__getitem__, levels)], axis=0)
        for levels in tabulation.crossed(usual.fit_by)
    }
    members = [np.all([masks[level] for level in cell.levels], axis=0) for cell in cells]
    chosen = [_groups_of(about, cell, own, groups) for cell, own in zip(cells, members, strict=True)]
    needed = [levels for levels in groups if any(levels in each for each in chosen)]
    replicates = len(Refitting(sample).method.coefficients)
    most_fits = limits.MODEL_FITS if usual.kind == "amount-only" else limits.TWO_PART_FITS
    if (fits := len(needed) * replicates) > most_fits:
        raise InputError(f"{about}: models × replicates is {fits:,}, past the limit of {most_fits:,}. {FEWER}")
    models, in_cell = [], []
    for levels in needed:
        group = _group(usual, tabulation, sample, levels, np.flatnonzero(groups[levels]), amounts, codes)
        model = _kind(usual)(group, usual)
        models.append(model)
        if fault := next(_faults(model), None) or _supplement_fault(usual, sample, group):
            raise InputError(f"{about}, in {group.name}: {fault}" if levels else f"{about}: {fault}")
        sizes = np.bincount(group.pattern)
        counts = [
            np.bincount(group.pattern, own[group.persons]) * (levels in each)
            for own, each in zip(members, chosen, strict=True)
        ]
        for cell, count in zip(cells, counts, strict=True):
            if ((count > 0) & (count < sizes)).any():
                raise InputError(
                    f"{about}: the model cannot tell the cell '{cell.name}' of {cell.table} from other persons, as it "
                    "is not made of levels of `fit_by` and `covariates`. Add its dimensions, or name other `tables`."
                )
        in_cell.append(np.array(counts) > 0)
    distributions = replicates * sum(len(model.group.patterns) for model in models)
    if usual.kind != "amount-only" and distributions > limits.TWO_PART_PATTERNS:
        raise InputError(
            f"{about}: patterns of covariates × replicates is {distributions:,}, past the limit of "
            f"{limits.TWO_PART_PATTERNS:,}. Give it fewer `covariates`, or merge their levels."
        )
    return Models(models, cells, members, in_cell)


def full_fit(about: str, model: Model, sample: Sample) -> Fitted:
    found = model.fit(sample.weights[model.group.persons])
    if found is None:
        where = f", in {model.group.name}" if model.group.levels else ""
        raise InputError(
            f"{about}{where}: the model does not converge. Look for outliers and codes among the amounts, or give it "
            "fewer `covariates`, or more persons."
        )
    return found


def _codes(about: str, dimension: str, masks: Mapping[tuple[str, str], Bools]) -> Ints:
    """Each person's level, or −1."""
    levels = {level: mask for (own, level), mask in masks.items() if own == dimension}
    if pair := overlapping(levels):
        raise InputError(
            f"{about}: the levels of the covariate '{dimension}' must not overlap, but persons are in both "
            f"'{pair[0]}' and '{pair[1]}'. Give it a dimension without subtotals; the tables may keep theirs."
        )
    stacked = np.array(list(levels.values()))
    return np.where(stacked.any(axis=0), stacked.argmax(axis=0), -1)


def _groups_of(
    about: str, cell: Cell, members: Bools, groups: Mapping[tuple[tuple[str, str], ...], Bools]
) -> list[tuple[tuple[str, str], ...]]:
    """Those whose models describe the cell: the smallest that holds it whole, or else all that it spans."""
    met = {levels: persons for levels, persons in groups.items() if (persons & members).any()}
    whole = [levels for levels, persons in met.items() if not (members & ~persons).any()]
    if whole:
        return [min(whole, key=lambda levels: met[levels].sum())]
    times = np.sum([np.zeros(len(members)), *met.values()], axis=0)[members]
    if (times == 0).any():
        raise InputError(
            f"{about}: {(times == 0).sum():,} of the persons of the cell '{cell.name}' of {cell.table} are in no "
            "level of `fit_by` or `covariates`, so the model cannot describe it. Add a level, or narrow the cell."
        )
    if (times > 1).any():
        raise InputError(
            f"{about}: the cell '{cell.name}' of {cell.table} spans levels of `fit_by` that overlap, so it has no one "
            "model. Give `fit_by` levels that do not."
        )
    return list(met)


def _kind(usual: UsualIntake) -> type[Model]:
    kinds: dict[str, type[Model]] = {"amount-only": AmountOnly, "two-part": TwoPart, "ratio": Ratio}
    return kinds[usual.kind]


def _group(
    usual: UsualIntake,
    tabulation: Tabulation,
    sample: Sample,
    levels: tuple[tuple[str, str], ...],
    rows: Ints,
    amounts: Floats,
    codes: Ints,
) -> Group:
    def by_day(columns: list[str]) -> Floats | None:
        return np.column_stack([sample.persons.numbers(column)[rows] for column in columns]) if columns else None

    distinct, pattern = np.unique(codes[rows], axis=0, return_inverse=True)
    indicators = [column == level for column in distinct.T for level in np.unique(column)[1:]]
    covariates = {
        f"{dimension}: {list(tabulation.levels(dimension))[level]}": np.flatnonzero(column == level)
        for dimension, column in zip(usual.covariates, distinct.T[1:], strict=True)
        for level in np.unique(column)
    }
    patterns = np.column_stack([np.ones(len(distinct)), *indicators])
    if (per := by_day(usual.per)) is not None:
        per[np.isnan(amounts[rows])] = np.nan
    return Group(levels, rows, pattern, patterns, covariates, amounts[rows], by_day(usual.weekend), per)


def _faults(model: Model) -> Iterator[str]:
    group = model.group
    amounts, recalled = group.amounts, ~np.isnan(group.amounts)
    if negative := (amounts < 0).any(axis=1).sum():
        yield f"{negative:,} of the persons have a negative amount. If it means missing, list it under `missing_codes`."
    yield from model.faults()
    if group.with_two_days < FEWEST_WITH_TWO_DAYS:
        yield (
            f"only {group.with_two_days} persons have two days with a positive amount, and {FEWEST_WITH_TWO_DAYS} "
            "are needed to tell days from persons. Pool years, or move a dimension from `fit_by` to `covariates`."
        )
    repeated = recalled.sum(axis=1) > 1
    if (np.nanmax(amounts[repeated], axis=1) == np.nanmin(amounts[repeated], axis=1)).all():
        yield "every person has the same amount on each day. Check that `days` names different days."
    if group.weekend is not None:
        if wrong := (recalled & ~np.isin(group.weekend, [0, 1])).any(axis=1).sum():
            yield f"for {wrong:,} of the persons `weekend` is not 1 or 0 on a recalled day. Make it a variable."
        products = group.terms[recalled].T @ group.terms[recalled]
        if np.linalg.matrix_rank(products) == np.linalg.matrix_rank(products[:-1, :-1]):
            yield "`weekend` never varies, or only with the day or the covariates. Check its columns, or remove it."


def _supplement_fault(usual: UsualIntake, sample: Sample, group: Group) -> str | None:
    extra = sample.persons.numbers(usual.plus)[group.persons] if usual.plus else np.zeros(0)
    if lacking := np.isnan(extra).sum():
        return (
            f"{lacking:,} of the persons have no {usual.plus}. If that means none, make a variable with "
            f"`formula: coalesce({usual.plus}, 0)`; if it is not known, narrow `population`."
        )
    if negative := (extra < 0).sum():
        return (
            f"{negative:,} of the persons have a negative {usual.plus}. If it is a code, list it under `missing_codes`."
        )
    return None
