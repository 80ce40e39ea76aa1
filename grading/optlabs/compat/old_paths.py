"""Keeps the modules of earlier releases importable under the paths that they had then."""

import importlib
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# An old path within the package -> the modules that now hold its contents, separated by spaces.
MOVED = {
    "authoring.bowls": "authoring.problems.quadratics",
    "authoring.brackets": "authoring.methods.bracketing",
    "authoring.direction_hints": "authoring.hints.gradient",
    "authoring.directions": "authoring.methods.directions",
    "authoring.formula_hints": "authoring.hints.formula",
    "authoring.hints": "authoring.hints.result",
    "authoring.matrices": "authoring.problems.matrices",
    "authoring.methods": "authoring.methods.method",
    "authoring.path_hints": "authoring.hints.stopping",
    "authoring.paths": "authoring.methods.iteration",
    "cli.arguments": "cli.commands",
    "cli.arguments.comparing": "cli.commands",
    "cli.arguments.exchanging": "cli.commands",
    "cli.arguments.parts": "cli.options",
    "cli.arguments.standalone": "cli.commands",
    "cli.arguments.teaching": "cli.commands",
    "cli.bring": "cli.import_",
    "core.bands": "core.model.bands",
    "core.chained": "compat.all_or_nothing",
    "core.conditions": "core.running.call_guard",
    "core.direct": "core.running.direct_runner",
    "core.exam": "core.scoring.case_set",
    "core.failures": "core.scoring.failed_runs core.scoring.hint_choice",
    "core.faults": "core.scoring.findings",
    "core.honesty": "core.scoring.shortcuts",
    "core.judge": "core.scoring.judge",
    "core.limits": "core.model.limits",
    "core.marking": "core.scoring.rule",
    "core.metering": "core.running.metering",
    "core.plain": "core.model.plain_data",
    "core.problems": "core.model.problems",
    "core.program": "core.running.program",
    "core.rebinding": "core.running.rebinding",
    "core.recording": "core.running.recorder",
    "core.replaying": "core.tracing.rerun",
    "core.results": "core.model.results",
    "core.runs": "core.model.runs",
    "core.shapes": "core.model.shapes",
    "core.sitting": "core.scoring.function_runs",
    "core.starting": "core.first_steps",
    "core.stepping": "core.tracing",
    "core.stepping.outline": "core.tracing.outline",
    "core.stepping.replays": "core.tracing.replays",
    "core.stepping.steps": "core.tracing.steps",
    "core.stepping.tables": "core.tracing.step_table core.tracing.call_list",
    "core.stepping.tracer": "core.tracing.tracer",
    "core.stepping.values": "core.tracing.values",
    "core.strategies": "authoring.problems.numbers",
    "core.tasks": "core.model.tasks",
    "core.text": "core.terminal",
    "core.transcripts": "core.model.transcripts",
    "core.watchdog": "core.running.watchdog",
    "course.assignments": "course.setup.assignments",
    "course.gradebook": "course.nbgrader.gradebook course.nbgrader.entry",
    "course.grading": "course.grading.whole_class",
    "course.jobs": "course.grading.jobs",
    "course.kit": "course.setup.kit",
    "course.kit_texts": "course.setup.kit_files",
    "course.layout": "course.nbgrader.layout",
    "course.names": "course.people.names",
    "course.notebooks": "course.setup.notebooks",
    "course.packing": "course.setup.packing",
    "course.publishing": "course.grading.publishing",
    "course.records": "course.grading.records",
    "course.roster": "course.people.roster",
    "course.setup_cell": "course.setup.setup_cell",
    "course.students": "course.people.students",
    "course.terms": "course.grading.settings_digest",
    "course.texts": "course.setup.course_files course.setup.kit_files",
    "lms.arrivals": "lms.incoming.submissions lms.incoming.with_worksheet",
    "lms.downloads": "lms.incoming.downloads",
    "lms.filling": "lms.sheets.filling",
    "lms.handback": "lms.feedback_zip",
    "lms.identity": "lms.incoming.student_ids",
    "lms.importing": "lms.incoming.importing",
    "lms.marks": "lms.sheets.numbers course.marks",
    "lms.rows": "lms.sheets.student_rows",
    "lms.sheets": "lms.sheets.sheet",
    "lms.statuses": "lms.moodle.submission_status",
    "lms.tables": "lms.sheets.new_gradebooks",
    "lms.uploads": "lms.moodle.uploads",
    "lms.worksheet": "lms.moodle.worksheet",
    "reports.anchors": "reports.pages.anchors",
    "reports.convergence": "reports.plots.convergence",
    "reports.drawings": "reports.plots.choice reports.plots.paths reports.plots.two_variables",
    "reports.feedback": "reports.pages.feedback reports.pages.standing",
    "reports.formulas": "reports.pages.formulas",
    "reports.handout": "reports.pages.handout",
    "reports.iterations": "reports.handout_tables",
    "reports.lab_report": "reports.pages.lab_report",
    "reports.overview": "reports.pages.overview",
    "reports.pages": "reports.pages.templating",
    "reports.scenes": "reports.plots.run_data",
    "reports.stepper": "reports.pages.stepper",
    "sandbox.grading": "sandbox.grade_program",
    "submissions.grading": "submissions.grade_files",
    "submissions.handing_in": "submissions.advice",
    "submissions.magics": "core.running.magics",
}

# An old name, as "module:name" -> what it is called now.
RENAMED = {
    "authoring.directions:Walk": "PathSteps",
    "authoring.directions:askew": "off_direction",
    "authoring.directions:walk_along": "path_steps",
    "core.conditions:Lookout": "CallGuard",
    "core.exam:Exam": "CaseSet",
    "core.honesty:Offence": "Shortcut",
    "core.honesty:Peek": "LookInside",
    "core.honesty:Shortcut": "ReadyMadeSolver",
    "core.program:Attempt": "RunStatement",
    "core.sitting:Sitting": "FunctionRuns",
    "core.stepping.replays:Mark": "Highlight",
    "core.stepping.replays:Retake": "TracedRun",
    "core.stepping.steps:Walk": "SteppedRun",
    "course.gradebook:Entry": "GradebookEntry",
    "course.gradebook:Ledger": "CourseGradebook",
    "course.gradebook:Manual": "ManualMark",
    "course.jobs:Paper": "GradingSpec",
    "course.terms:current_terms": "settings_digest",
    "course.terms:first_release_terms": "first_release_digest",
    "lms.arrivals:Arrival": "IncomingSubmission",
    "lms.arrivals:listed_arrivals": "listed_submissions",
    "lms.canvas_groups:grouped_arrivals": "grouped_submissions",
    "lms.downloads:Entry": "DownloadedFile",
    "lms.identity:Match": "StudentId",
    "lms.statuses:Status": "SubmissionStatus",
    "lms.worksheet:Row": "WorksheetRow",
    "reports.overview:Row": "OverviewRow",
    "similar.evidence:Match": "Overlap",
}


def old_names(module: str) -> Callable[[str], Any]:
    """The `__getattr__` of an old module, or of the module or package that has its path now."""
    path = module.removeprefix("optlabs.")

    def find(name: str) -> Any:
        # Python asks a package for a name before it looks for a submodule of that name.
        if not name.startswith("__") and not (path in MOVED and find_spec(f"{module}.{name}")):
            current = RENAMED.get(f"{path}:{name}", name)
            for place in MOVED.get(path, path).split():
                if current in (names := vars(importlib.import_module(f"optlabs.{place}"))):
                    return names[current]
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


class _OldModules:
    """Python asks this finder last, so a module that exists always wins."""

    def find_spec(self, name: str, _path: Any = None, _target: Any = None) -> ModuleSpec | None:
        package, _, path = name.partition(".")
        loader: Any = self
        is_old = package == "optlabs" and path in MOVED
        return ModuleSpec(name, loader, is_package=True) if is_old else None

    def create_module(self, _spec: ModuleSpec) -> None:
        """An ordinary empty module will do."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = old_names(module.__name__)


def install() -> None:
    finder: Any = _OldModules()
    sys.meta_path.append(finder)
