"""Marks as a sheet spells them."""

from optlabs.course.marks import Mark, lab_marks
from optlabs.reports.pages.standing import number

__all__ = ["Mark", "lab_marks", "number"]
