"""Whether a reference table prints a share as a percentage or as a fraction."""

from collections.abc import Mapping, Sequence

Pair = tuple[str, float]  # an estimate or SE as printed, and ours as a fraction


def printed_number(text: str) -> float:
    return float(text.removeprefix("<").removesuffix("%"))


def share_scales(pairs: Mapping[str, Sequence[Pair]]) -> dict[str, int]:
    """100 or 1 for each item, by most of its figures. One whose figures do not tell follows the other items."""
    leanings = {item: _leaning(figures) for item, figures in pairs.items()}
    file_leaning = sum(leanings.values())
    return {item: 100 if (leaning or file_leaning) > 0 else 1 for item, leaning in leanings.items()}


def _leaning(pairs: Sequence[Pair]) -> int:
    """1 for percentages, −1 for fractions, and 0 for neither."""
    if any(text.endswith("%") for text, _ in pairs):
        return 1
    votes = sum(_vote(text, ours) for text, ours in pairs)
    if votes == 0:
        return 0
    return 1 if votes > 0 else -1


def _vote(text: str, ours: float) -> int:
    """For the scale that is nearer in ratio. A zero or a small bound fits either."""
    theirs = printed_number(text)
    if theirs > 1:
        return 1
    if text.startswith("<") or not (theirs > 0 and ours > 0):
        return 0
    return 1 if theirs > 10 * ours else -1
