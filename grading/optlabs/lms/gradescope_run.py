"""What runs on Gradescope: grade submission/ and write results/results.json."""

import json
import sys
from pathlib import Path
from typing import Any

from optlabs.core.exam import Exam
from optlabs.core.labs import installed_labs
from optlabs.core.results import Result
from optlabs.core.storage import write_file
from optlabs.core.text import explain, score_table
from optlabs.sandbox.confinement import weakness
from optlabs.submissions.files import read_files
from optlabs.submissions.grading import grade_files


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
        "extra_data": {"protection": result.protection},
    }


def main(root: Path) -> None:
    """A fault of the grader leaves no results, which Gradescope shows as such and not as a zero."""
    output = root / "results" / "results.json"
    output.unlink(missing_ok=True)
    (lab,) = installed_labs().values()
    exam = Exam.from_json(json.loads((root / "source" / "cases.json").read_bytes()))
    result, _ = grade_files(lab, read_files(root / "submission"), exam, [lab.name], [str(root)])
    print(weakness(result.protection) or "Student code was confined.")
    write_file(output, json.dumps(results(result), indent=1))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
