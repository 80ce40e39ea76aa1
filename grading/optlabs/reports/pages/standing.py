"""A student's entry in the gradebook, as the feedback page shows it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Remark:
    """What the instructor added in formgrader."""

    about: str
    points: str
    comment: str


@dataclass(frozen=True)
class Standing:
    """A student's entry in the gradebook, which may differ from the automatic score."""

    student: str
    total: float
    out_of: float
    late_penalty: float
    awaiting_marks: bool
    remarks: tuple[Remark, ...]
