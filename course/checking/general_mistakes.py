"""Slips that can befall any number: its units, a percentage, a reciprocal, its sign."""

import re
from collections.abc import Iterator

from course.checking.mistakes import Mistake

SHARES = ("probability", "fraction")

_TIMES = {  # symbol: (seconds, word)
    "µs": (1e-6, "microsecond"),
    "ms": (1e-3, "millisecond"),
    "s": (1.0, "second"),
    "min": (60.0, "minute"),
    "h": (3600.0, "hour"),
    "days": (86400.0, "day"),
}
_SYMBOLS = {
    spelling: symbol
    for symbol, (_, word) in _TIMES.items()
    for spelling in (symbol, word, f"{word}s")
}


def rescalings(value: float, unit: str, about_data: bool) -> Iterator[Mistake]:
    """``value`` as it would look in the wrong unit. ``about_data``: bits or bytes are involved."""
    if unit in SHARES:
        yield Mistake(
            100 * value,
            "percent for a fraction",
            "@ looks like a *percentage*. Give it as a number between 0 and 1.",
        )
    if unit == "%":
        yield Mistake(
            value / 100,
            "a fraction for percent",
            "Your number looks like a *fraction*. The question asks for a percentage.",
        )
    yield from _other_times(value, unit)
    if about_data:
        for factor in (8, 1 / 8):
            yield Mistake(
                value * factor,
                "bits and bytes",
                "@ is out by a factor of eight: check where you have *bits* and where *bytes*.",
            )


def inversions(value: float, unit: str) -> Iterator[Mistake]:
    """``value`` upside down, with its sign changed, or for the opposite event."""
    if value == 0:
        return
    yield Mistake(
        1 / value,
        "a reciprocal",
        "@ is upside down. Has a *rate* changed places with a mean *time*, or the top of a "
        "fraction with the bottom?",
    )
    yield Mistake(-value, "the sign", "@ has the wrong sign. Is a subtraction the wrong way round?")
    if unit in SHARES:
        yield Mistake(
            1 - value,
            "the opposite event",
            "@ belongs to the *opposite* event. Read again which one the question asks about.",
        )


def _other_times(value: float, unit: str) -> Iterator[Mistake]:
    *counted, last = re.split(r"per |/", unit)
    symbol = _SYMBOLS.get(last.strip())
    if symbol is None:
        return
    seconds, word = _TIMES[symbol]
    for other_seconds, other in _TIMES.values():
        if other == word:
            continue
        ratio = other_seconds / seconds if counted else seconds / other_seconds
        yours, asked = (
            (f"*per {other}*", f"per {word}") if counted else (f"in *{other}s*", f"in {word}s")
        )
        yield Mistake(
            value * ratio,
            "units of time",
            f"Check the units: your number looks as if it is {yours}, and the question asks for "
            f"it {asked}.",
        )
