"""Plots and diagrams: data in, Figure out."""

from course.pictures.style import FORMULA, MEASURED, SIMULATION, Picture, label_line, picture

__all__ = ["FORMULA", "MEASURED", "SIMULATION", "Picture", "label_line", "picture"]
