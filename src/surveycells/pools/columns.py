"""A column that a pool uses must be there, and be coded alike, in each of its releases."""

import itertools
from collections.abc import Mapping

from surveycells.doubts import doubt
from surveycells.errors import Problems, listed
from surveycells.extracts.codebook import Ingested, Persons
from surveycells.extracts.design_columns import ANALYSED
from surveycells.keys.codes import canonical_code, spelled
from surveycells.keys.survey import Survey
from surveycells.keys.uses import Use, condition_uses, distinct, variable_uses
from surveycells.pools.keys import RELEASE, Pool

_RECODE = (
    "Give the pool a variable of a new name whose `cases` recode it for each `RELEASE`, and use that in its place."
)


def lacking_columns(
    surveys: Mapping[str, Survey], pool: Pool, extracts: Mapping[str, Mapping[str, Ingested]]
) -> dict[str, list[str]]:
    """By release: those of the pool's cells, items and variables that it lacks, while another release has them."""

    def has(release: str, column: str) -> bool:
        survey = surveys[release]
        files = [each for name, each in extracts[release].items() if survey.inputs.is_of_persons(name)]
        return bool(spelled(column, survey.variables)) or any(column in each for each in files)

    lacking = {}
    for release, survey in surveys.items():
        uses = [use for use in survey.later_uses if use.chooses_values and use.at[0] != "pool"]
        for name, variable in survey.variables.items():
            if name not in pool.members[release].variables:
                uses += variable_uses(name, variable)
        required = [use.column for use in condition_uses(survey.population, "")]
        lacking[release] = [
            use.column
            for use in distinct(uses)
            if not has(release, use.column) and any(has(other, use.column) for other in surveys)
            if not spelled(use.column, required)
        ]
    return lacking


def review_columns(
    surveys: Mapping[str, Survey], pool: Pool, members: Mapping[str, Persons], problems: Problems
) -> None:
    release, survey = next(iter(surveys.items()))
    own = {name: each for name, each in survey.variables.items() if name not in pool.members[release].variables}
    uses: list[Use] = [*condition_uses(survey.population, "population")]
    uses += [use for use in survey.later_uses if use.at[0] != "pool"]
    for name, variable in own.items():
        its_uses = list(variable_uses(name, variable))
        if not any(spelled(use.column, [RELEASE]) for use in its_uses):  # which tells the releases apart on purpose
            uses += its_uses
    for use in distinct(uses):
        made_by_pool = (own_name := spelled(use.column, own)) and not own[own_name].source
        if (
            not made_by_pool
            and not spelled(use.column, [RELEASE])
            and all(use.column in each for each in members.values())
        ):
            _compare_column(use.column, members, problems)


def _compare_column(name: str, members: Mapping[str, Persons], problems: Problems) -> None:
    values = {member: each[name][each[ANALYSED]] for member, each in members.items()}
    has_words = {member: each.dtype == "str" for member, each in values.items() if each.notna().any()}
    lacking = [member for member, each in values.items() if member not in has_words and len(each)]
    if has_words and lacking:
        done = f"nobody in {listed(lacking)} has a value, so what rests on it describes the other releases only."
        doubt(
            name, done, "If it has another name there, rename it with a variable of that release.", "one-release-lacks"
        )
    if len(set(has_words.values())) > 1:
        words, numbers = max(has_words, key=has_words.__getitem__), min(has_words, key=has_words.__getitem__)
        doubt(name, f"holds words in {words} and numbers in {numbers}.", _RECODE, "coded-unlike")
    codebooks = {
        member: {code: canonical_code(label) for code, label in each.about.value_labels_of(name).items()}
        for member, each in members.items()
    }
    for (first, ours), (second, theirs) in itertools.combinations(codebooks.items(), 2):
        if any(label in theirs.values() and theirs.get(code) != label for code, label in ours.items()):
            problems.add(f"pool: {first} and {second} give the same label of {name} to different codes. {_RECODE}")
        elif any(theirs.get(code, label) != label for code, label in ours.items()):
            done = f"a code has one label in {first} and another in {second}, and is taken as the same."
            doubt(name, done, f"Its meaning may have changed. {_RECODE}", "coded-unlike")
