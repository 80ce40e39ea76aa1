"""How a lab's points become the mark that the LMS shows."""

from dataclasses import dataclass

from optlabs.reports.pages.standing import LmsMark


@dataclass(frozen=True)
class LmsScale:
    """A maximum, or named grades. With neither, the LMS shows the lab's own points."""

    out_of: float | None = None
    grades: tuple[tuple[str, float], ...] = ()  # each with its least percentage, ascending

    def __bool__(self) -> bool:
        return bool(self.out_of or self.grades)

    def convert(self, points: float, maximum: float) -> LmsMark:
        """`maximum` is what the lab is worth in its own points."""
        factor = self.out_of / maximum if self.out_of and maximum else 1
        percent = round(100 * points / maximum, 2) if maximum else 0
        reached = [grade for grade, least in self.grades if max(percent, 0) >= least]
        return LmsMark(
            round(points * factor, 2),
            round(maximum * factor, 2),
            percent,
            reached[-1] if reached else "",
            self.grades,
        )
