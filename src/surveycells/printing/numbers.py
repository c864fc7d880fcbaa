"""Numbers as they are printed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any

from surveycells.estimation.statistics import STATISTICS
from surveycells.estimation.statistics.base import Statistic
from surveycells.estimation.statistics.modelled import MODELLED
from surveycells.rounding import rounded, rounded_text, rounded_to_figures

if TYPE_CHECKING:
    import pandas as pd

ABSENT = "–"
_SE_WITHOUT_DECIMALS = 1000
_WRITTEN_OUT = 1e18


def _is_absent(value: Any) -> bool:
    """None, NaN, an infinity or pandas' NA."""
    return not isinstance(value, (float, Real)) or not math.isfinite(value)


def fixed(value: Any, digits: int = 0) -> str:
    """With thousands marks and a true minus sign."""
    if _is_absent(value):
        return ABSENT
    text = rounded_text(value, digits) if abs(value) < _WRITTEN_OUT else f"{rounded_to_figures(value, 3):.2e}"
    return text.replace("-", "−")


def percent(fraction: Any, digits: int = 1) -> str:
    return ABSENT if _is_absent(fraction) else fixed(100 * float(fraction), digits)


def p_value(p: float) -> str:
    return "<0.001" if p < 0.001 else fixed(p, 3)


def threshold(fraction: float) -> str:
    return f"{100 * fraction:g}%"


def default_digits(in_percent: bool, typical: float) -> int:
    """The decimals that give a typical estimate three figures."""
    return 1 if in_percent or not 0 < typical < math.inf else min(max(2 - math.floor(math.log10(typical)), 0), 10)


def significant(value: Any) -> str:
    return ABSENT if _is_absent(value) else fixed(value, default_digits(False, value))


def never_zero(value: Any, digits: int) -> str:
    """A positive number that would print as zero is shown as less than half the last digit."""
    if 0 < value < 10.0**-digits and not rounded(value, digits):
        return f"<{0.5 * 10.0**-digits:.{digits + 1}f}"
    return fixed(value, digits)


def counted(count: float, noun: str, plural: str = "") -> str:
    return f"{fixed(count)} {noun if fixed(count) == '1' else plural or noun + 's'}"


def persons(least: float) -> str:
    """The whole number below which a count is also below `least`."""
    return counted(math.ceil(least - 1e-9), "person")


def in_words(names: Sequence[str], most: int = 24) -> str:
    names = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most + 1 else list(names)
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


@dataclass(frozen=True)
class ItemFormat:
    """A row of the `items` table. As in USDA's tables, an SE has one decimal more than its estimate."""

    item: str
    label: str
    unit: str
    statistic: str
    digits: int

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @cached_property
    def kind(self) -> type[Statistic]:
        return STATISTICS.get(self.statistic) or MODELLED[self.statistic]

    @property
    def statistic_name(self) -> str:
        return self.kind.heading

    @cached_property
    def factor(self) -> int:
        return 100 if self.kind.in_percent else 1

    def estimate(self, value: float) -> str:
        return fixed(value * self.factor, self.digits)

    def se(self, value: float) -> str:
        """A zero would claim certainty."""
        return never_zero(value * self.factor, self.se_digits(value)) if value else ABSENT

    def se_digits(self, value: float) -> int:
        return self.digits + int(value * self.factor < _SE_WITHOUT_DECIMALS)

    def interval(self, low: float, high: float) -> str:
        first, last = self.estimate(low), self.estimate(high)
        return ABSENT if ABSENT in (first, last) else f"{first} to {last}"


def item_formats(items: "pd.DataFrame") -> dict[str, ItemFormat]:
    rows = items.fillna({"unit": "", "digits": 1}).itertuples()
    return {row.item: ItemFormat(row.item, row.label, row.unit, row.statistic, int(row.digits)) for row in rows}
