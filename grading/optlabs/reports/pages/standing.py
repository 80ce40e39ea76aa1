"""A student's entry in the gradebook, as the feedback page shows it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from optlabs.submissions.documents import QUESTION_ID


@dataclass(frozen=True)
class Remark:
    """What the instructor added in formgrader."""

    about: str
    points: str
    comment: str


@dataclass(frozen=True)
class LmsMark:
    """A mark as the LMS shows it: `grade` if the lab has a scale, else `value` of `out_of`."""

    value: float
    out_of: float
    percent: float
    grade: str = ""
    grades: tuple[tuple[str, float], ...] = ()  # the scale: each grade with its least percentage

    def text(self, decimal: str = ".") -> str:
        """As it stands in a cell of a sheet."""
        return self.grade or number(self.value, decimal)

    def __str__(self) -> str:
        return self.grade or f"{number(self.value)} / {number(self.out_of)}"


def number(value: float | None, decimal: str = ".") -> str:
    return "" if value is None else f"{value:.2f}".rstrip("0").rstrip(".").replace(".", decimal)


@dataclass(frozen=True)
class Standing:
    """A student's entry in the gradebook, which may differ from the automatic score."""

    student: str
    total: float
    out_of: float
    late_penalty: float
    awaiting_marks: bool
    remarks: tuple[Remark, ...]
    manual: Mapping[str, float] = field(default_factory=dict)  # by function, or QUESTION_ID
    extra_credit: float = 0
    in_lms: LmsMark | None = None  # None if the LMS shows `total` itself

    @property
    def answer_points(self) -> float:
        return self.manual.get(QUESTION_ID, 0)
