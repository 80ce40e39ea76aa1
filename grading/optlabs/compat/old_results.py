"""Fields of a stored check that results of releases 1.0 and 1.1 lack."""

import re
from collections.abc import Mapping
from typing import Any


def completed(check: Mapping[str, Any]) -> dict[str, Any]:
    """Those results were always in English, so their messages tell what the fields should be."""
    if "reason" in check:
        return dict(check)
    outcome = None
    if check["status"] == "timeout":
        is_counted = re.search(r"was stopped after \d+ calls", check["happened"])
        outcome = "too_many_calls" if is_counted else "timed_out"
    advice = re.sub(r' See "[^"]*" in the handout\.$', "", check["hint"] or "")
    return {**check, "reason": check.get("band") or None, "outcome": outcome, "advice": advice}
