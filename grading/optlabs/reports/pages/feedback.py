"""A student's feedback: a compact view of each function, and the page that gathers them."""

from collections.abc import Callable, Mapping, Sequence
from importlib.util import find_spec

from markupsafe import Markup

from optlabs.core.labs import Lab
from optlabs.core.model.results import CheckResult, Result, Status
from optlabs.core.terminal import distinct_failures, snippet
from optlabs.core.translation import tr
from optlabs.reports.pages.standing import Standing
from optlabs.reports.pages.templating import render

Link = Callable[[str], str]


def function_view(lab: Lab, part: Result, link: Link | None = None) -> str:
    """One function's checks as HTML. Styles are inline, because notebooks drop style sheets.

    `link` gives the address of a section of the handout, where the reader can reach one.
    """
    failures = distinct_failures(part)
    # The first failure may be an error in the code, and another may set the mark.
    unfolded = [check for check in failures if check is failures[0] or check.lost]
    section = lab.all_tasks[part.checks[0].function].section
    return render(
        "function.html",
        part=part,
        failures=failures,
        unfolded=[check.id for check in unfolded],
        pictures=_first_picture(lab, unfolded),
        snippet=snippet,
        section=tr(section),
        address=link(section) if link else "",
    )


def _first_picture(lab: Lab, failures: Sequence[CheckResult]) -> dict[str, object]:
    """One picture for a function, by its check's id: a picture costs more than all the rest."""
    if not (any(check.evidence for check in failures) and find_spec("matplotlib")):
        return {}
    from optlabs.reports.pictures import picture  # Matplotlib takes half a second to load

    return next(({check.id: drawn} for check in failures if (drawn := picture(lab, check))), {})


def function_views(lab: Lab, result: Result, link: Link | None = None) -> dict[str, str]:
    return {name: function_view(lab, part, link) for name, part in result.by_function().items()}


def feedback_page(
    lab: Lab, result: Result, views: Mapping[str, str], standing: Standing | None = None
) -> str:
    markup = {name: Markup(view) for name, view in views.items()}
    firsts = [part.failures[0] for part in result.by_function().values() if part.failures]
    firsts.sort(key=lambda check: check.status is not Status.ERROR)  # errors in the code go first
    to_fix = [check.function for check in firsts]
    return render(
        "feedback.html", lab=lab, result=result, views=markup, standing=standing, to_fix=to_fix
    )
