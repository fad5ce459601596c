"""Evaluates the small part of LaTeX that the formula sheet uses, and refuses anything else.

Symbols are looked up as they are printed, the longest first. A symbol's value may be a function
whose parameters name other symbols, as in ``{"p_n": lambda n: ...}``, so that it follows the
index of a sum. ``indices`` is the range of a sum that has no limits.
"""

import inspect
import math
import operator
import re

RELATIONS = ("=", r"\ne", r"\le", r"\ge", "<", ">", r"\approx")
_ENDS = (*RELATIONS, "+", "-", ")", "}", ",")
_OPERATIONS = {"+": operator.add, "-": operator.sub, "/": operator.truediv}


def bare(latex):
    """Without the spaces and sizes, which carry no meaning."""
    return re.sub(r"\s|\\left|\\right", "", latex)


def evaluate(latex, symbols):
    """The values of a formula's sides, and the relations between them."""
    symbols = {bare(name): value for name, value in symbols.items()}
    parser = _Parser(bare(latex), symbols)
    sides, relations = [parser.sum()], []
    while relation := parser.take(*RELATIONS):
        relations.append(relation)
        sides.append(parser.sum())
    if parser.rest:
        raise ValueError(f"cannot read {parser.rest!r} in {latex!r}")
    return [side(symbols) for side in sides], relations


def _apply(function, *parts):
    return lambda symbols: function(*(part(symbols) for part in parts))


def _look_up(name, symbols):
    value = symbols[name]
    if callable(value):
        return value(*(symbols[index] for index in inspect.signature(value).parameters))
    return value


class _Parser:
    """Each method reads one piece, and returns a function from the symbols to its value."""

    def __init__(self, text, names):
        self.rest, self.names = text, sorted(names, key=len, reverse=True)

    def take(self, *options):
        found = next((option for option in options if self.rest.startswith(option)), "")
        self.rest = self.rest[len(found) :]
        return found

    def need(self, *options):
        if not (found := self.take(*options)):
            raise ValueError(f"cannot read {self.rest!r}")
        return found

    def until(self, end):
        value = self.sum()
        self.need(end)
        return value

    def sum(self):
        value = _apply(operator.neg, self.product()) if self.take("-") else self.product()
        while sign := self.take("+", "-"):
            value = _apply(_OPERATIONS[sign], value, self.product())
        return value

    def product(self):
        value = self.power()
        while self.rest and not self.rest.startswith(_ENDS):
            operation = _OPERATIONS.get(self.take("/", r"\times"), operator.mul)
            value = _apply(operation, value, self.power())
        return value

    def power(self):
        value = self.atom()
        if self.take("!"):
            return _apply(math.factorial, value)
        return _apply(operator.pow, value, self.argument()) if self.take("^") else value

    def argument(self):
        """A group, or one character: as in LaTeX, 2^10 is not 1024."""
        if self.take("{"):
            return self.until("}")
        character, self.rest = self.rest[:1], self.rest[1:]
        return _Parser(character, self.names).atom()

    def atom(self):
        if name := self.take(*self.names):
            return lambda symbols: _look_up(name, symbols)
        if digits := re.match(r"\d+", self.rest):
            self.take(digits[0])
            return lambda _: int(digits[0])
        start = self.need("(", "e", r"\infty", r"\dfrac", r"\ln(", r"\min(", r"\sum_", r"\prod_")
        if start == "(":
            return self.until(")")
        if start in ("e", r"\infty"):
            return lambda _: math.e if start == "e" else math.inf
        if start == r"\dfrac":
            return _apply(operator.truediv, self.argument(), self.argument())
        if start == r"\ln(":
            return _apply(math.log, self.until(")"))
        if start == r"\min(":
            return _apply(min, self.until(","), self.until(")"))
        return self.series(math.fsum if start == r"\sum_" else math.prod)

    def series(self, combine):
        limited, index = self.take("{"), self.need(*"ijkn")
        values = operator.itemgetter("indices")
        if limited:
            self.need("=")
            first = self.until("}")
            self.need("^")
            values = _apply(lambda low, high: range(low, high + 1), first, self.argument())
        term = self.product()
        return lambda symbols: combine(term({**symbols, index: i}) for i in values(symbols))
