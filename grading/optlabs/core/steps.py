"""A run as a series of steps, in the form that `show` and the feedback display."""

from typing import Any

import numpy as np


def answer_and_trace(value: Any) -> tuple[Any, Any]:
    """Split a result (x, brackets) or (x, path). Anything else is an answer with no trace."""
    if isinstance(value, list | tuple) and len(value) == 2:
        answer, trace = value
        if isinstance(trace, list | tuple) or (isinstance(trace, np.ndarray) and trace.ndim):
            return answer, trace
    return value, None
