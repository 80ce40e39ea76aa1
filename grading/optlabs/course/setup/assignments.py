"""Keeping source/, release/ and the gradebook's assignments in line with the settings."""

import glob
import json
import logging
import os
from pathlib import Path
from typing import TYPE_CHECKING

from optlabs.core.errors import GraderFault, UsageError
from optlabs.core.labs import Lab
from optlabs.core.storage import digest, edited_files, write_file
from optlabs.core.stubs import CODE_PLACEHOLDER
from optlabs.core.translation import ENGLISH, tr, using_language
from optlabs.course.folder import Course
from optlabs.course.grading.settings_digest import first_release_digest
from optlabs.course.setup.notebooks import TEST_PREFIX, Notebook, source_notebook
from optlabs.course.setup.packing import checks_archive
from optlabs.course.setup.setup_cell import with_checks
from optlabs.submissions.files import CHECKS_ARCHIVE
from optlabs.submissions.written import PLACEHOLDER, QUESTION_ID

if TYPE_CHECKING:
    from optlabs.course.nbgrader.gradebook import CourseGradebook


def update_assignment(course: Course, lab: Lab) -> bool:
    """Generate the lab's assignment if it is missing or out of date, and say whether it was."""
    notebook = f"{lab.name}.ipynb"
    with using_language(course.settings.language):
        text = json.dumps(source_notebook(lab), indent=1, ensure_ascii=False).encode()
        archive = checks_archive(lab)
    # The archive also lies beside the notebook, where those of release 1.0.0 look for it.
    files = {notebook: with_checks(text, archive), CHECKS_ARCHIVE: archive}
    due = course.settings.due.get(lab.name)
    wanted: dict[str, object] = {
        "files": {name: digest(data) for name, data in files.items()},
        "text": digest(text),
        "due": due and str(due),
        "first_terms": first_release_digest(course, lab),
    }
    last = course.state()["labs"].get(lab.name, {"files": {}, "due": None})
    source = course.folder("source", ".", lab)
    present = [*(source / name for name in files), course.folder("release", ".", lab) / notebook]
    if all(path.exists() for path in present):
        wanted["source"] = digest((source / notebook).read_bytes())
        if wanted == last:
            return False
    edited = edited_files(source, files, last["files"])
    # The instructor's edits stay unless the text under them is known to have changed.
    is_same_text = last["files"] and last.get("text") in (wanted["text"], None)
    if notebook in edited and is_same_text:
        _checked_notebook(source / notebook, lab)
        files[notebook] = with_checks((source / notebook).read_bytes(), archive)
        edited.remove(notebook)
    if edited:
        raise UsageError(
            f"{source / edited[0]} was edited by hand, and would now be generated anew. "
            "Move it out of that folder, and run the command again."
        )

    # nbgrader takes seconds to import.
    from optlabs.course.nbgrader.gradebook import CourseGradebook

    with CourseGradebook(course) as gradebook:
        _generate(course, lab, gradebook, files)
        if due or last["due"]:  # otherwise a date set in formgrader stays
            gradebook.set_due(lab, due)
    course.remember(lab, {**wanted, "source": digest(files[notebook])})
    return True


def align_gradebook(course: Course, lab: Lab, gradebook: "CourseGradebook") -> None:
    """Give a gradebook that was rebuilt, or restored from a backup, today's points and date."""
    gradebook.refresh()
    if gradebook.points(lab) != expected_points(lab):
        _generate(course, lab, gradebook, {})
    if (due := course.settings.due.get(lab.name)) and due != gradebook.due(lab):
        gradebook.set_due(lab, due)


def _generate(
    course: Course, lab: Lab, gradebook: "CourseGradebook", files: dict[str, bytes]
) -> None:
    """Put `files` in source/, and make release/ and the gradebook's cells from it."""
    if gradebook.students(lab):
        gradebook.match_functions(lab)
    for name, data in files.items():
        write_file(course.folder("source", ".", lab) / name, data)
    _convert("GenerateAssignment", course, lab)
    gradebook.refresh()


def expected_points(lab: Lab) -> dict[str, float]:
    points = {TEST_PREFIX + function: value for function, value in lab.points.items()}
    return {**points, QUESTION_ID: float(lab.about["question_points"])}


def _convert(converter: str, course: Course, lab: Lab) -> None:
    """Run one of nbgrader's converters in this process."""
    from nbgrader import converters
    from nbgrader.coursedir import CourseDirectory

    from optlabs.course.nbgrader.gradebook import nbgrader_config

    class Converter(getattr(converters, converter)):  # type: ignore[misc]
        def init_notebooks(self) -> None:
            """As nbgrader's, which takes a [ in the course's own path for a pattern."""
            pattern = self._format_source(lab.name, folders.student_id)
            pattern = pattern.replace(str(course.root), glob.escape(str(course.root)), 1)
            found = glob.glob(f"{pattern}{os.sep}{lab.name}.ipynb")  # noqa: PTH207
            self.assignments = {
                path.removesuffix(f"{os.sep}{lab.name}.ipynb"): [path] for path in found
            }

    log = logging.getLogger("optlabs.nbgrader")
    log.setLevel(logging.ERROR)
    config = nbgrader_config(course)
    if course.settings.language != ENGLISH:
        with using_language(course.settings.language):
            stub = f"# {tr(CODE_PLACEHOLDER)}\nraise NotImplementedError()"
            config.ClearSolutions.code_stub = {"python": stub}
            config.ClearSolutions.text_stub = tr(PLACEHOLDER)
    folders = CourseDirectory(config=config, assignment_id=lab.name)
    try:
        Converter(folders, config=config, force=True, log=log).start()
    except converters.NbGraderException as error:
        raise GraderFault(f"nbgrader's {converter} failed on {lab.name}. {error}") from error


def autograde(course: Course, lab: Lab) -> None:
    """What `nbgrader autograde LAB --force` does."""
    _convert("Autograde", course, lab)


def released_notebook(course: Course, lab: Lab) -> Notebook:
    """The notebook that students got."""
    return _checked_notebook(course.folder("release", ".", lab) / f"{lab.name}.ipynb", lab)


def _checked_notebook(path: Path, lab: Lab) -> Notebook:
    """The notebook at `path`, which must give the points that the settings give."""
    fix = "Remove the notebook in source/ if you edited it, and run `optlabs init` on the course."
    try:
        notebook = json.loads(path.read_bytes())
        about = [cell["metadata"].get("nbgrader", {}) for cell in notebook["cells"]]
        points = {cell["grade_id"]: cell["points"] for cell in about if cell.get("grade")}
    except (ValueError, KeyError, TypeError) as error:
        raise UsageError(f"{path} is damaged ({error}). {fix}") from None
    if points != expected_points(lab):
        raise UsageError(f"The points in {path} differ from optlabs.toml's, which count. {fix}")
    return notebook
