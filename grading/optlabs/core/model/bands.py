"""The rubric: what a check is about, and what a fault of each gravity leaves of a function."""

from enum import IntEnum, StrEnum


class Band(IntEnum):
    """The gravest comes first, so `min` picks it."""

    NOTHING = 0  # a stub, a constant, no step taken
    OTHER = 1  # another method, a ready-made solver, a made-up answer
    IDEA = 2  # the defining idea is wrong, or there are several slips
    SLIP = 3  # the right method, with one slip that hits ordinary input
    DETAIL = 4  # an edge case, the list, a convention, the stop or the cost

    @property
    def word(self) -> str:
        return self.name.lower()

    @property
    def keeps(self) -> tuple[float, float]:
        """The least and the greatest share of its points that the function keeps."""
        return ((0.0, 0.0), (0.0, 0.25), (0.25, 0.5), (0.5, 0.75), (0.75, 0.95))[self]

    def clamp(self, share: float) -> float:
        least, most = self.keeps
        return min(max(share, least), most)


class Aspect(StrEnum):
    """The values complete "points lost for". A cause stands above what it may bring about."""

    METHOD = "the method"
    RULE = "a rule of the method"
    ANSWER = "a wrong answer"
    STOP = "the stop"
    TRACE = "the returned list"
    COST = "the cost"
    EDGE = "an edge case"

    @property
    def band(self) -> Band:
        """The band of a fault that fails such a check on most ordinary problems."""
        if self is Aspect.METHOD:
            return Band.IDEA
        return Band.SLIP if self in (Aspect.RULE, Aspect.ANSWER) else Band.DETAIL
