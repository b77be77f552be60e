"""The data and the look that several lessons' explorers share."""

from typing import Any

import pandas as pd

import robustedu as ru

ABOVE: dict[str, Any] = {
    "loc": "lower center",
    "bbox_to_anchor": (0.5, 1),
    "fontsize": 9,
    "frameon": False,
}
"""A legend above its Axes, where nothing that moves can run into it."""


def paper_months() -> pd.DataFrame:
    """The five stand-ins, over the months of the paper's first experiment."""
    return ru.datasets.five_classes().loc["1979-01":"2002-07"]
