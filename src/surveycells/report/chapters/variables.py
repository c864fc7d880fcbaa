"""The appendix that defines each variable."""

from typing import Any

from surveycells.keys.variables import Variable
from surveycells.keys.wording import variable_in_words
from surveycells.printing.published import Published
from surveycells.release.model import Release
from surveycells.release.surveys import surveys_of


def _definition(release: Release, variable: Variable) -> str:
    """Only our own words are changed, as a column may be called persons."""
    return variable_in_words(variable).replace("the person’s rows", f"the {release.report.units.singular}’s rows")


def view(release: Release, published: Published) -> list[dict[str, Any]]:
    counts = {(topic, name): value for topic, name, value in published.bundle.table("sample").itertuples(index=False)}
    own = [
        {
            "name": f"{variable.label} ({name})" if variable.label else name,
            "definition": _definition(release, variable),
            "missing": counts["missing variables", name],
            "undefined": counts.get(("undefined variables", name)),
        }
        for name, variable in release.variables.items()
    ]
    of_members = [
        {
            "name": f"{name}, in {member}",
            "definition": _definition(release, variable),
            "missing": None,
            "undefined": None,
        }
        for member, survey in surveys_of(release).items()
        for name, variable in survey.variables.items()
        if name not in release.variables
    ]
    return of_members + own
