"""Keeping source/, release/ and the gradebook's assignments in line with the settings."""

import json
import logging

from optlabs.core.errors import GraderFault, UsageError
from optlabs.core.labs import Lab
from optlabs.core.storage import digest, edited_files, write_file
from optlabs.course.folder import Course
from optlabs.course.notebooks import TEST_PREFIX, Notebook, source_notebook
from optlabs.course.packing import checks_archive
from optlabs.course.setup_cell import with_checks
from optlabs.submissions.documents import QUESTION_ID
from optlabs.submissions.files import CHECKS_ARCHIVE


def update_assignment(course: Course, lab: Lab) -> bool:
    """Generate the lab's assignment if it is missing or out of date, and say whether it was."""
    notebook = f"{lab.name}.ipynb"
    text = json.dumps(source_notebook(lab), indent=1, ensure_ascii=False).encode()
    archive = checks_archive(lab)
    # The archive also lies beside the notebook, where those of release 1.0.0 look for it.
    files = {notebook: with_checks(text, archive), CHECKS_ARCHIVE: archive}
    due = course.settings.due.get(lab.name)
    digests = {name: digest(data) for name, data in files.items()}
    wanted = {"files": digests, "text": digest(text), "due": due and str(due)}
    last = course.state()["labs"].get(lab.name, {"files": {}, "due": None})
    source = course.root / "source" / lab.name
    present = [*(source / name for name in files), course.root / "release" / lab.name / notebook]
    if wanted == last and all(path.exists() for path in present):
        return False
    edited = edited_files(source, files, last["files"])
    # The instructor's edits stay unless the text under them is known to have changed.
    if notebook in edited and last["files"] and last.get("text") in (wanted["text"], None):
        files[notebook] = with_checks((source / notebook).read_bytes(), archive)
        edited.remove(notebook)
    for name in edited:
        raise UsageError(
            f"{source / name} was edited by hand, and would now be generated anew. "
            "Move it out of that folder, and run the command again."
        )

    from optlabs.course.gradebook import Ledger  # nbgrader takes seconds to import

    with Ledger(course) as ledger:
        if ledger.students(lab):
            ledger.match_functions(lab)
        for name, data in files.items():
            write_file(source / name, data)
        _convert("GenerateAssignment", course, lab, force=True)
        if due or last["due"]:  # otherwise a date set in formgrader stays
            ledger.set_due(lab, due)
    course.remember(lab, wanted)
    return True


def expected_points(lab: Lab) -> dict[str, float]:
    points = {TEST_PREFIX + function: value for function, value in lab.points.items()}
    return {**points, QUESTION_ID: float(lab.about["question_points"])}


def _convert(converter: str, course: Course, lab: Lab, force: bool) -> None:
    """Run one of nbgrader's converters in this process."""
    from nbgrader import converters
    from nbgrader.coursedir import CourseDirectory

    from optlabs.course.gradebook import load_config

    log = logging.getLogger("optlabs.nbgrader")
    log.setLevel(logging.ERROR)
    config = load_config(course)
    folders = CourseDirectory(config=config, assignment_id=lab.name)
    try:
        getattr(converters, converter)(folders, config=config, force=force, log=log).start()
    except converters.NbGraderException as error:
        raise GraderFault(f"nbgrader's {converter} failed on {lab.name}. {error}") from error


def autograde(course: Course, lab: Lab) -> None:
    """What `nbgrader autograde LAB` does."""
    _convert("Autograde", course, lab, force=False)


def released_notebook(course: Course, lab: Lab) -> Notebook:
    """The notebook that students got, which must give the points that the settings give."""
    path = course.root / "release" / lab.name / f"{lab.name}.ipynb"
    notebook = json.loads(path.read_bytes())
    about = [cell["metadata"].get("nbgrader", {}) for cell in notebook["cells"]]
    points = {cell["grade_id"]: cell["points"] for cell in about if cell.get("grade")}
    if points != expected_points(lab):
        raise UsageError(
            f"The points in {path} differ from those in optlabs.toml. Set points only there, "
            "remove the notebook in source/ if you edited it, and run `optlabs init` on the course."
        )
    return notebook
