"""Results as plain text, for pytest and the terminal."""

import textwrap

from optlabs.core.model.results import CheckResult, Result
from optlabs.core.translation import tr

PRINTED_LINES = 12


def explain(check: CheckResult) -> str:
    """One failure: the promise, what happened, the hint, the steps, and the input to paste."""
    if not check.input:
        return check.message
    parts = [_labelled(tr("Promised:"), check.promise), _labelled(tr("Happened:"), check.happened)]
    if check.headline:
        parts.insert(0, check.headline)
    if check.hint:
        parts.append(_labelled(tr("Hint:"), check.hint))
    if check.evidence and check.evidence.replay and (steps := str(check.evidence.replay)):
        parts.append(tr("Your run, step by step:") + f"\n\n{steps}\n")
    parts.append(tr("To see it again, paste this below your code:") + f"\n\n{snippet(check)}\n")
    if check.printed.strip():
        lines = check.printed.splitlines()[:PRINTED_LINES]
        parts.append(tr("That run printed:") + "\n" + textwrap.indent("\n".join(lines), "  "))
    return "\n".join(parts)


def snippet(check: CheckResult) -> str:
    """The failing call through `show`, so that it prints the run and counts the calls."""
    *setup, call = check.input.split("\n")
    shown = f"print(show({call.replace('(', ', ', 1)})"
    return "\n".join(["from optlabs import show", *setup, shown])


def _labelled(label: str, text: str) -> str:
    lines = [part for line in text.splitlines() for part in textwrap.wrap(line, 88)]
    width = max(10, len(label) + 1)
    return label.ljust(width) + ("\n" + " " * width).join(lines)


def distinct_failures(result: Result) -> list[CheckResult]:
    """The failures, less those that repeat a message and neither set a mark nor add a hint.

    Code that could not be loaded is explained once for all the functions.
    """
    seen: dict[object, CheckResult] = {}
    for check in result.failures:
        key = check.function if check.input else "", check.happened
        first = seen.setdefault(key, check)
        adds_something = check.lost or check.hint not in (None, first.hint)
        if check is not first and check.input and adds_something:
            seen[check.id] = check
    return list(seen.values())


def score_table(result: Result) -> str:
    rows = [(f"  {name}", part, part.summary) for name, part in result.by_function().items()]
    rows.insert(0, (result.lab, result, tr("provisional") if result.is_provisional else ""))
    width = max(len(name) for name, _, _ in rows)
    return "\n".join(
        f"{name:<{width}}  {part.score:>5g} / {part.max_score:<4g} {words}".rstrip()
        for name, part, words in rows
    )


def full_text(result: Result) -> str:
    sections = [f"--- {check.id} ---\n{explain(check)}" for check in distinct_failures(result)]
    sections += [tr("Note: {note}", note=note) for note in result.notes]
    return "\n".join([*sections, score_table(result)])
