"""The appendix that defines each variable."""

from typing import Any

from surveycells.keys.wording import variable_in_words
from surveycells.printing.published import Published


def view(published: Published) -> list[dict[str, Any]]:
    counts = {(topic, name): value for topic, name, value in published.bundle.table("sample").itertuples(index=False)}
    own = [
        {
            "name": f"{variable.label} ({name})" if variable.label else name,
            "definition": variable_in_words(variable),
            "missing": counts["missing variables", name],
            "undefined": counts.get(("undefined variables", name)),
        }
        for name, variable in published.release.variables.items()
    ]
    of_members = [
        {
            "name": f"{name}, in {prefix[:-1]}",
            "definition": variable_in_words(variable),
            "missing": None,
            "undefined": None,
        }
        for prefix, part in published.release.parts().items()
        for name, variable in part.variables.items()
        if name not in published.release.variables
    ]
    return of_members + own
