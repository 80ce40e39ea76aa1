"""One look for every figure, and turning a figure into a data URI."""

import base64
import io
import math
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

# Okabe and Ito's colours, which stay distinct with colour blindness.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = (
    *("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"),
)
GREY = "#6b7280"
WIDTH, HEIGHT = 5.2, 3.3  # inches; the text stays legible when shrunk to a phone's width

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY]),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "font.size": 10,
    "legend.fontsize": 9,
    "legend.edgecolor": "none",
    "lines.markersize": 4,
    "svg.fonttype": "none",
    "svg.hashsalt": "optlabs",
}
_ONE_THREAD = threading.RLock()  # Matplotlib's settings are global
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@contextmanager
def styled() -> Iterator[None]:
    """Make and encode figures inside this. Wild numbers from wrong code warn of nothing."""
    with (
        _ONE_THREAD,
        matplotlib.rc_context(_STYLE),
        warnings.catch_warnings(action="ignore"),
        np.errstate(all="ignore"),
    ):
        yield


def legend_above(axes: Axes, ncols: int = 3, **spacing: float) -> None:
    """A legend in a row over the axes, where it hides no part of a run."""
    options: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 0.97), **spacing}
    axes.legend(ncols=ncols, **options)


def tight_legend(axes: Axes) -> None:
    """The same with room for four entries, and nothing at all where there are none."""
    if axes.get_legend_handles_labels()[0]:
        legend_above(axes, ncols=4, columnspacing=0.9, handlelength=1.2, handletextpad=0.4)


def _log_label(value: float, _position: int) -> str:
    exponent = math.log10(value) if value > 0 else 0
    if abs(exponent) <= 2 or exponent != round(exponent):
        return f"{value:g}"
    return "10" + str(round(exponent)).translate(_SUPERSCRIPTS)


def encode(figure: Figure, kind: str) -> bytes:
    """The figure as "png" or "svg"."""
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        low, high = sorted(axis.get_view_interval())
        if axis.get_scale() == "log":  # the default labels are slow TeX, and too wide
            axis.set_major_formatter(FuncFormatter(_log_label))
            axis.set_minor_formatter(FuncFormatter(_log_label))
            if high > 10 * low:
                axis.set_minor_locator(NullLocator())
    buffer = io.BytesIO()
    blank = ("Software",) if kind == "png" else ("Creator", "Date", "Format", "Type")
    figure.savefig(buffer, format=kind, dpi=140, metadata=dict.fromkeys(blank))
    return buffer.getvalue()


def data_uri(figure: Figure, kind: str) -> str:
    media = "svg+xml" if kind == "svg" else kind
    return f"data:image/{media};base64,{base64.b64encode(encode(figure, kind)).decode()}"
