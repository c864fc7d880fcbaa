"""A table's footnotes: fixed symbols for flags, and letters for other notes in their order of use."""

import string
from collections.abc import Iterable, Sequence

from surveycells.estimation.notes import MAY_HAVE_SOME
from surveycells.estimation.tables import HIDDEN, SUPPRESSED
from surveycells.printing.numbers import persons, threshold
from surveycells.publishing.base_release import BaseRelease
from surveycells.publishing.withholding import FAILS_NCHS, TOO_FEW
from surveycells.results.notes import Note

FLAG_SYMBOLS = {"*": "*", SUPPRESSED: "S", "review": "§", "complement": "¶", HIDDEN: "--"}
BELOW_ZERO, BIASED = "†", "‡"


def symbol_meanings(release: BaseRelease, percentages: bool = True) -> dict[str, str]:
    rule = release.reliability
    rare = ""
    if percentages and rule.percentages == "usda":
        rare = f"; for a percentage outside 25 to 75, fewer than {8 * rule.vif:g} persons expected on its smaller side"
    return {
        "*": f"May be unreliable: fewer than {persons(rule.least_n)}, or a relative SE that is over "
        f"{threshold(rule.max_rse)} or cannot be computed{rare} (USDA's rule).",
        BELOW_ZERO: "The lower limit is below zero. For an amount that cannot be, read it as zero: the data are too "
        "sparse or skewed for a symmetric interval.",
        BIASED: f"The cell's variance has a bias over {threshold(release.findings.max_bias)}. The SE is shown as "
        "computed, and Kott's interval corrects for the bias.",
        "S": FAILS_NCHS.sentence,
        "--": TOO_FEW.sentence,
        "§": "NCHS's standard asks for review: fewer than 8 degrees of freedom, or an estimate of 0 or 100%.",
        "¶": "The percentage meets NCHS's standard, but its complement does not.",
    }


def in_units(footnotes: Sequence[tuple[str, str]], release: BaseRelease) -> list[tuple[str, str]]:
    """Our notes speak of persons, and a release may call its units otherwise."""
    levels = [level for dimension in release.dimensions for level in release.levels(dimension)]
    return [(mark, release.report.units.reworded(text, levels)) for mark, text in footnotes]


class Footnotes:
    def __init__(self, meanings: dict[str, str] | None = None) -> None:
        self._meanings = meanings or {}
        self._exact: dict[str, set[str]] = {}
        self._symbols: set[str] = set()
        self._letters: dict[str, str] = {}
        self._texts: dict[str, tuple[float, str]] = {}  # each with its bound

    def symbol(self, symbol: str, applies: bool = True, meaning: str = "") -> str:
        """A `meaning` is more exact than the symbol's usual one, which serves where rows give several."""
        if meaning:
            self._exact.setdefault(symbol, set()).add(meaning)
        if applies:
            self._symbols.add(symbol)
        return symbol if applies else ""

    def flag(self, flag: str) -> str:
        return "".join(self.symbol(FLAG_SYMBOLS[word]) for word in flag.split()) if flag else ""

    def mark(self, text: object) -> str:
        """The letter of a footnote, if there is a text."""
        return self._letter(text, text) if isinstance(text, str) and text else ""

    def mark_notes(self, notes: Sequence[Note]) -> str:
        """One letter for those that are printed. Notes that differ only in a bound share one, with the largest."""
        printed = [note for note in notes if note.printed]
        if not printed:
            return ""
        key = " ".join(note.code if note.code == MAY_HAVE_SOME.code else note.token for note in printed)
        bounds = [float(note.values[-1]) for note in printed if note.code == MAY_HAVE_SOME.code]
        return self._letter(key, " ".join(note.sentence for note in printed), max(bounds, default=0))

    def _letter(self, key: str, text: str, bound: float = 0) -> str:
        self._texts[key] = max((bound, text), self._texts.get(key, (bound, text)))
        return self._assigned(key)

    def reserve(self, texts: Iterable[str]) -> None:
        """Gives them the next letters. One that is then not used is not listed."""
        for text in texts:
            self._assigned(text)

    def _assigned(self, key: str) -> str:
        turn, letter = divmod(len(self._letters), 26)
        return self._letters.setdefault(key, string.ascii_lowercase[letter] * (turn + 1))

    def listed(self) -> list[tuple[str, str]]:
        meanings = self._meanings | {symbol: min(each) for symbol, each in self._exact.items() if len(each) == 1}
        symbols = [(symbol, meaning) for symbol, meaning in meanings.items() if symbol in self._symbols]
        return symbols + [(letter, self._texts[key][1]) for key, letter in self._letters.items() if key in self._texts]
