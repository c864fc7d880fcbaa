"""Keys with nothing after them. YAML reads that as `null`, but it is as often a value that was forgotten."""

from collections.abc import Mapping
from typing import Any

from surveycells.doubts import doubt
from surveycells.keys.yaml_text import Document

_NEVER_BLANK = (("design", "stratum"), ("design", "psu"))


def doubt_blank_keys(layer: Document, inherited: Mapping[str, Any]) -> None:
    """A blank stratum or PSU becomes empty text, which is an error."""
    for at in layer.blanks:
        section, *keys = str(at[0]).lower(), *map(str, at[1:])
        if (section, *map(str.lower, keys)) in _NEVER_BLANK and isinstance(design := layer.value.get("design"), dict):
            design.update({key: "" for key in design if key.lower() == keys[0].lower()})
            continue
        base = inherited.get(section)
        removes = len(keys) < 2 and base is not None and (not keys or (isinstance(base, dict) and keys[0] in base))
        if removes:
            done = "is blank, which removes what `extends` gave it."
            doubt(
                ".".join([section, *keys]), done, "Fill it in, or write `null` to remove it.", "blank", acceptable=False
            )
        elif (section, len(keys)) not in (("items", 1), ("dimensions", 2)):  # a column's mean; and see below
            doubt(
                ".".join([section, *keys]),
                "is blank, so it has no effect.",
                "Fill it in, or delete the key.",
                "blank",
                acceptable=False,
            )


def doubt_blank_levels(document: Document) -> None:
    for dimension, levels in document.value.get("dimensions", {}).items():
        for level, condition in levels.items() if isinstance(levels, Mapping) else ():
            if condition is None:
                remedy = "Give it a condition, or write `{}`, which is how to say everybody."
                doubt(
                    f"dimensions.{dimension}.{level}",
                    "is blank, so everybody is in this level.",
                    remedy,
                    "blank",
                    acceptable=False,
                )
