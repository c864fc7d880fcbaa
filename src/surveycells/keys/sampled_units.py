"""What a report calls those who were sampled: persons, homes, farms."""

import re
from collections.abc import Iterable
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from surveycells.keys.section import Section

Noun = Annotated[str, Field(pattern=r"^\w[\w -]*$")]
_SINGULAR_ENDINGS = {
    "people": "person",
    "children": "child",
    "men": "man",
    "ies": "y",
    "sses": "ss",
    "ches": "ch",
    "shes": "sh",
    "xes": "x",
    "s": "",
}
_OF_PERSONS = re.compile(r"\b(?P<noun>[Pp]ersons?|[Nn]obody)\b(?P<who> who\b)?")


class Units(Section):
    singular: Noun = Field(description="Such as home.")
    plural: Noun = Field(description="Such as homes.")

    typed_as = ("array", "string")

    @classmethod
    def _from_shorthand(cls, value: Any) -> Any:
        if isinstance(value, list) and len(value) == 2:
            return {"singular": value[0], "plural": value[1]}
        if isinstance(value, str):
            return {"singular": _singular(value), "plural": value}
        return value

    @model_validator(mode="after")
    def _has_the_singular_first(self) -> Self:
        if self.singular == f"{self.plural}s":
            raise ValueError(f"the singular comes first. Write [{self.plural}, {self.singular}]")
        return self

    def reworded(self, text: str, names: Iterable[str] = ()) -> str:
        """One of our own sentences about persons, with these units in their place. It may quote `names`, which stay."""
        if self.plural == "persons":
            return text

        kept = [place.span() for name in names if name in text for place in re.finditer(re.escape(name), text)]

        def replacement(found: re.Match[str]) -> str:
            if any(start <= found.start() and found.end("noun") <= end for start, end in kept):
                return found[0]
            nouns = {"person": self.singular, "persons": self.plural, "nobody": f"no {self.singular}"}
            noun = nouns[found["noun"].lower()]
            if found["noun"][0].isupper():
                noun = noun[0].upper() + noun[1:]
            return f"{noun} that" if found["who"] else noun

        return _OF_PERSONS.sub(replacement, text)


def _singular(plural: str) -> str:
    if " " not in plural and not plural.endswith(("ss", "us", "uses")):
        for ending, singular in _SINGULAR_ENDINGS.items():
            if plural.endswith(ending):
                return plural.removesuffix(ending) + singular
    raise ValueError("give the singular and the plural, such as [home, homes]")
