"""Redrawing quickly: the axes are painted once, and each frame is drawn over a copy of them."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from PIL import Image

from course.pictures.style import PALETTE, PIXELS_PER_INCH, Picture

SHARPNESS = 1.5  # image pixels to a CSS pixel: more is crisper, and slower to encode


class Stage:
    """A picture whose present contents are scenery. Whatever is added later lasts one frame."""

    def __init__(self, figure: Picture) -> None:
        figure.set_dpi(SHARPNESS * PIXELS_PER_INCH)
        self.figure = figure
        self._canvas = FigureCanvasAgg(figure)
        self._scenery = set(self._artists())
        self._background: Any = None
        self._painted: list[Any] = []
        self._titles: dict[Text, str] = {}

    def clear(self) -> None:
        """Take the last frame away."""
        for artist in self._actors():
            artist.remove()
        for ax in self.figure.axes:
            ax.containers.clear()
            ax.set_prop_cycle(color=PALETTE)

    def lay_out(self) -> None:
        """Fit the axes to the first thing drawn on them, and hold them there."""
        if self.figure.get_constrained_layout():
            self.figure.get_layout_engine().execute(self.figure)  # type: ignore[union-attr]
            self.figure.set_layout_engine("none")
        for ax in self.figure.axes:
            if np.isfinite(ax.dataLim.get_points()).any():
                ax.autoscale_view()
                ax.set_autoscale_on(False)

    def image(self) -> Image.Image:
        """Paint the present frame."""
        actors = self._actors() + self._changing_titles()
        for artist in actors:
            artist.set_animated(True)  # which leaves it out of the background
        if (axes := self._state_of_axes()) != self._painted:
            self._canvas.draw()
            self._background = self._canvas.copy_from_bbox(self.figure.bbox)
            self._painted = axes
        self._canvas.restore_region(self._background)
        for artist in sorted(actors, key=Artist.get_zorder):
            self.figure.draw_artist(artist)
        return Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")

    def _artists(self) -> list[Artist]:
        found: list[Artist] = [*self.figure.texts, *self.figure.legends]
        for ax in self.figure.axes:
            found += [*ax.images, *ax.collections, *ax.patches, *ax.lines, *ax.texts]
            found += [*ax.artists, *ax.tables, *ax.child_axes, *filter(None, [ax.get_legend()]), ax]
        return found

    def _actors(self) -> list[Artist]:
        return [artist for artist in self._artists() if artist not in self._scenery]

    def _changing_titles(self) -> list[Artist]:
        """A title that has ever changed is drawn with each frame, not with the background."""
        titles = [
            child
            for ax in self.figure.axes
            for child in ax.get_children()
            if isinstance(child, Text) and child not in ax.texts
        ]
        self._titles = {title: self._titles.get(title, title.get_text()) for title in titles}
        for title, first in self._titles.items():
            if title.get_text() != first and not title.get_animated():
                title.set_animated(True)
                self._painted = []
        return [title for title in titles if title.get_animated()]

    def _state_of_axes(self) -> list[Any]:
        """All that would make the background stale, should a drawing function change it."""
        state: list[Any] = [self.figure.get_suptitle(), *self._titles]
        for ax in self.figure.axes:
            state += [ax.get_xlim(), ax.get_ylim(), ax.axison]
            for axis in (ax.xaxis, ax.yaxis):
                ticks = list(axis.get_majorticklocs())
                labels = axis.get_major_formatter().format_ticks(ticks)
                state += [axis.get_scale(), axis.get_label_text(), ticks, labels]
        return state
