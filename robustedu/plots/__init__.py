"""Pictures of results, in the course's style.

Each function takes results and returns the matplotlib Axes that it drew on, which shows as a
picture when it ends a notebook cell. Pass `ax=` to draw on Axes of your own, and `description=` to
replace the text that stands in for the picture. Nothing here solves a problem or touches pyplot.
"""

from robustedu.plots._colours import CLASSICAL, NATURE, NEUTRAL, ROBUST, asset_colours
from robustedu.plots._figure import figure, legend, percent
from robustedu.plots._frontiers import frontier, profiles
from robustedu.plots._holdings import composition, turnover, weights
from robustedu.plots._paths import paths

__all__ = [
    "CLASSICAL",
    "NATURE",
    "NEUTRAL",
    "ROBUST",
    "asset_colours",
    "composition",
    "figure",
    "frontier",
    "legend",
    "paths",
    "percent",
    "profiles",
    "turnover",
    "weights",
]
