"""What an item's `unit` says about its scale."""

import re

_PERCENT = re.compile(r"%|percent|per cent|\bpct\b|(?:per |/) ?100\b(?![,. ]0)|per hundred(?! thousand)", re.IGNORECASE)
_PER_MANY = re.compile(r"(?:per|/) ?1[0,. ]*0k?\b|‰|per ?mille|per (?:\w+ )?(?:thousand|million)", re.IGNORECASE)
_FRACTION = re.compile(r"(?:proportion|fraction)\b", re.IGNORECASE)


def is_scaled(unit: str) -> bool:
    """Whether it is a percentage, or per some other power of ten."""
    return bool(_PERCENT.search(unit) or _PER_MANY.search(unit))


def is_other_than_percent(unit: str) -> bool:
    """Whether it names a scale, and not that of a percentage."""
    return bool(_PER_MANY.search(unit) or _FRACTION.match(unit)) and not _PERCENT.search(unit)
