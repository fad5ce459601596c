"""Plots and diagrams: data in, Figure out."""

from course.pictures.diagrams import queue_diagram, rate_diagram
from course.pictures.plots import (
    bars,
    compare_density,
    compare_pmf,
    compare_sweep,
    compare_tail,
    curves,
)
from course.pictures.style import (
    FORMULA,
    MEASURED,
    SIMULATION,
    Picture,
    label_line,
    notice,
    picture,
)

__all__ = [
    "FORMULA",
    "MEASURED",
    "SIMULATION",
    "Picture",
    "bars",
    "compare_density",
    "compare_pmf",
    "compare_sweep",
    "compare_tail",
    "curves",
    "label_line",
    "notice",
    "picture",
    "queue_diagram",
    "rate_diagram",
]
