"""Formulas, parsed into steps for a stack. No text of one is ever run as Python or R."""

import math
import re
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, NoReturn

from surveycells import limits
from surveycells.errors import did_you_mean

_MANY = limits.FORMULA_CHARACTERS
FUNCTIONS = {  # with their least and most arguments
    **dict.fromkeys(["abs", "sqrt", "log", "exp"], (1, 1)),
    "round": (1, 2),
    **dict.fromkeys(["min", "max", "coalesce", "sum", "mean"], (2, _MANY)),
}
_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?(?![\w.]))"
    r"|(?P<name>[^\W\d][\w.]*|`[^`]+`)|(?P<sign>\*\*|\S))"
)
_ADVICE = {
    "**": "Write a power with ^.",
    **dict.fromkeys(
        "\"'", "A formula has no text. For categories use `when` or `cases`; put an odd name in backticks."
    ),
    **dict.fromkeys("<>=!&|?", "A formula makes no comparison. Use `when` or `cases`."),
}


@dataclass(frozen=True)
class Operation:
    name: str  # a function or a sign
    arguments: int  # taken from the top of the stack


Step = float | str | Operation  # a number, a column's name, or what to do with earlier ones
_NEGATION: list[Step] = [-1.0, Operation("*", 2)]


@cache
def parsed(formula: str) -> tuple[Step, ...]:
    """Raises ValueError, with what to do."""
    if len(formula) > limits.FORMULA_CHARACTERS:
        raise ValueError(f"is longer than the limit of {limits.FORMULA_CHARACTERS:,} characters. Split it in two")
    return _Parser(formula).whole()


def names_in(formula: str) -> list[str]:
    return list(dict.fromkeys(step for step in parsed(formula) if isinstance(step, str)))


def split_numbers(formula: str) -> list[str]:
    """What looks like one number, such as 2,500 or 0,5, but is read as two arguments."""
    parser = _Parser(formula)
    parser.whole()
    return parser.split_numbers


class _Token(NamedTuple):
    kind: str  # a group of _TOKEN, or "end"
    text: str
    position: int  # in the formula, from 1


class _Parser:
    def __init__(self, formula: str) -> None:
        self.tokens: list[_Token] = []
        for match in _TOKEN.finditer(formula.replace("−", "-")):
            kind = match.lastgroup or ""
            self.tokens.append(_Token(kind, match[kind], match.start(kind) + 1))
        self.tokens.append(_Token("end", "", 0))
        self.steps: list[Step] = []
        self.split_numbers: list[str] = []
        self.cursor = 0
        self.depth = 0

    def whole(self) -> tuple[Step, ...]:
        self._terms()
        if self.tokens[self.cursor].kind != "end":
            self._fail("one of + - * / ^")
        return tuple(self.steps)

    def _takes(self, *signs: str) -> str:
        kind, text, _ = self.tokens[self.cursor]
        if kind != "sign" or text not in signs:
            return ""
        self.cursor += 1
        return text

    def _fail(self, expected: str) -> NoReturn:
        kind, text, position = self.tokens[self.cursor]
        found = "the end" if kind == "end" else f"'{text}' at character {position}"
        raise ValueError(f"expected {expected}, but found {found}. {_ADVICE.get(text, '')}".rstrip(". "))

    def _terms(self) -> None:
        self._factors()
        while sign := self._takes("+", "-"):
            self._factors()
            self.steps.append(Operation(sign, 2))

    def _factors(self) -> None:
        self._signed()
        while sign := self._takes("*", "/"):
            self._signed()
            self.steps.append(Operation(sign, 2))

    def _signed(self) -> None:
        """As in R and SAS, -2^2 is -4, and 2^3^2 is 2^9."""
        if self.depth > limits.FORMULA_DEPTH:
            raise ValueError(f"is nested deeper than the limit of {limits.FORMULA_DEPTH} levels. Split it in two")
        self.depth += 1
        if sign := self._takes("+", "-"):
            self._signed()
            if sign == "-":
                self.steps += _NEGATION
        else:
            self._operand()
            if self._takes("^"):
                self._signed()
                self.steps.append(Operation("^", 2))
        self.depth -= 1

    def _operand(self) -> None:
        kind, text, _ = self.tokens[self.cursor]
        if self._takes("("):
            self._terms()
            self._close()
            return
        if kind not in ("number", "name"):
            self._fail("a number, a name or a bracket")
        self.cursor += 1
        if kind == "name" and self._takes("("):
            self._call(text.lower())
        elif kind == "name":
            self.steps.append(text.strip("`"))
        elif math.isinf(float(text)):
            raise ValueError(f"{text} is too large a number")
        else:
            self.steps.append(float(text))

    def _call(self, name: str) -> None:
        if name not in FUNCTIONS:
            hint = did_you_mean({"ln": "log"}.get(name, name), FUNCTIONS)
            raise ValueError(f"there is no function '{name}'.{hint} The functions are: {', '.join(FUNCTIONS)}")
        starts: list[int] = []
        commas: list[int] = []
        while not starts or self._takes(","):
            if starts:
                commas.append(self.cursor - 1)
            starts.append(len(self.steps))
            self._terms()
        self._close()
        least, most = FUNCTIONS[name]
        if not least <= len(starts) <= most:
            allowed = {1: "one argument", 2: "one or two arguments"}.get(most, "two or more values of the same person")
            raise ValueError(f"{name} takes {allowed}, not {len(starts)}")
        if name == "round" and len(starts) == 2:
            digits, *sign = self.steps[starts[1] :]
            if digits not in range(16) or sign not in ([], _NEGATION):
                raise ValueError("round takes the decimals as a whole number: round(x, 1) rounds to tenths")
        self.steps.append(Operation(name, len(starts)))
        for comma in commas:
            self._note_if_in_number(comma, is_needed=len(starts) == 2)

    def _note_if_in_number(self, comma: int, is_needed: bool) -> None:
        """A comma that the function needs, as in min(x/2,500), is in a number only before the likes of 000."""
        before, _, after = self.tokens[comma - 1 : comma + 2]
        touches_both = after.position == before.position + len(before.text) + 1
        if not (before.text.isdigit() and after.kind == "number" and touches_both):
            return
        if not is_needed or re.match("0[0-9]", after.text):
            self.split_numbers.append(f"{before.text},{after.text}")

    def _close(self) -> None:
        if not self._takes(")"):
            self._fail("a closing bracket")
