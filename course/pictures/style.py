"""The look that every picture shares, and a Figure that shows itself in a notebook.

Nothing here touches pyplot or matplotlib's global settings.
"""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from io import BytesIO
from types import MappingProxyType
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Annotation
from PIL import Image

# Hues that colour-blind readers can tell apart, dark enough to serve as type on white.
BLUE, ORANGE, GREEN = "#0067a5", "#cf5500", "#00866a"
PURPLE, GOLD, SKY = "#a8508c", "#a67c00", "#3d9bd1"
PALETTE = (BLUE, ORANGE, GREEN, PURPLE, GOLD, SKY)
INK, GREY, LIGHT, PAPER = "#22272e", "#667080", "#e4e7eb", "#ffffff"
PALE_BLUE, PALE_ORANGE, PALE_GREEN = "#cfe4f3", "#fbe3d0", "#d0ece3"
LINE_STYLES = ("-", "--", "-.", ":")

# Use as ax.plot(x, y, **FORMULA), or FORMULA["color"] for bars and text.
FORMULA: Mapping[str, Any] = MappingProxyType({"color": BLUE, "linestyle": "-", "linewidth": 2})
SIMULATION: Mapping[str, Any] = MappingProxyType(
    {"color": ORANGE, "linestyle": "--", "linewidth": 2}
)
MEASURED: Mapping[str, Any] = MappingProxyType({"color": GREEN, "linestyle": "-.", "linewidth": 2})

# At this scale matplotlib's default 10-point type is 16 pixels: legible from the back of a room.
PIXELS_PER_INCH = 115


class Picture(Figure):
    """A matplotlib Figure with a text alternative, ``alt``. Make one with :func:`picture`."""

    alt: str = ""
    _open_limits: Mapping[str, Any] = MappingProxyType({})

    def draw(self, renderer: Any) -> None:
        """Limits such as ``ylim=(0, None)`` wait until now, when the data can set the open end."""
        for ax in self.axes if self._open_limits else ():
            ax.set(**self._open_limits)
        super().draw(renderer)

    @property
    def size(self) -> tuple[int, int]:
        """Width and height on the page, in CSS pixels."""
        width, height = self.get_size_inches() * PIXELS_PER_INCH
        return round(width), round(height)

    def png(self) -> bytes:
        """The picture as a small PNG: the same bytes every time."""
        if self.get_constrained_layout():
            # Lay out from the same start each time, or things would move by a hair.
            for ax in self.axes:
                if ax.get_in_layout() and (place := ax.get_subplotspec()):
                    ax.set_subplotspec(place)
        canvas = FigureCanvasAgg(self)
        canvas.draw()
        return small_png(Image.fromarray(np.asarray(canvas.buffer_rgba())))

    def __repr__(self) -> str:
        return self.alt

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return bundle(self.png(), width=self.size[0], alt=self.alt)

    def _ipython_display_(self) -> None:
        # Once pyplot is in use, IPython would otherwise draw any Figure in its own way.
        from IPython.display import display

        data, metadata = self._repr_mimebundle_()
        display(data, metadata=metadata, raw=True)


def picture(
    title: str,
    *,
    alt: str,
    panels: int | tuple[int, int] = 1,
    size: tuple[int, int] | None = None,
    ratios: Sequence[float] | None = None,
    sharex: bool = False,
    sharey: bool = False,
    **settings: Any,
) -> tuple[Picture, Any]:
    """Start a picture. Like ``plt.subplots``, it returns the figure and its axes.

    >>> fig, ax = picture("Squares grow fast", alt="A rising curve.", xlabel="n", ylabel="n²")
    >>> _ = ax.plot([1, 2, 3], [1, 4, 9])
    >>> fig
    A rising curve.

    The title makes the point; ``alt`` describes the picture to someone who cannot see it.
    ``panels`` is a number side by side or (rows, columns), and ``ratios`` their relative widths
    (heights, in a single column). ``size`` is in pixels: up to (900, 430) fits a slide. Other
    keywords, such as ``xlabel`` and ``ylim``, go to every panel's ``set``.
    """
    if not isinstance(alt, str) or not alt.strip():
        raise ValueError(f"alt must be a sentence that describes the picture, not {alt!r}.")
    rows, columns = panels if isinstance(panels, tuple) else (1, panels)
    width, height = size or (760 if columns == 1 else 900, 380 if rows == 1 else 430)
    if min(width, height) < 40:
        raise ValueError(f"size is in pixels, such as (760, 380), not {size!r}.")
    figure = Picture(
        figsize=(width / PIXELS_PER_INCH, height / PIXELS_PER_INCH),
        dpi=2 * PIXELS_PER_INCH,
        facecolor=PAPER,
        layout="constrained",
    )
    FigureCanvasAgg(figure)
    figure.alt = alt
    figure.get_layout_engine().set(w_pad=0.08, h_pad=0.06)  # type: ignore[union-attr,call-arg]
    if title:
        figure.suptitle(
            title, x=12 / width, ha="left", size=11.5, weight="bold", color=INK, wrap=True
        )
    figure._open_limits = {
        name: settings.pop(name) for name in ("xlim", "ylim") if None in settings.get(name, ())
    }
    shares = {"height_ratios" if columns == 1 else "width_ratios": ratios}
    axes = figure.subplots(rows, columns, sharex=sharex, sharey=sharey, gridspec_kw=shares)
    for ax in figure.axes:
        style_axes(ax)
        ax.set(**settings)
    return figure, axes


def style_axes(ax: Axes) -> None:
    """Give axes the course's look: two quiet spines, a faint grid and the palette."""
    ax.set_facecolor(PAPER)
    ax.set_prop_cycle(color=PALETTE)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(which="both", color=GREY, labelcolor=INK, labelsize=9)
    ax.grid(axis="y", color=LIGHT, linewidth=0.7)
    ax.set_axisbelow(True)
    for text in (ax.xaxis.label, ax.yaxis.label, ax.title):
        text.set_color(INK)


def label_line(
    line: Line2D | Sequence[Line2D], text: str, *, x: float | None = None, side: str = "right"
) -> Annotation:
    """Name a line in its own colour: ``label_line(ax.plot(x, y), "two servers")``.

    The label stands by the last visible point, or by the point at ``x``. ``side`` is "right",
    "left", "above", "below" or a pair such as "above left".
    """
    line = line if isinstance(line, Line2D) else line[0]
    ax: Any = line.axes
    words = set(side.split())
    if not words or words - {"right", "left", "above", "below"}:
        raise ValueError(f"side must be made of right, left, above and below, not {side!r}.")
    points = np.asarray(line.get_xydata())
    points = points[np.isfinite(points).all(axis=1)]
    for column, fixed, (low, high) in (
        (0, not ax.get_autoscalex_on(), ax.get_xbound()),
        (1, not ax.get_autoscaley_on(), ax.get_ybound()),
    ):
        if fixed:
            points = points[(low <= points[:, column]) & (points[:, column] <= high)]
    if not len(points):
        return ax.annotate(text, (0, 0), visible=False)
    point = points[-1]
    if x is not None:
        point = x, np.interp(x, *points[np.argsort(points[:, 0])].T)
    right, up = ("right" in words) - ("left" in words), ("above" in words) - ("below" in words)
    return ax.annotate(
        text,
        tuple(point),
        xytext=(5 * right, 4 * up),
        textcoords="offset points",
        ha=("right", "center", "left")[right + 1],
        va=("top", "center", "bottom")[up + 1],
        color=line.get_color(),
        annotation_clip=False,
    )


def notice(ax: Axes, text: str) -> None:
    """Write a warning, such as "Overload", across the middle of a panel."""
    box = {"boxstyle": "round,pad=0.6", "facecolor": PALE_ORANGE, "edgecolor": ORANGE}
    ax.text(
        0.5, 0.55, text, transform=ax.transAxes, ha="center", va="center", color=INK, bbox=box
    ).set(zorder=10, in_layout=False)


def small_png(image: Image.Image) -> bytes:
    """Encode a drawing with 64 colours, which takes about a third of the bytes."""
    image = image.convert("RGB")
    indexed = image.quantize(64, method=Image.Quantize.FASTOCTREE)
    # Quantising averages near colours, and white would come out grey: give each entry of the
    # palette the commonest colour that it stands for.
    entries = np.asarray(indexed)[::2, ::2].astype(np.uint32)
    red, green, blue = np.moveaxis(np.asarray(image)[::2, ::2].astype(np.uint32), 2, 0)
    pairs, counts = np.unique(entries << 24 | red << 16 | green << 8 | blue, return_counts=True)
    palette = indexed.getpalette() or []
    for pair in pairs[np.argsort(counts, kind="stable")].tolist():
        entry, *colour = pair.to_bytes(4, "big")
        palette[3 * entry : 3 * entry + 3] = colour
    indexed.putpalette(palette)
    buffer = BytesIO()
    indexed.save(buffer, "png", compress_level=8)
    return buffer.getvalue()


def bundle(png: bytes, *, width: int, alt: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """A notebook output and its metadata. With no height given, a narrow window scales it."""
    data = {"image/png": b64encode(png).decode("ascii"), "text/plain": alt}
    return data, {"image/png": {"width": width, "alt": alt}, "alt": alt}
