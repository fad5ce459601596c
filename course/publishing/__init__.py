"""From the manuscript to notebooks, slides and the reading edition."""
