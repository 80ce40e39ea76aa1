"""The two ways in which optlabs itself reports trouble."""


class UsageError(Exception):
    """Bad input. The message names the cause and the fix, and is shown without a traceback."""


class GraderFault(Exception):
    """The grader went wrong. No score may be recorded from a run that raised this."""
