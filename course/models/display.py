"""A model as a small table, in plain text and in HTML."""

import dataclasses
import textwrap
from html import escape
from typing import Any

from course.models.errors import NoFormulaError, UnstableQueueError

MEANINGS = {
    "load": "offered work, in erlangs",
    "rho": "load per server",
    "utilization": "busy share of one server",
    "throughput": "completed per unit time",
    "L": "mean number in the system",
    "Lq": "mean number waiting",
    "W": "mean stay",
    "Wq": "mean wait",
    "p_wait": "share who have to wait",
    "p_block": "share turned away",
    "p_drop": "share of handoffs dropped",
    "p_abandon": "share who give up",
}
SPECIAL = ("load", "rho", "p_drop", "p_abandon")
MOST_PARTS = 8
BLANK = "-"


def _brief(value: Any) -> str:
    if isinstance(value, tuple):
        return "[" + ", ".join([*map(_brief, value[:6]), *["..."] * (len(value) > 6)]) + "]"
    return f"{value:.12g}" if isinstance(value, float) else repr(value)


def heading(model: Any) -> str:
    """The model as it would be typed, with long lists cut short."""
    if not dataclasses.is_dataclass(model):
        return repr(model)
    values = {field.name: getattr(model, field.name) for field in dataclasses.fields(model)}
    given = (f"{name}={_brief(value)}" for name, value in values.items() if value is not None)
    return f"{type(model).__name__}({', '.join(given)})"


def _table(model: Any) -> tuple[list[list[str]], list[str]]:
    """The rows (a measure, its values, its meaning) under a header row, and the notes below."""
    parts = model._parts()
    columns = {"all" if parts else "value": model} | dict(list(parts.items())[:MOST_PARTS])
    notes = [] if model.stable else [f"Overloaded: {model._overload()}"]
    gaps = []

    def cell(column: Any, name: str) -> str:
        if name in SPECIAL and name not in column._extras:
            return BLANK
        try:
            return f"{getattr(column, name):.6g}"
        except NoFormulaError as error:
            gaps.append(str(error))
        except UnstableQueueError:
            pass
        return BLANK

    rows = [["measure", *columns, "meaning"]]
    for name, meaning in MEANINGS.items():
        cells = [cell(column, name) for column in columns.values()]
        if set(cells) != {BLANK}:
            rows.append([name, *cells, meaning])
    notes += gaps[:1]
    if not model.exact:
        notes.append("These figures are approximate. Check them with .simulate().")
    if len(parts) > MOST_PARTS:
        notes.append(f"The first {MOST_PARTS} of {len(parts)} are shown.")
    return rows, notes


def text(model: Any) -> str:
    """The table for a terminal."""
    rows, notes = _table(model)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([heading(model), *lines, *(textwrap.fill(note, 88) for note in notes)])


def html(model: Any) -> str:
    """The table for a notebook. It sets no colours, so it follows a light or a dark theme."""
    rows, notes = _table(model)

    def line(row: list[str], tag: str) -> str:
        sides = ["left", *["right"] * (len(row) - 2), "left"]
        cells = (
            f'<{tag} style="text-align:{side}">{escape(cell)}</{tag}>'
            for side, cell in zip(sides, row, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    return (
        f"<div><p><code>{escape(heading(model))}</code></p>"
        f'<table style="margin-left:0;color:inherit"><thead>{line(rows[0], "th")}</thead>'
        f"<tbody>{''.join(line(row, 'td') for row in rows[1:])}</tbody></table>"
        + "".join(f'<p style="max-width:44em">{escape(note)}</p>' for note in notes)
        + "</div>"
    )
