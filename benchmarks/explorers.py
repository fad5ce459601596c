"""How fast each explorer follows a slider, beside `interact` with a new pyplot figure.

    python benchmarks/explorers.py [NAME ...]

Both sides run the same set-up and drawing functions at the same size and resolution, and end
with PNG bytes. Times are CPU milliseconds a frame: the median over a drag of every control.
"""

import statistics
import sys
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from io import StringIO
from typing import Any

import matplotlib
import matplotlib.pyplot as plt
from IPython.core.pylabtools import print_figure
from ipywidgets import interactive

from course.explorers import Explorer, explore, names
from course.explorers.stage import SHARPNESS
from course.pictures.style import PIXELS_PER_INCH, style_axes

MEDIAN_TARGET, LEAST_TARGET = 5, 2


def usual(explorer: Explorer) -> Callable[..., None]:
    """The same picture as most notebooks make it, encoded as the inline backend does."""
    model, _ = explorer._new_picture()
    grid = model.axes[0].get_gridspec()
    own = ("size", "panels", "ratios", "sharex", "sharey")
    settings = {key: value for key, value in explorer._settings.items() if key not in own}

    def redraw(**values: Any) -> None:
        figure, _ = plt.subplots(
            *grid.get_geometry(),  # type: ignore[union-attr]
            figsize=model.get_size_inches(),
            dpi=SHARPNESS * PIXELS_PER_INCH,
        )
        figure.suptitle(explorer.title)
        axes = list(figure.axes)
        for ax in axes:
            style_axes(ax)
            ax.set(**settings)
        if explorer._setup:
            explorer._setup(*axes)
        explorer._paint(
            axes, {name: explorer._controls[name].read(v) for name, v in values.items()}
        )
        print_figure(figure, "png")
        plt.close(figure)

    return redraw


def measure(name: str) -> tuple[float, float]:
    """Milliseconds a frame: ours, and the peer's. The two take turns."""
    explorer = explore(name)
    controls = explorer._controls
    theirs = {key: control.widget(control.start) for key, control in controls.items()}
    peer = interactive(usual(explorer), **theirs)
    peer.update()
    sides: list[tuple[Any, list[float]]] = [(explorer.controls, []), (theirs, [])]
    for key, control in controls.items():
        for value in [*map(control.at, (0.1, 0.3, 0.6, 0.9)), control.start]:
            for widgets, times in sides:
                if widgets[key].value != value:
                    began = time.process_time()
                    widgets[key].value = value
                    times.append(1000 * (time.process_time() - began))
            explorer.snapshot()  # a frame that failed would raise here
    return statistics.median(sides[0][1]), statistics.median(sides[1][1])


def main(chosen: list[str]) -> int:
    matplotlib.use("agg")
    print(f"{'explorer':<24}{'ours, ms':>10}{'interact, ms':>14}{'times as fast':>15}")
    ratios = []
    for name in chosen or names():
        with redirect_stdout(StringIO()):  # outside a notebook, `interact` prints to clear itself
            ours, theirs = measure(name)
        ratios.append(theirs / ours)
        print(f"{name:<24}{ours:>10.1f}{theirs:>14.1f}{ratios[-1]:>15.1f}", flush=True)
    median, least = statistics.median(ratios), min(ratios)
    print(
        f"median {median:.1f} (target {MEDIAN_TARGET}), least {least:.1f} (target {LEAST_TARGET})"
    )
    return int(median < MEDIAN_TARGET or least < LEAST_TARGET)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except ValueError as error:
        sys.exit(str(error))
