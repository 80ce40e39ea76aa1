"""Marks as a sheet spells them."""

from optlabs.course.marks import Mark
from optlabs.lms.sheets.sheet import number_in
from optlabs.reports.pages.standing import number


def grade_of(mark: Mark) -> str:
    """Its grade on the lab's scale. Empty if there is no scale, or no mark."""
    return mark.standing.in_lms.grade if mark.standing and mark.standing.in_lms else ""


def mark_text(mark: Mark | None, decimal: str) -> str:
    return grade_of(mark) or number(mark.score, decimal) if mark else ""


def shows(cell: str, text: str) -> bool:
    """Whether the cell holds that mark. An LMS may round it, or add zeros to it."""
    shown, value = number_in(cell), number_in(text)
    if shown is None or value is None:
        return cell == text
    decimals = len(cell.replace(",", ".").partition(".")[2])
    return abs(shown - value) <= 0.5 * 10**-decimals + 1e-9


def same_mark(one: str, other: str) -> bool:
    """Regardless of the decimal mark and of trailing zeros."""
    return shows(one, other) and number_in(one) == number_in(other)
