"""The lab report: a lab's experiments, run on the student's own code."""

import inspect
from dataclasses import dataclass

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.transcripts import Runner
from optlabs.reports.figures import data_uri, styled
from optlabs.reports.pages import render
from optlabs.reports.sections import Bench, Part, Section, cell_text
from optlabs.reports.spreadsheet import csv_bytes


@dataclass(frozen=True)
class LabReport:
    html: str
    tables: dict[str, bytes]  # CSV by file name


def lab_report(lab: Lab, runner: Runner, variant: str | None = None) -> LabReport:
    if not lab.file("report.py"):
        raise UsageError(f"The lab {lab.name} has no experiments: add a report.py to it.")
    bench, sections = Bench(lab, runner), []
    tables: dict[str, bytes] = {}
    with styled():
        for experiment in lab.module("report").EXPERIMENTS:
            title = (inspect.getdoc(experiment) or experiment.__name__).partition("\n")[0]
            section = Section(title.rstrip("."), bench, variant)
            with section.attempt():
                experiment(section)
            section.parts = [part for part in section.parts if _finished(part)]
            for part in (part for part in section.parts if part.kind == "table"):
                name = f"{len(tables) + 1:02}-{experiment.__name__}.csv"
                tables[name] = csv_bytes([part.columns, *part.rows])
            sections.append(section)
    html = render("report.html", lab=lab, sections=sections, variant=variant, cell=cell_text)
    return LabReport(html, tables)


def _finished(part: Part) -> bool:
    """Turn a figure into its image, and say whether the part has anything to show."""
    if part.kind != "figure":
        return True
    axes = part.figure.axes[0]
    if not axes.has_data():
        return False
    if axes.get_legend_handles_labels()[0] and not (axes.get_legend() or part.figure.legends):
        axes.legend()
    try:
        part.figure = data_uri(part.figure, "png")
    except (ArithmeticError, LookupError, ValueError):
        part.kind, part.text = "note", f"The results are too wild to draw. ({part.text})"
    return True
