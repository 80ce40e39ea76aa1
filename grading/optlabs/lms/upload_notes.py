"""What can still keep exported marks from reaching students as they are."""

from collections.abc import Mapping, Sequence

from optlabs.course.folder import SETTINGS
from optlabs.course.marks import Mark
from optlabs.lms.moodle.worksheet import Worksheet
from optlabs.lms.sheets.numbers import mark_text
from optlabs.lms.sheets.sheet import Sheet, cell_at

_LATE_RULES = {
    "moodle": 'Moodle\'s "Grade penalties" (5.0 and later)',
    "canvas": "Canvas's late policy",
}
_RELEASED = ("released", "опубликовано")


def late_penalty_notes(lms: str, marks: Sequence[Mark]) -> list[str]:
    late = {mark.student for mark in marks if mark.late_penalty and mark.score is not None}
    if not (late and lms in _LATE_RULES):
        return []
    return [
        f"Marks that already include a late penalty: {len(late)}. {_LATE_RULES[lms]} would charge "
        f"for lateness a second time. Use either that or the late rule in {SETTINGS}, not both."
    ]


def worksheet_notes(sheet: Sheet, worksheet: Worksheet, written: Mapping[int, Mark]) -> list[str]:
    """`written` has the marks by row of the body."""
    notes = []
    states = _workflow_states(sheet, worksheet)
    if hidden := [k for k in written if k in states and states[k].casefold() not in _RELEASED]:
        notes.append(
            f"The assignment uses a marking workflow. Marks that need releasing: {len(hidden)}. "
            'Students see neither mark nor feedback until you set their state to "Released".'
        )
    zeros = {
        mark.student
        for mark in written.values()
        if mark_text(mark, ".") == "0" and "maximum" in worksheet.columns
    }
    if zeros:
        notes.append(
            "Moodle 5.3 ignores a 0 in a worksheet. If you use it, enter the 0 by hand for: "
            f"{', '.join(sorted(zeros))}."
        )
    return notes


def _workflow_states(sheet: Sheet, worksheet: Worksheet) -> dict[int, str]:
    """By row. In any language, the state has a column and is also a later part of the status."""
    body = sheet.body
    for column, title in enumerate(sheet.header):
        states = {row.index: cell_at(body[row.index], column) for row in worksheet.rows}
        is_in_status = all(
            state.strip("-") and any(f" - {state} -" in cell for cell in body[index])
            for index, state in states.items()
        )
        if title == "Marking workflow state" or is_in_status:
            return states
    return {}


def canvas_notes(sheet: Sheet, columns: Sequence[int]) -> list[str]:
    """`columns` are those that were filled."""
    notes = [
        "The copy keeps the sheet's other marks, and Canvas imports them too. Import it soon, and "
        "check that the changes which Canvas lists are only yours."
    ]
    if any(cell_at(row, k) in ("Manual Posting", "Muted") for row in sheet.body for k in columns):
        notes.append('Canvas hides these marks until you release them with "Post grades".')
    return notes
