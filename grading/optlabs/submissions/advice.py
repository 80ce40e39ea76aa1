"""What a student should hand in, and what would be missed if they did so now."""

from pathlib import Path

from optlabs.core.labs import Lab
from optlabs.submissions.conclusions import conclusions_text, read_report, reports_in
from optlabs.submissions.handing_in import has_written_answer, needed_files


def hand_in_advice(lab: Lab, path: Path) -> str:
    """A few lines on the student's file or notebook, as it is on disk."""
    needed = needed_files(path)
    reports = reports_in(path.parent)
    saved = [name for name, data in reports.items() if conclusions_text({name: data}, lab.name)]
    lines = [f"Hand in: {', '.join([path.name, *needed, *saved])}"]
    if needed:
        lines.append(
            f"Warning: {path.name} needs {', '.join(needed)}, and loses points if handed in alone."
        )
    if lab.about["question_points"] and not has_written_answer(path):
        place = "ANSWER, at the end of the file"
        if path.suffix.lower() == ".ipynb":
            place = "the cell under the question, and save the notebook"
        lines.append(f"Warning: the written answer is empty. Write it in {place}.")
    if not saved and any(read_report(data).lab == lab.name for data in reports.values()):
        lines.append("To hand in your report's conclusions, press its Save and put the file here.")
    return "\n".join(lines)
