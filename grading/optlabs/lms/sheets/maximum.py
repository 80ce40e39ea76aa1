"""Checking that marks fit the maximum or the scale that a sheet shows."""

from collections.abc import Sequence

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.course.folder import SETTINGS
from optlabs.course.marks import Mark
from optlabs.course.settings import SCALE_EXAMPLE
from optlabs.lms.moodle.uploads import is_moodle_gradebook
from optlabs.lms.moodle.worksheet import Worksheet
from optlabs.lms.sheets.sheet import Sheet, cell_at, number_in

_USUAL_MAXIMUM = 100  # of an item in Moodle


def check_fit(
    sheet: Sheet, worksheet: Worksheet, column: int, lab: Lab, marks: Sequence[Mark]
) -> list[str]:
    """Refuse marks that the LMS would skip or misread, and return warnings about the others."""
    shown = marks[0].standing.in_lms if marks[0].standing else None
    grades = [grade for grade, _ in shown.grades] if shown else []
    is_scaled = bool(shown and not grades)  # to a maximum that the instructor gave
    if worksheet.scale:
        _require_same_scale(lab, grades, worksheet.scale, is_scaled)
        return []
    is_gradebook = not worksheet.rows and is_moodle_gradebook(sheet)
    is_moodle = is_gradebook or bool(worksheet.rows)
    if worksheet.rows:
        maximum = worksheet.rows[0].person.maximum
    elif is_gradebook and not is_scaled:  # it shows none, so that of the last import counts
        maximum = marks[0].person.maximum
    else:
        possible = (row for row in sheet.body if cell_at(row, 0) == "Points Possible")
        maximum = next((number_in(cell_at(row, column)) for row in possible), None)
    if grades:
        return _check_grades(lab, grades, maximum) if is_moodle and maximum else []

    best, out_of = max(mark.score or 0 for mark in marks), marks[0].out_of
    if maximum is None:
        if is_gradebook and not is_scaled and best > _USUAL_MAXIMUM:
            fix = how_to_scale(lab, _USUAL_MAXIMUM)
            raise UsageError(
                f"Moodle refuses the whole file if {best:g} is over the maximum of "
                f'"{sheet.header[column]}". To give that maximum, {fix}.'
            )
        return []
    differs = f"The marks of {lab.name} are out of {out_of:g}, and the sheet's out of {maximum:g}."
    fix = f"To scale the marks, {how_to_scale(lab, maximum)}."
    if best > maximum and (is_moodle or maximum < out_of):  # Canvas allows a bonus
        reason = f"{differs} {fix}" if maximum != out_of else "Reduce the extra credit."
        raise UsageError(f"The mark {best:g} exceeds the sheet's maximum of {maximum:g}. {reason}")
    return [f"{differs} {fix}"] if maximum != out_of else []


def how_to_scale(lab: Lab, maximum: float) -> str:
    setting = f"out_of = {maximum:g} under [labs.{lab.name}] in {SETTINGS}"
    return f"set {setting}, or export with --out-of {maximum:g}"


def _require_same_scale(lab: Lab, ours: list[str], theirs: list[str], is_scaled: bool) -> None:
    if ours and set(ours) <= set(theirs):
        return
    problem = (
        f"The assignment is marked on the scale {', '.join(theirs)}, and Moodle takes nothing else."
    )
    if ours:
        unknown = ", ".join(grade for grade in ours if grade not in theirs)
        raise UsageError(f"{problem} The `scale` in {SETTINGS} has {unknown}: use Moodle's names.")
    raise UsageError(
        f"{problem} Under [labs.{lab.name}] in {SETTINGS}, give each grade the least percentage "
        f"that earns it, as in {SCALE_EXAMPLE}."
        + (" Do not use `out_of` or --out-of with a scale." if is_scaled else "")
    )


def _check_grades(lab: Lab, grades: list[str], maximum: float) -> list[str]:
    """Grades such as 2 to 5 also fit an assignment with a maximum. A word would be stored as 0."""
    values = [number_in(grade) for grade in grades]
    scale = ", ".join(grades)
    problem = f"Moodle takes numbers up to {maximum:g} here, but {lab.name} has the scale {scale}."
    if any(value is None or value > maximum for value in values):
        raise UsageError(f"{problem} Give the assignment that scale, or change it in {SETTINGS}.")
    return [] if maximum in values else [f"{problem} Check that you want this."]
