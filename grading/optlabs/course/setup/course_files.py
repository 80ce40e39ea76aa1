"""The files that a new course starts with."""

import json
import re
from dataclasses import asdict

from optlabs.core.labs import Lab
from optlabs.core.model.limits import Limits
from optlabs.course.settings import SCALE_EXAMPLE, SETTINGS_FORMAT

NBGRADER_CONFIG = """\
# nbgrader's settings for this course. Labs, points, dates and limits are in optlabs.toml.
import os
import sys
import sysconfig

c = get_config()  # noqa: F821
root = os.path.dirname(os.path.abspath(__file__))

c.CourseDirectory.course_id = "optlabs"
c.CourseDirectory.root = root
c.CourseDirectory.db_url = "sqlite:///" + os.path.join(root, "gradebook.db") + "?timeout=60"

# On a shared server, move this to a folder that students can reach, outside the course.
c.Exchange.root = os.path.join(root, "exchange")

# nbgrader looks for the alembic program on PATH, which lacks it if the venv is not activated.
for folder in (os.path.dirname(sys.executable), sysconfig.get_path("scripts")):
    if folder not in os.environ.get("PATH", "").split(os.pathsep):
        os.environ["PATH"] = folder + os.pathsep + os.environ.get("PATH", "")

# Labs are graded in a confined worker, not in a kernel. Other assignments run as usual.
c.Autograde.pre_convert_hook = "optlabs.course.preprocessors.withdraw_stale_scores"
c.Autograde.sanitize_preprocessors = [
    "optlabs.course.preprocessors.RebuildNotebook",
    "nbgrader.preprocessors.ClearOutput",
    "nbgrader.preprocessors.DeduplicateIds",
    "nbgrader.preprocessors.OverwriteKernelspec",
    "nbgrader.preprocessors.OverwriteCells",
    "nbgrader.preprocessors.CheckCellMetadata",
]
c.Autograde.autograde_preprocessors = [
    "optlabs.course.preprocessors.GradeInWorker",
    "nbgrader.preprocessors.IgnorePattern",
    "nbgrader.preprocessors.LimitOutput",
    "nbgrader.preprocessors.SaveAutoGrades",
    "nbgrader.preprocessors.AssignLatePenalties",
    "nbgrader.preprocessors.CheckCellMetadata",
]
c.AssignLatePenalties.plugin_class = "optlabs.course.preprocessors.CourseLateRule"
"""

_SETTINGS = """\
# The settings of this course. A line that starts with # shows a default or an example.
# After a change, run `optlabs init` on this folder; `optlabs grade` also applies it.
format = {format}
# language = "en"  # the language for students: "en" or "ru"

[late]
# rule = "none"         # "none", "zero" (late work scores nothing) or "per_day"
# percent_per_day = 10  # with "per_day": the percentage of the score lost for each started day
# grace_minutes = 0

[limits]
# cpu_seconds = {cpu_seconds:g}         # for one call of a function
# function_seconds = {function_seconds:g}   # for all the calls of one function
# waiting_seconds = {waiting_seconds:g}     # how long one call may sleep or wait
# memory_mb = {memory_mb}
# file_mb = {file_mb}            # the largest file that student code may write
# forbidden_imports = {forbidden}

# A lab is in the course if it has a section below, or a folder of your own in labs/.
# A lab's section may also say how your LMS marks it:
#   moodle = "https://moodle.example.edu/mod/assign/view.php?id=123"  # for `optlabs sync`
#   out_of = 100  # the assignment's maximum in the LMS
#   {scale}  # or its grades, each with its least percentage
"""


def settings_head() -> str:
    limits = Limits()
    forbidden = json.dumps(limits.forbidden_imports)
    return _SETTINGS.format(
        format=SETTINGS_FORMAT, scale=SCALE_EXAMPLE, forbidden=forbidden, **asdict(limits)
    )


def with_language(settings: str, language: str) -> str:
    """The text of optlabs.toml with the language set, and with all else as it is."""
    line = f'language = "{language}"'
    for comment in ("", "#"):  # the setting, or else its example
        pattern = rf"""(?m)^[ \t]*{comment}[ \t]*["']?language["']?[ \t]*=[ \t]*(["'])\w*\1"""
        found = re.search(pattern, settings)
        if found and not re.search(r"(?m)^\s*\[", settings[: found.start()]):
            return settings[: found.start()] + line + settings[found.end() :]
    return f"{line}\n{settings}"


def settings_section(lab: Lab) -> str:
    lines = [
        f"\n[labs.{lab.name}]  # {lab.title}",
        '# due = 2027-03-01T23:59:00+03:00  # or "2027-03-01 23:59 Europe/Moscow"',
        '# extensions."sample-01" = 2027-03-08T23:59:00+03:00  # one student\'s own due date',
        f"# functions = {json.dumps(list(lab.points))}",
        f"# question_points = {lab.about['question_points']:g}",
        *(f"# points.{function} = {points:g}" for function, points in lab.points.items()),
    ]
    return "\n".join(lines) + "\n"
