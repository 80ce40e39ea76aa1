"""The data of a lab report's experiments, run on the reference in this process, with no drawing."""

from dataclasses import dataclass
from functools import cache
from unittest.mock import MagicMock

import numpy as np
import pytest

from optlabs.core.labs import installed_labs
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Program
from optlabs.reports.figures import styled
from optlabs.reports.sections import Bench, Section

LABS = installed_labs()
VARIANTS = (None, "sample-01", "sample-02", "sample-03")
every_variant = pytest.mark.parametrize("variant", VARIANTS)
_PLOTS = ("plot", "semilogx", "semilogy", "loglog")


@dataclass
class Table:
    columns: list
    rows: list

    def __getitem__(self, column):
        """The cells of a column, given by its index or its heading."""
        index = column if isinstance(column, int) else self.columns.index(column)
        return [row[index] for row in self.rows]


@dataclass
class Data:
    tables: list  # each a Table
    figures: list  # each a dict from the label of a curve to its arrays (x, y)
    vary: object  # the section's `vary`, which gives the variant's parameters


class _UndrawnSection(Section):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.axes = []

    def figure(self, *_arguments, **_options):
        self.axes.append(MagicMock())
        return self.axes[-1]


def _curves(axes):
    curves = {}
    for name, arguments, options in axes.method_calls:
        if name in _PLOTS and "label" in options:
            *x, y = (np.array(each, float) for each in arguments if not isinstance(each, str))
            curves[options["label"]] = (x[0] if x else np.arange(len(y)), y)
    return curves


@cache
def report_data(lab_name, experiment, variant=None):
    """What the function `experiment` of the lab's report.py shows for the reference solution."""
    lab = LABS[lab_name]
    runner = DirectRunner(lab.limits)
    runner.load(Program.from_source(f"{lab_name}.py", lab.solution()))
    section = _UndrawnSection(experiment, Bench(lab, runner), variant)
    with styled():
        getattr(lab.module("report"), experiment)(section)
    assert [part.text for part in section.parts if part.kind == "note"] == []
    tables = [Table(list(p.columns), list(p.rows)) for p in section.parts if p.kind == "table"]
    return Data(tables, [_curves(axes) for axes in section.axes], section.vary)


def log_slope(x, y):
    """The power p for which y = C x^p fits best."""
    return np.polyfit(np.log(np.array(x, float)), np.log(np.array(y, float)), 1)[0]
