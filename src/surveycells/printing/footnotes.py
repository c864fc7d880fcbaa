"""A table's footnotes: fixed symbols for flags, and letters for other notes in their order of use."""

import re
import string

from surveycells.printing.numbers import persons, threshold
from surveycells.publishing.withholding import HIDDEN, SUPPRESSED, TOO_FEW
from surveycells.release.model import Release

FLAG_SYMBOLS = {"*": "*", "suppressed": "S", "review": "§", "complement": "¶", HIDDEN: "--"}
BELOW_ZERO, BIASED = "†", "‡"
_BOUND = re.compile(r"up to (\d[\d.e-]*)%")
# Sentences of a note about what no table prints, or what a table says once for all its rows.
_NOT_FOR_PRINT = re.compile(r"[^.]*(no design effect|as the skew interval)[^.]*\.")


def symbol_meanings(release: Release, percentages: bool = True) -> dict[str, str]:
    rule = release.reliability
    rare = f"; for a percentage outside 25 to 75, fewer than {8 * rule.vif:g} persons expected on its smaller side"
    rare *= percentages and rule.percentages == "usda"
    return {
        "*": f"May be unreliable: fewer than {persons(rule.least_n)}, or a relative SE that is over "
        f"{threshold(rule.max_rse)} or cannot be computed{rare} (USDA's rule).",
        BELOW_ZERO: "The lower limit is below zero. For an amount that cannot be, read it as zero: the data are too "
        "sparse or skewed for a symmetric interval.",
        BIASED: f"The cell's variance has a bias over {threshold(release.findings.max_bias)}. The SE is shown as "
        "computed, and Kott's interval corrects for the bias.",
        "S": SUPPRESSED,
        "--": TOO_FEW,
        "§": "NCHS's standard asks for review: fewer than 8 degrees of freedom, or an estimate of 0 or 100%.",
        "¶": "The percentage meets NCHS's standard, but its complement does not.",
    }


class Footnotes:
    def __init__(self, meanings: dict[str, str] | None = None) -> None:
        self._meanings = meanings or {}
        self._exact: dict[str, set[str]] = {}
        self._symbols: set[str] = set()
        self._letters: dict[str, str] = {}
        self._texts: dict[str, str] = {}

    def symbol(self, symbol: str, applies: bool = True, meaning: str = "") -> str:
        """A `meaning` is more exact than the symbol's usual one, which serves where rows give several."""
        if meaning:
            self._exact.setdefault(symbol, set()).add(meaning)
        if applies:
            self._symbols.add(symbol)
        return symbol if applies else ""

    def flag(self, flag: str) -> str:
        return "".join(self.symbol(FLAG_SYMBOLS[word]) for word in flag.split())

    def mark(self, note: object) -> str:
        """The letter of a note, if there is one. Notes that differ only in a bound share one, with the largest."""
        if not isinstance(note, str) or not (note := _NOT_FOR_PRINT.sub("", note).strip()):
            return ""
        turn, letter = divmod(len(self._letters), 26)
        key = _BOUND.sub("", note)
        self._texts[key] = max(note, self._texts.get(key, note), key=lambda each: [*map(float, _BOUND.findall(each))])
        return self._letters.setdefault(key, string.ascii_lowercase[letter] * (turn + 1))

    def listed(self) -> list[tuple[str, str]]:
        meanings = self._meanings | {symbol: min(each) for symbol, each in self._exact.items() if len(each) == 1}
        symbols = [(symbol, meaning) for symbol, meaning in meanings.items() if symbol in self._symbols]
        return symbols + [(letter, self._texts[key]) for key, letter in self._letters.items()]
