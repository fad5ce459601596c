"""What a lecturer draws on the board: the queue, and the rate diagram of a chain."""

from collections.abc import Callable, Collection, Sequence
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch, Rectangle

from course.pictures.style import BLUE, GREY, INK, ORANGE, PALE_BLUE, PALE_ORANGE, PAPER, picture

Labels = str | float | Sequence[Any] | Callable[[Any], Any]


def queue_diagram(
    *,
    servers: int = 1,
    waiting: int = 3,
    capacity: int | None = None,
    busy: int | None = None,
    arrivals: str = "arrivals λ",
    service: str = "μ",
    departures: str = "departures",
    turned_away: str | None = None,
    title: str = "",
    alt: str = "",
    ax: Axes | None = None,
) -> Any:
    """A waiting room with ``waiting`` customers in it, in front of servers (all busy by default).

    ``capacity`` counts those in service; it closes the room and adds an arrow for those turned
    away, labelled ``turned_away`` ("" leaves it out). Returns the Picture, or that of ``ax``.
    """
    busy = servers if busy is None else busy
    if servers < 1 or waiting < 0 or not 0 <= busy <= servers:
        raise ValueError(f"Cannot draw {servers} servers with {busy} busy and {waiting} waiting.")
    if capacity is not None and capacity < servers:
        raise ValueError(f"capacity counts those in service: {capacity} is below {servers}.")
    places = max(6, waiting + 1) if capacity is None else capacity - servers
    if turned_away is None:
        turned_away = "" if capacity is None else "turned away"
    rows = min(servers, 4)
    half = max(0.62 * rows, 1.5 if turned_away else 0.8)
    if ax is None:
        room = "an unlimited waiting room" if capacity is None else f"{places} waiting places"
        alt = alt or f"Arrivals pass through {room} to {servers} server{'s' * (servers > 1)}."
        height = round(54 * (2 * half + 0.9)) + 40 * bool(title)
        _, ax = picture(title, alt=alt, size=(820, height))
    assert ax is not None
    blank_board(ax, (-8.6, 6.4), (-half - 0.8, half + 0.1))

    slots = min(places, 8)
    width = min(0.75, 4.8 / max(slots, 1))
    back = -slots * width
    for slot in range(slots):
        x = -(slot + 0.5) * width
        skipped = places > slots and slot == slots - 2
        if capacity is not None or slot < slots - 1:
            ax.add_patch(Rectangle((x - width / 2, -0.45), width, 0.9, fc=PAPER, ec=GREY))
        if skipped or (capacity is None and slot == slots - 1):
            draw_text(ax, x, 0, "…", color=GREY)
        elif (places - 1 if slot == slots - 1 else slot) < waiting:
            ax.add_patch(Circle((x, 0), 0.2, color=BLUE))
    if slots:
        outline = [back, 0, 0, back, back], [0.45, 0.45, -0.45, -0.45, 0.45]
        sides = 4 if capacity is None else 5
        ax.plot(outline[0][:sides], outline[1][:sides], color=INK, linewidth=1.5)
        draw_text(ax, back / 2, -0.85, "waiting room" if slots > 2 else "waiting", color=GREY)
    draw_arrow(ax, (back - 3.4, 0), (back - 0.1 * bool(slots), 0))
    draw_text(ax, back - 1.8, 0.4, arrivals)
    if turned_away:
        draw_arrow(ax, (back - 1.9, 0), (back - 1.9, -1.3), color=ORANGE)
        draw_text(ax, back - 1.9, -1.6, turned_away, color=ORANGE)

    for row in range(rows):
        y = 1.2 * ((rows - 1) / 2 - row)
        if servers > rows and row == rows - 2:
            draw_text(ax, 1.8, y, "⋮", size=14)
            continue
        working = (servers - 1 if row == rows - 1 else row) < busy
        draw_arrow(ax, (0, 0), (1.3, y))
        ax.add_patch(Circle((1.8, y), 0.5, fc=PALE_BLUE if working else PAPER, ec=INK, lw=1.5))
        draw_text(ax, 1.8, y, service, size=11)
        ax.plot([2.3, 3.3], [y, 0], color=INK, linewidth=1.3)
    draw_text(
        ax, 1.8, -0.6 * rows - 0.3, f"{servers} servers" if servers > 1 else "server", color=GREY
    )
    draw_arrow(ax, (3.3, 0), (6.2, 0))
    draw_text(ax, 4.75, 0.4, departures)
    ax.set_xlim(back - 3.7, 6.5)
    return ax.figure


def rate_diagram(
    states: Sequence[Any],
    *,
    births: Labels = "λ",
    deaths: Labels = "μ",
    loops: Labels | None = None,
    shaded: Collection[Any] = (),
    cut: Any = None,
    title: str = "",
    alt: str = "",
    ax: Axes | None = None,
) -> Any:
    """A birth-death chain: ``rate_diagram([0, 1, 2, ...], deaths=["μ", "2μ", "2μ"])``.

    ``...`` stands for skipped states. ``births`` and ``deaths`` label the arrows to the right and
    to the left: one label for all, or a list with one for each gap between neighbours (``...``
    included), or a function of the state that the arrow leaves. ``loops`` labels a discrete
    chain's arrows from each state to itself. Labels may hold $mathtext$. ``cut`` names the state
    after which to draw a cut. Returns the Picture, or that of ``ax``.
    """
    states = [... if state in ("...", "…") else state for state in states]
    real = [state for state in states if state is not ...]
    if len(states) < 2 or not real:
        raise ValueError(f"A chain needs two or more states, not {states!r}.")
    if missing := [state for state in shaded if state not in real]:
        raise ValueError(f"Cannot shade {missing}: the states are {real}.")
    if cut is not None and cut not in states[:-1]:
        raise ValueError(f"A cut comes after one of {states[:-1]}, not {cut!r}.")
    ups, downs = _labels(births, states[:-1], "births"), _labels(deaths, states[1:], "deaths")
    span = 2 * len(states) - 0.6
    low, high = -1.45 if cut is not None else -1.05, 1.05 if loops is None else 1.6
    if ax is None:
        alt = alt or (
            f"A chain of states {', '.join('…' if s is ... else str(s) for s in states)}. "
            f"Arrows to the right: {', '.join(filter(None, ups))}. "
            f"Arrows to the left: {', '.join(filter(None, downs))}."
        ).replace("$", "")
        scale = min(68, 880 / span)
        height = round(scale * (high - low)) + 16 + 36 * bool(title)
        _, ax = picture(title, alt=alt, size=(max(round(scale * span) + 20, 760), height))
    assert ax is not None
    blank_board(ax, (-0.7, span - 0.7), (low, high))

    size = 11 if len(states) <= 7 else 10 if len(states) <= 9 else 8
    for i, state in enumerate(states):
        if state is ...:
            draw_text(ax, 2 * i, 0, "⋯", size=15)
            continue
        fill, edge = (PALE_ORANGE, ORANGE) if state in shaded else (PALE_BLUE, BLUE)
        ax.add_patch(Circle((2 * i, 0), 0.5, facecolor=fill, edgecolor=edge, linewidth=1.5))
        draw_text(ax, 2 * i, 0, str(state), size=size - 2 * (len(str(state).strip("$")) > 3))
    for (left, right), up, down in zip(
        pairwise(range(0, 2 * len(states), 2)), ups, downs, strict=True
    ):
        draw_arrow(ax, (left + 0.45, 0.27), (right - 0.45, 0.27), bend=-0.35)
        draw_arrow(ax, (right - 0.45, -0.27), (left + 0.45, -0.27), bend=-0.35)
        draw_text(ax, left + 1, 0.6, up, size=size, va="bottom")
        draw_text(ax, left + 1, -0.64, down, size=size, va="top")
    if loops is not None:
        places = [2 * i for i, state in enumerate(states) if state is not ...]
        for x, label in zip(places, _labels(loops, real, "loops"), strict=True):
            draw_arrow(ax, (x - 0.2, 0.48), (x + 0.2, 0.48), bend=-2.6)
            draw_text(ax, x, 1.08, label, size=size, va="bottom")
    if cut is not None:
        x = 2 * states.index(cut) + 1
        ax.plot([x, x], [-0.52, 0.52], color=ORANGE, dashes=(2, 1), linewidth=2)
        draw_text(ax, x, -1.27, "cut", color=ORANGE)
    return ax.figure


def _labels(labels: Labels, states: Sequence[Any], name: str) -> list[str]:
    if callable(labels):
        labels = ["" if state is ... else labels(state) for state in states]
    elif isinstance(labels, str | int | float):
        labels = [labels] * len(states)
    if len(labels) != len(states):
        raise ValueError(f"{name} needs {len(states)} labels, one an arrow, not {len(labels)}.")
    return [f"{label:.4g}" if isinstance(label, float) else str(label) for label in labels]


def blank_board(ax: Axes, xlim: tuple[float, float], ylim: tuple[float, float]) -> None:
    ax.set(xlim=xlim, ylim=ylim, aspect="equal")
    ax.set_axis_off()


def draw_text(ax: Axes, x: float, y: float, text: str, **style: Any) -> None:
    ax.text(x, y, text, **{"ha": "center", "va": "center", "color": INK, **style})


def draw_arrow(ax: Axes, start: Any, end: Any, *, bend: float = 0, color: str = INK) -> None:
    arrow = FancyArrowPatch(start, end, arrowstyle="-|>", mutation_scale=11, shrinkA=0, shrinkB=0)
    arrow.set(connectionstyle=f"arc3,rad={bend}", color=color, linewidth=1.3)
    ax.add_artist(arrow)
