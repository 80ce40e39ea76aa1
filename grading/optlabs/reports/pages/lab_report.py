"""The lab report: a lab's experiments, run on the student's own code."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.model.results import Result
from optlabs.core.model.transcripts import Runner
from optlabs.core.translation import current_language, tr
from optlabs.reports.figures import data_uri, styled
from optlabs.reports.pages.templating import render
from optlabs.reports.sections import Bench, Part, Section, cell_text
from optlabs.reports.spreadsheet import csv_bytes
from optlabs.submissions.conclusions import REPORT_FORMAT, Conclusion


@dataclass(frozen=True)
class LabReport:
    html: str
    tables: dict[str, bytes]  # CSV by file name


def lab_report(
    lab: Lab,
    runner: Runner,
    variant: str | None = None,
    *,
    result: Result | None = None,
    conclusions: Sequence[Conclusion] = (),
    owner: str = "",
    in_notebook: bool = False,
) -> LabReport:
    """Run the experiments, and fill in the `conclusions` that were written so far.

    Given the `result` of the checks, the report says which sections rest on failing code. A browser
    keeps what is typed apart by `owner`.
    """
    if not lab.file("report.py"):
        raise UsageError(f"The lab {lab.name} has no experiments: add a report.py to it.")
    failing = [f for f, part in result.by_function().items() if part.failures] if result else []
    bench, sections = Bench(lab, runner), []
    tables: dict[str, bytes] = {}
    boxes: dict[tuple[str, str], Conclusion] = {}
    for experiment in lab.module("report").EXPERIMENTS:
        title = lab.translated(experiment_title(experiment)).rstrip(".")
        section = Section(title, bench, variant)
        sections.append(section)
        with styled():
            with section.attempt():
                experiment(section)
            section.parts = [part for part in section.parts if _finished(part)]
        section.distrust(failing)
        for table in section.parts_of("table"):
            name = f"{len(tables) + 1:02}-{experiment.__name__}.csv"
            tables[name] = csv_bytes([table.columns, *table.rows])
        for number, question in enumerate(section.parts_of("question"), 1):
            place = f"{experiment.__name__}-{number}"
            blank = Conclusion(title, question.text, place=place, language=current_language())
            boxes[title, question.text] = _filled_in(blank, conclusions)
    html = render(
        "experiments.html" if in_notebook else "report.html",
        lab=lab,
        sections=sections,
        variant=variant,
        failing=failing,
        boxes=boxes,
        earlier=[each for each in conclusions if each.text and each not in boxes.values()],
        owner=owner,
        in_notebook=in_notebook,
        format=REPORT_FORMAT,
        cell=cell_text,
    )
    return LabReport(html, tables)


def experiment_title(experiment: Callable[[Section], None]) -> str:
    return (inspect.getdoc(experiment) or experiment.__name__).partition("\n")[0]


def _filled_in(blank: Conclusion, conclusions: Sequence[Conclusion]) -> Conclusion:
    """The latest conclusion on this question, or on the one at its place in another language."""
    written = [
        each
        for each in conclusions
        if (each.section, each.question) == (blank.section, blank.question)
        or (each.text and each.place == blank.place and each.language != blank.language)
    ]
    return max(written, key=lambda each: each.edited, default=blank)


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
        part.kind = "note"
        part.text = tr(
            "This figure cannot be drawn from your results: {caption}", caption=part.text
        )
    return True
