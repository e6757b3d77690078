"""Plotting for the notebooks, so that their cells can keep to the mathematics."""

from cglab.plots._canvas import BOUND as BOUND
from cglab.plots._canvas import Picture, canvas, style, styles
from cglab.plots._canvas import compact_png as compact_png
from cglab.plots._charts import Window as Window
from cglab.plots._charts import (
    contours,
    convergence,
    ellipses,
    heat_maps,
    paths,
    plane,
    quadratic_paths,
    spectra,
)
from cglab.plots._chinese import chinese_font as chinese_font

__all__ = [
    "Picture",
    "canvas",
    "contours",
    "convergence",
    "ellipses",
    "heat_maps",
    "paths",
    "plane",
    "quadratic_paths",
    "spectra",
    "style",
    "styles",
]
