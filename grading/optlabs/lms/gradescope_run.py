"""What runs on Gradescope: grade submission/ and write results/results.json."""

import json
import os
import sys
from pathlib import Path
from typing import Any

from optlabs.core.labs import installed_labs
from optlabs.core.model.results import Result
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.storage import write_file
from optlabs.core.terminal import explain, score_table
from optlabs.sandbox.confinement import GUARDS
from optlabs.sandbox.other_user import NOBODY, UID_VARIABLE
from optlabs.submissions.files import read_files
from optlabs.submissions.grade_files import grade_files


def results(result: Result) -> dict[str, Any]:
    tests = [
        {
            "name": check.id,
            "score": check.score,
            "max_score": check.max_score,
            "status": "passed" if check.status == "passed" else "failed",
            "output": explain(check),
        }
        for check in result.checks
    ]
    return {
        "score": result.score,
        "output": "\n".join(
            [*filter(None, [result.unreadable]), *result.notes, score_table(result)]
        ),
        "output_format": "text",
        "test_output_format": "text",
        "tests": tests,
        "extra_data": {"protection": result.protection, "attention": result.attention},
    }


def for_staff(result: Result) -> list[str]:
    """The lines of standard output, which Gradescope shows only to the course's staff."""
    lines = [f"Attention: {line}" for line in filter(None, [result.unreadable, *result.attention])]
    if not result.protection:
        return [*lines, "No student code was run."]
    absent = [guard for guard in ("user", *GUARDS) if guard not in result.protection]
    lines.append(f"Guards active: {', '.join(result.protection)}.")
    lines.append(f"Guards not available: {', '.join(absent) or 'none'}.")
    if "user" in absent and "landlock" in absent:
        lines.append("Warning: student code could read and change the checks. Run this as root.")
    return lines


def close_to_others(folder: Path) -> None:
    """Leave other users nothing in the folder but the way to the Python that runs this."""
    folder.chmod(0o711)
    python = Path(sys.prefix).resolve()
    for path in folder.iterdir():
        if path in python.parents:
            close_to_others(path)
        elif path != python and not path.is_symlink():
            path.chmod(path.stat().st_mode & 0o700)


def main(root: Path) -> None:
    """A fault of the grader leaves no results, which Gradescope shows as such and not as a zero."""
    output = root / "results" / "results.json"
    output.unlink(missing_ok=True)
    output.parent.mkdir(exist_ok=True)
    os.umask(0o077)
    close_to_others(root.resolve())
    os.environ[UID_VARIABLE] = str(NOBODY)
    (lab,) = installed_labs().values()
    case_set = CaseSet.from_json(json.loads((root / "source" / "cases.json").read_bytes()))
    result, _ = grade_files(lab, read_files(root / "submission"), case_set, [lab.name], [str(root)])
    print("\n".join(for_staff(result)))
    write_file(output, json.dumps(results(result), indent=1))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
