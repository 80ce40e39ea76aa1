"""One look for every figure, and turning a figure into a data URI."""

import base64
import io
import math
import pickle
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.axis import Axis, YAxis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator
from matplotlib.transforms import blended_transform_factory

# Okabe and Ito's colours, which stay distinct with colour blindness.
BLUE, ORANGE, GREEN = "#0072b2", "#e69f00", "#009e73"
RED, PURPLE, SKY = "#d55e00", "#cc79a7", "#56b4e9"
GREY, BLACK = "#6b7280", "#1f2328"
WIDTH, HEIGHT = 5.2, 3.3  # inches; the text stays legible when shrunk to a phone's width
LEGEND_WIDTH = 62  # the letters that fit in one row over the axes, each symbol counting as 5

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY]),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "axes.titley": 1.0,  # or else Matplotlib measures the ticks once more, to place no title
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
    """The same in as many rows as the labels need, and nothing at all where there are none."""
    widths = [len(label) + 5 for label in axes.get_legend_handles_labels()[1]]
    if not widths:
        return
    for rows in range(1, len(widths) + 1):
        columns = np.array_split(widths, math.ceil(len(widths) / rows))
        if sum(map(max, columns)) <= LEGEND_WIDTH:
            break
    spacing = {"columnspacing": 0.9, "handlelength": 1.4, "handletextpad": 0.4}
    legend_above(axes, len(columns), framealpha=0, **spacing)
    if rows > 1:
        left, bottom, width, height = axes.get_position(original=True).bounds
        axes.set_position((left, bottom, width, height - 0.06 * (rows - 1)))


def small_axes() -> Axes:
    """The axes of a new figure for a page of feedback.

    A class needs hundreds, and copying blank axes takes less time than building them.
    """
    return pickle.loads(_blank_axes())


@cache
@styled()
def _blank_axes() -> bytes:
    """Ticks are most of a figure's cost. So they are few, and no label is placed by their size."""
    figure = Figure((WIDTH, HEIGHT))
    axes = figure.add_axes((0.19, 0.15, 0.77, 0.75))
    axes.locator_params(nbins=4, steps=[1, 2, 5, 10], min_n_ticks=3)
    inches = figure.dpi_scale_trans
    axes.xaxis.set_label_coords(0.5, 0.2, blended_transform_factory(axes.transAxes, inches))
    axes.yaxis.set_label_coords(0.2, 0.5, blended_transform_factory(inches, axes.transAxes))
    for axis in (axes.xaxis, axes.yaxis):
        axis.get_major_ticks(5)  # builds them, so that each copy has them already
    return pickle.dumps(axes)


def whole_ticks(axis: Axis) -> None:
    """For an axis that counts something."""
    axis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))


def plain_ticks(axis: Axis) -> None:
    """Ticks without an offset or a factor. The y axis has none if only far digits would differ."""
    low, high = axis.get_view_interval()
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.9g}".replace("-", "−")))
    if isinstance(axis, YAxis) and high - low < 1e-5 * max(abs(low), abs(high), 0.1):
        axis.set_major_locator(NullLocator())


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
