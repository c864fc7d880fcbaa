"""Doubts that the release file raises without its data."""

import re
from collections.abc import Iterable, Iterator, Mapping

from surveycells.doubts import doubt, doubt_again, gathered_doubts
from surveycells.errors import nearest
from surveycells.keys.codes import canonical_code, column_key
from surveycells.keys.formula import split_numbers
from surveycells.keys.inputs import Inputs
from surveycells.keys.survey import Survey
from surveycells.keys.units import is_scaled
from surveycells.keys.variables import RowFormula, Variable
from surveycells.publishing.headline_cell import doubt_headline_cell
from surveycells.release.model import Release
from surveycells.release.surveys import surveys_of

_ROUNDING_OF_FRACTIONS = 0.01


def doubt_settings(release: Release) -> None:
    for member, survey in surveys_of(release).items():
        with gathered_doubts() as doubts:
            _doubt_inputs_and_design(survey)
            _doubt_formulas(
                _formulas_of({name: each for name, each in survey.variables.items() if name not in release.variables})
            )
        doubt_again(doubts, member)
    _doubt_formulas(_formulas_of(release.variables))
    _doubt_formulas(
        (f"items.{name}", each) for name, item in release.items.items() for each in item.statistic.formulas()
    )
    if (level := release.intervals.level) < 0.5:
        remedy = f"For α = {level:g}, write {1 - level:g}."
        doubt("intervals.level", f"gives {100 * level:g}% intervals.", remedy, "low")
    if (rse := release.reliability.max_rse) > 1:
        done = f"flags only a relative SE of over {100 * rse:g}%."
        doubt("reliability.max_rse", done, f"It is a fraction: for {rse:g}%, write {rse / 100:g}.", "high")
    for name, item in release.items.items():
        item.statistic.doubt_settings(f"items.{name}", item.unit or "")
    _doubt_unscaled_means(release)
    _doubt_standards(release)
    release = release.with_likely_members()
    for analysis, keys in release.analyses():
        analysis.doubt_settings(keys, release)
    _doubt_unused(release)
    doubt_headline_cell(release)


def _doubt_unscaled_means(release: Release) -> None:
    surveys = surveys_of(release).values()
    for name, item in release.items.items():
        column = item.statistic.source_column(name)
        if not (column and item.statistic.is_per_person and is_scaled(item.unit or "")):
            continue
        if any(_is_indicator(column, survey.variables) for survey in surveys):
            done = f"its unit is '{item.unit}', but it is the mean of zeros and ones, which is a fraction."
            remedy = f"For a percentage, write `share: {{{column}: [1]}}`; otherwise multiply it in a `formula`."
            doubt(f"items.{name}", done, remedy, "fraction")


def _is_indicator(name: str, variables: Mapping[str, Variable]) -> bool:
    """Whether it is a variable whose definition gives only 0 and 1."""
    for defined, variable in reversed(list(variables.items())):
        if column_key(defined) != column_key(name):
            continue
        if variable.renames:
            name = variable.renames
        elif variable.cases and not variable.formula_names:
            values = {canonical_code(value) for case in variable.cases if (value := case.then or case.formula)}
            return values == {"0", "1"}
        else:
            return bool(variable.when)
    return False


def _doubt_standards(release: Release) -> None:
    for name, standard in release.standardize.items():
        whole = sum(standard.to.values())
        if max(standard.to.values()) < 1 and round(abs(whole - 1), 9) > _ROUNDING_OF_FRACTIONS:
            done = f"its fractions sum to {whole:.4g}, and each was divided by that sum."
            doubt(f"standardize.{name}", done, "Check `to` for a wrong fraction or a missing level.", "sum")


def _doubt_formulas(formulas: Iterable[tuple[str, str]]) -> None:
    remedy = "Write a number with a decimal point and no thousands mark. If they are two, put a space after the comma."
    for key, formula in formulas:
        for number in split_numbers(formula)[:1]:
            doubt(key, f"reads {number} as two values, with a comma between them.", remedy, "comma", acceptable=False)


def _formulas_of(variables: Mapping[str, Variable]) -> Iterator[tuple[str, str]]:
    for name, variable in variables.items():
        formulas = [variable.formula, *(case.formula for case in variable.cases or [])]
        formulas += [variable.sum.formula] if isinstance(variable.sum, RowFormula) else []
        yield from ((f"variables.{name}", formula) for formula in formulas if formula)


def _doubt_unused(release: Release) -> None:
    by_analyses = {name for analysis, keys in release.analyses() for name in analysis.names_used(keys)}
    tabulated = {item for table in release.tables for item in release.items_of(table)}
    typed = {name: item.member_of[0] if item.member_of else name for name, item in release.items.items()}
    used = {typed.get(name, name) for name in tabulated | by_analyses}
    used |= {name for item in release.items.values() for name in item.statistic.items_named()}
    for name in sorted(set(typed.values()) - used):
        done = "no table has this item, so it is not estimated."
        doubt(f"items.{name}", done, "Add it to a table's `items`.", "unused")
    crossed = {dimension for table in release.tables.values() for dimension in table.dimensions}
    for dimension in sorted(release.unpublished.keys() - crossed - by_analyses):
        done = "no table has this dimension, so only a cell with the very same persons is withheld."
        doubt(f"unpublished.{dimension}", done, "Name a dimension that `tables` crosses.", "unused")


def _doubt_inputs_and_design(survey: Survey) -> None:
    for name in survey.inputs.given():
        if (meant := nearest(name, Inputs.keys(), likeness=0.85)) and meant not in survey.inputs.given():
            done = f"is an input like any other, and does not have the role of `{meant}`."
            doubt(f"inputs.{name}", done, f"If it should, call it `{meant}`.", "name")
    design = survey.design
    stratum, psu, weight = (column_key(name or "") for name in (design.stratum, design.psu, design.weight))
    if re.search("psu|clus", stratum) and "stra" in psu and "stra" not in stratum:
        done = f"takes {design.stratum} as the stratum and {design.psu} as the PSU."
        doubt("design", done, "By their names, `stratum` and `psu` are swapped.", "swapped")
    if weight in (stratum, psu, *map(column_key, survey.inputs.persons.id)):
        done = f"weights each person by {design.weight}, which is also the stratum, the PSU or the id."
        doubt("design.weight", done, "Name the column of the sampling weight.", "label")
