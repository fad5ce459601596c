"""Arrivals and departures as two staircases, and the area between them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from course.pictures.style import (
    BLUE,
    INK,
    PALE_BLUE,
    PALE_GREEN,
    PAPER,
    PURPLE,
    Picture,
    picture,
)
from course.simulation import Log


def draw_staircases(ax: Axes, arrival: ArrayLike, departure: ArrayLike, end: float) -> None:
    """The counts of arrivals and of departures from time 0 to ``end``, with a legend."""
    for times, label, colour, style in [
        (arrival, "arrivals so far, A(t)", BLUE, "-"),
        (departure, "departures so far, D(t)", PURPLE, "--"),
    ]:
        steps = np.sort(np.asarray(times))
        counts = [0, *range(1, len(steps) + 1), len(steps)]
        ax.step([0, *steps, end], counts, style, where="post", color=colour, lw=2, label=label)
    ax.set(xlim=(-end / 100, end), ylim=(0, 1.1 * len(steps)), ylabel="Customers")
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.legend(frameon=False, loc="upper left")


def staircases(log: Log, *, at: float, unit: str) -> Picture:
    """The height between the staircases, measured at the time ``at``."""
    came, left = int(np.sum(log.arrival <= at)), int(np.sum(log.departure <= at))
    figure, ax = picture(
        "The height between the staircases is the number in the system",
        alt=f"Two rising staircases count arrivals and departures. At time {at:g}, {came} have "
        f"arrived and {left} left, so the height between them is {came - left}.",
        xlabel=f"Time t ({unit})",
    )
    leaving = np.sort(log.departure)
    rows = np.arange(len(log))
    ax.barh(rows, leaving - log.arrival, 1, log.arrival, align="edge", color=PALE_BLUE)
    draw_staircases(ax, log.arrival, leaving, 1.05 * leaving[-1])
    ax.annotate("", (at, came), (at, left), arrowprops={"arrowstyle": "<->", "color": INK})
    label = f"N({at:g}) = {came} − {left} = {came - left}"
    ax.annotate(label, (at, came), (0, 5), textcoords="offset points", ha="center", color=INK)
    return figure


def area_two_ways(log: Log, *, unit: str) -> Picture:
    """The same area cut into a row for each customer, and into a column for each interval."""
    leaving = np.sort(log.departure)
    stays = leaving - log.arrival
    figure, (by_customer, by_time) = picture(
        f"One area, {stays.sum():g} customer-{unit}, cut up in two ways",
        alt="Left: the area between the staircases as one horizontal bar for each customer's stay. "
        "Right: the same area as vertical strips, each as tall as the number present.",
        panels=2,
        sharey=True,
        xlabel=f"Time t ({unit})",
    )
    edges = np.unique([*log.arrival, *leaving])
    came = np.searchsorted(log.arrival, edges[:-1], side="right")
    left = np.searchsorted(leaving, edges[:-1], side="right")
    widths = np.diff(edges)
    rows = by_customer.barh(np.arange(len(log)), stays, 1, log.arrival, align="edge", fc=PALE_BLUE)
    strips = by_time.bar(edges[:-1], came - left, widths, left, align="edge", fc=PALE_GREEN)
    for ax, pieces, areas, title in [
        (by_customer, rows, stays, "Rows: each customer's stay"),
        (by_time, strips, (came - left) * widths, "Columns: number present × time"),
    ]:
        for piece in pieces:
            piece.set(edgecolor=PAPER, linewidth=2)
        ax.bar_label(pieces, [f"{area:g}" if area else "" for area in areas], label_type="center")
        draw_staircases(ax, log.arrival, leaving, 1.05 * leaving[-1])
        ax.set_title(title, size=10)
        ax.grid(visible=False)
    by_time.get_legend().remove()
    by_time.set_ylabel("")
    by_customer.set_ylim(0, 1.3 * len(log))
    return figure
