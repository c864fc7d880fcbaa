"""The appendix that defines each variable."""

from typing import Any

from surveycells.release.wording import variable_in_words
from surveycells.report.edition import Edition


def view(edition: Edition) -> list[dict[str, Any]]:
    counts = {(topic, name): value for topic, name, value in edition.bundle.table("sample").itertuples(index=False)}
    own = [
        {
            "name": f"{variable.label} ({name})" if variable.label else name,
            "definition": variable_in_words(variable),
            "missing": counts["missing variables", name],
            "undefined": counts.get(("undefined variables", name)),
        }
        for name, variable in edition.release.variables.items()
    ]
    of_members = [
        {
            "name": f"{name}, in {prefix[:-1]}",
            "definition": variable_in_words(variable),
            "missing": None,
            "undefined": None,
        }
        for prefix, part in edition.release.parts().items()
        for name, variable in part.variables.items()
        if name not in edition.release.variables
    ]
    return of_members + own
