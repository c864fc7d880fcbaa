"""The samples that a release reads: its own, or those of a pool's releases."""

from collections.abc import Iterable, Mapping

from surveycells.estimation.items import Item
from surveycells.keys.codes import column_key
from surveycells.keys.inputs import Input, Inputs, input_name
from surveycells.keys.section import without_presentation
from surveycells.keys.survey import ItemName, Survey
from surveycells.keys.uses import Use, condition_uses, design_uses, variable_uses
from surveycells.keys.variables import Variable
from surveycells.pools.keys import Member
from surveycells.release.model import Release


def surveys_of(release: Release) -> dict[str, Survey]:
    """By release in a pool, and otherwise one under the empty name."""
    uses = list(release.uses())
    for analysis, keys in release.analyses():
        uses += analysis.uses(keys)
    if release.pool:
        return {name: _of_member(release, name, member, uses) for name, member in release.pool.members.items()}
    survey = Survey(
        synthetic=release.synthetic,
        inputs=release.inputs,
        corrections=release.corrections,
        variables=without_presentation(release.variables),
        design=release.design,
        population=release.population,
        items=_item_names(release.items, release.inputs),
        later_uses=uses,
    )
    return {"": survey}


def inputs_of(surveys: Mapping[str, Survey]) -> dict[str, Input]:
    return {
        input_name(release, name): spec
        for release, survey in surveys.items()
        for name, spec in survey.inputs.given().items()
    }


def _of_member(release: Release, name: str, member: Member, uses: list[Use]) -> Survey:
    """The pool's own population, cells and items, on one release's inputs and design."""
    items = release.items
    if member.withheld:
        uses = [*uses, *member.withheld.uses(name)]
        items = items | {key: item for key, item in member.withheld.items.items() if key not in items}
    needed = [*uses, *design_uses(member.design), *condition_uses(release.population, "population")]
    for key, variable in release.variables.items():
        needed += variable_uses(key, variable)
    return Survey(
        synthetic=member.synthetic,
        inputs=member.inputs,
        corrections=member.corrections,
        variables=without_presentation(_those_needed(member.variables, needed) | release.variables),
        design=member.design,
        population=release.population,
        items=_item_names(items, member.inputs),
        later_uses=uses,
    )


def _those_needed(variables: Mapping[str, Variable], uses: Iterable[Use]) -> dict[str, Variable]:
    needed = {column_key(use.column) for use in uses}
    for name in reversed(list(variables)):
        if column_key(name) in needed:
            needed |= {column_key(use.column) for use in variable_uses(name, variables[name])}
    return {name: variable for name, variable in variables.items() if column_key(name) in needed}


def _item_names(items: Mapping[str, Item], inputs: Inputs) -> dict[str, ItemName]:
    names = {}
    for name, item in items.items():
        statistic = item.statistic
        names[name] = ItemName(
            statistic.noun(),
            statistic.source_column(name),
            statistic.variable(inputs.foods),
            statistic.categories(),
            tuple(statistic.items_named()),
        )
    return names
