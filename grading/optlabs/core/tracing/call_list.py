"""The calls that one step made, as lines of text in the order in which they were made."""

from optlabs.core.tracing.steps import Step, SteppedRun
from optlabs.core.tracing.values import GAP, Value, equation, glimpse, spell
from optlabs.core.translation import trn

CALLS_SHOWN = 4  # of one callable in one step; of more, the first and the last are shown
POINTER = " <--"


def call_list(stepped: SteppedRun, step: Step, marked: tuple[str, int] | None) -> str:
    """`marked` is a callable's name and the index of a call, which is shown and pointed at."""
    calls = stepped.calls
    shown = sorted(
        (calls[name][k].order, name, k)
        for name, made in step.calls.items()
        for k in _worth_showing(made, marked[1] if marked and marked[0] == name else None)
        if k < len(calls[name])  # the late calls of a very long run are only counted
    )
    lines = []
    following = sum(made.start for made in step.calls.values())
    for order, name, k in shown:
        text = _call(stepped, step, name, k) + (POINTER if (name, k) == marked else "")
        lines += [_left_out(order - following), text]
        following = order + 1
    lines.append(_left_out(sum(made.stop for made in step.calls.values()) - following))
    return "\n".join(filter(None, lines))


def _worth_showing(made: range, marked: int | None) -> set[int]:
    if len(made) <= CALLS_SHOWN:
        return set(made)
    return {k for k in (made[0], marked, made[-1]) if k is not None and k in made}


def _left_out(count: int) -> str:
    return trn("... {n} more call", "... {n} more calls", count) if count else ""


def _call(stepped: SteppedRun, step: Step, name: str, index: int) -> str:
    """For example `#3 grad(path[2]) = [1, 0]`. Messages too count calls from 1."""
    calls = stepped.calls[name]
    call = calls[index]
    before = glimpse(calls[index - 1].point) if index else None
    arguments = [_point(stepped, step, glimpse(point), before) for point in call.args[:1]]
    arguments += [spell(glimpse(value)) or GAP for value in call.args[1:]]
    arguments += [f"{key}={spell(value) or GAP}" for key, value in call.options.items()]
    text = f"#{index + 1} {name}({', '.join(arguments)})"
    return text if call.value is None else equation(text, call.value)


def _point(stepped: SteppedRun, step: Step, value: Value, before: Value) -> str:
    """A vector that is an entry of the returned list goes by that name, which is shorter."""
    if isinstance(value, list) and stepped.listed:
        last = len(stepped.trace) - 1 if step.number is None else step.number
        for k in (last - 1, last) if step.number is not None else (last, last - 1):
            if 0 <= k < len(stepped.trace) and glimpse(stepped.trace[k]) == value:
                return f"{stepped.trace_name}[{k}]"
    return spell(value, before) or GAP
