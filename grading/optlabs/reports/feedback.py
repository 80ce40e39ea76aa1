"""A student's feedback: a compact view of each function, and the page that gathers them."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib.util import find_spec

from markupsafe import Markup

from optlabs.core.labs import Lab
from optlabs.core.results import Result
from optlabs.core.text import distinct_failures
from optlabs.reports.pages import render


@dataclass(frozen=True)
class Remark:
    """What the instructor added in formgrader."""

    about: str
    points: str
    comment: str


@dataclass(frozen=True)
class Standing:
    """A student's entry in the gradebook, which may differ from the automatic score."""

    student: str
    total: float
    out_of: float
    late_penalty: float
    awaiting_marks: bool
    remarks: tuple[Remark, ...]


def function_view(lab: Lab, part: Result) -> str:
    """One function's checks as HTML. Styles are inline, because notebooks drop style sheets."""
    failures = distinct_failures(part)
    pictures = {}
    if any(check.evidence for check in failures) and find_spec("matplotlib"):
        from optlabs.reports.pictures import picture  # Matplotlib takes half a second to load

        pictures = {check.id: picture(lab, check) for check in failures}
    return render("function.html", part=part, failures=failures, pictures=pictures)


def function_views(lab: Lab, result: Result) -> dict[str, str]:
    return {name: function_view(lab, part) for name, part in result.by_function().items()}


def feedback_page(
    lab: Lab, result: Result, views: Mapping[str, str], standing: Standing | None = None
) -> str:
    markup = {name: Markup(view) for name, view in views.items()}
    return render("feedback.html", lab=lab, result=result, views=markup, standing=standing)
