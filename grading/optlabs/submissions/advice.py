"""What a student should hand in, and what would be missed if they did so now."""

from pathlib import Path

from optlabs.core.labs import Lab
from optlabs.core.translation import tr
from optlabs.submissions.conclusions import conclusions_text, read_report, reports_in
from optlabs.submissions.documents import Document
from optlabs.submissions.files import read_files
from optlabs.submissions.finding import read_documents
from optlabs.submissions.helpers import helpers_of, replaces_a_library


def hand_in_advice(lab: Lab, path: Path) -> str:
    """A few lines on the student's file or notebook, as it is on disk."""
    documents, _ = read_documents(read_files(path))
    main = next((each for each in documents if each.path == path.name), Document(path.name, ()))
    needed = sorted(
        name
        for name in helpers_of(main, documents)
        if name not in main.written_files and not replaces_a_library(name)
    )
    reports = reports_in(path.parent)
    saved = [name for name, data in reports.items() if conclusions_text({name: data}, lab.name)]
    lines = [tr("Hand in: {files}", files=", ".join([path.name, *needed, *saved]))]
    if needed:
        lines.append(
            tr(
                "Warning: {file} needs {others}, and loses points if handed in alone.",
                file=path.name,
                others=", ".join(needed),
            )
        )
    if lab.about["question_points"] and not main.written_answer:
        lines.append(
            tr(
                "Warning: the written answer is empty. "
                "Write it in the cell under the question, and save the notebook."
            )
            if path.suffix.lower() == ".ipynb"
            else tr(
                "Warning: the written answer is empty. Write it in ANSWER, at the end of the file."
            )
        )
    if not saved and any(read_report(data).lab == lab.name for data in reports.values()):
        lines.append(
            tr("To hand in your report's conclusions, press its Save and put the file here.")
        )
    return "\n".join(lines)
