"""Marks as a sheet spells them."""

from optlabs.course.marks import Mark, lab_marks

__all__ = ["Mark", "lab_marks", "number"]


def number(value: float | None, decimal: str) -> str:
    return "" if value is None else f"{value:.2f}".rstrip("0").rstrip(".").replace(".", decimal)
