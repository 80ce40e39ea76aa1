"""The rows of the marking rule, and what a check can be about. See docs/marks.md."""

from enum import IntEnum, StrEnum

from optlabs.core.translation import tr, translatable


class Band(IntEnum):
    """A row of the marking rule. The worst comes first, so `min` picks it."""

    NOTHING = 0  # a stub, or a constant
    OTHER = 1  # another method, a ready-made solver, a made-up answer, or a skeleton
    IDEA = 2  # the defining idea is wrong, or there are several slips
    SLIP = 3  # the right method, with one slip that affects ordinary input
    DETAIL = 4  # an edge case, the returned list, a convention, the stop or the cost

    @property
    def word(self) -> str:
        return self.name.lower()

    @property
    def share(self) -> float:
        """The part of its points that the function keeps."""
        return (0.0, 0.15, 0.4, 0.65, 0.9)[self]


class Aspect(StrEnum):
    """What a check is about. An aspect stands above those that a fault in it may also fail."""

    METHOD = "the method"
    RULE = "a rule of the method"
    ANSWER = "a wrong answer"
    STOP = "the stop"
    TRACE = "the returned list"
    COST = "the cost"
    EDGE = "an edge case"

    @property
    def band(self) -> Band:
        """The row that such a check gives when it fails often and nothing names the mistake."""
        is_main = self in (Aspect.METHOD, Aspect.RULE, Aspect.ANSWER)
        return Band.SLIP if is_main else Band.DETAIL


class Reason(StrEnum):
    """Why a function is in its row. The first five are the rows themselves."""

    DETAIL = "detail"
    SLIP = "slip"
    IDEA = "idea"
    OTHER = "other"
    NOTHING = "nothing"
    STOP = "stop"
    TRACE = "trace"
    COST = "cost"
    EDGE = "edge"
    RARE = "rare"
    SLIPS = "slips"
    FORMULA = "formula"
    SOLVER = "solver"
    LOOKS_INSIDE = "looks_inside"
    NO_LOOP = "no_loop"
    NO_ANSWER = "no_answer"

    @property
    def band(self) -> Band:
        return _REASONS[self][0]

    @property
    def words(self) -> str:
        return tr(_REASONS[self][1])


_REASONS = {
    Reason.DETAIL: (Band.DETAIL, translatable("the right method, with one detail wrong")),
    Reason.STOP: (Band.DETAIL, translatable("the right method, but it stops at the wrong time")),
    Reason.TRACE: (Band.DETAIL, translatable("the right method, but the returned list is wrong")),
    Reason.COST: (Band.DETAIL, translatable("the right method, but it exceeds its budget")),
    Reason.EDGE: (Band.DETAIL, translatable("right on ordinary input, but not on an edge case")),
    Reason.RARE: (Band.DETAIL, translatable("right on most problems, but not on all")),
    Reason.SLIP: (Band.SLIP, translatable("the right method, with one slip")),
    Reason.IDEA: (Band.IDEA, translatable("the defining idea of the method is wrong")),
    Reason.SLIPS: (Band.IDEA, translatable("the right method, with several slips")),
    Reason.FORMULA: (Band.IDEA, translatable("the formula is wrong on nearly every problem")),
    Reason.OTHER: (Band.OTHER, translatable("it does not follow the method that was asked for")),
    Reason.SOLVER: (Band.OTHER, translatable("a ready-made solver does the work")),
    Reason.LOOKS_INSIDE: (Band.OTHER, translatable("it looks inside a function that it is given")),
    Reason.NO_LOOP: (Band.OTHER, translatable("the method needs a loop, but nothing repeats")),
    Reason.NO_ANSWER: (Band.OTHER, translatable("it gives no answer, and shows no right step")),
    Reason.NOTHING: (Band.NOTHING, translatable("it does none of the work")),
}
