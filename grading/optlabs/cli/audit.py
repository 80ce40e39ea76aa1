"""optlabs audit"""

import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from tqdm import tqdm

from optlabs.audit import trial
from optlabs.audit.survivors import MutantTally, try_mutants
from optlabs.cli import options
from optlabs.cli.common import chosen_labs, print_table
from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.parallel import all_cores, as_finished, local_pool

Job = tuple[Callable[..., Any], Lab, tuple[Any, ...]]

_HEADINGS = (
    *(("", "lab"), ("right", "variants"), ("lost", "points"), ("known", "mistakes")),
    *(("", "caught"), ("got their", "hint"), ("misleading", "hints")),
    *(("caught by 3", "final answers"), ("within", "their band"), ("over 25", "outside")),
    ("within 10", "on all seeds"),
)


def add_arguments(parser: ArgumentParser) -> None:
    options.labs(parser)
    parser.add_argument("--seeds", type=options.positive, default=1, metavar="N", help="default: 1")
    parser.add_argument("--function", action="append", help="only this function; may be repeated")
    parser.add_argument("--mutants", action="store_true", help="try mechanical mutants instead")
    parser.add_argument("--right", action="store_true", help="grade the right variants only")
    parser.add_argument("--quick", action="store_true", help="grade a mistake's own function only")
    parser.add_argument("--verbose", action="store_true", help="also list lesser findings")
    options.course(parser)
    options.jobs(parser)


def run(arguments: Namespace) -> int:
    chosen = {
        lab: [name for name in lab.points if name in (arguments.function or lab.points)]
        for lab in chosen_labs(arguments)
    }
    known = [name for lab in chosen for name in lab.points]
    for name in set(arguments.function or ()) - set(known):
        raise UsageError(f"There is no function {name}. Choose from: {', '.join(known)}.")
    chosen = {lab: functions for lab, functions in chosen.items() if functions}
    return (_mutants if arguments.mutants else _known)(chosen, arguments)


def _call(job: Job) -> Any:
    function, lab, rest = job
    return function(lab, *rest)


def _outcomes(jobs: Sequence[Job], count: int | None) -> Iterator[tuple[Lab, Any]]:
    count = min(count or all_cores(), len(jobs))
    with local_pool(count) as pool:
        finished = as_finished(pool.executor, _call, jobs, 2 * count)
        for job, future in tqdm(finished, total=len(jobs), leave=False, disable=None):
            yield job[1], future.result()


def _share(part: int, whole: int) -> str:
    return f"{part} ({100 * part / whole:.1f}%)" if whole else "-"


def _known(chosen: dict[Lab, list[str]], arguments: Namespace) -> int:
    jobs: list[Job] = [
        (trial.try_seed, lab, (seed, functions, seed == 0 and not arguments.quick, arguments.right))
        for seed in range(arguments.seeds)
        for lab, functions in chosen.items()
    ]
    tallies = {lab.name: trial.Tally() for lab in chosen}
    for lab, tally in _outcomes(jobs, arguments.jobs):
        tallies[lab.name].add_seed(tally)
    shown = (
        *trial.FAULTS,
        *((trial.OFF_BAND, trial.UNNAMED) if arguments.verbose else (trial.FAR_OFF,)),
    )
    for name, tally in tallies.items():
        for kind in shown:
            for subject, account in tally.findings[kind].items():
                print(f"{kind.upper()}: {name}.{subject}\n{textwrap.indent(account, '    ')}\n")

    def row(name: str, group: list[trial.Tally]) -> list[object]:
        def count(kind: str) -> int:
            return sum(tally.count(kind) for tally in group)

        wrong = sum(tally.mistakes for tally in group)
        banded = [shares for tally in group for shares in tally.shares.values()]
        steady = sum(max(shares) - min(shares) <= 0.1 for shares in banded)
        return [
            *(name, sum(tally.variants for tally in group), count(trial.LOST), wrong),
            *(_share(wrong - count(kind), wrong) for kind in (trial.MISSED, trial.UNNAMED)),
            count(trial.MISLED),
            _share(wrong - count(trial.PASSED_TEXTBOOK), wrong),
            _share(len(banded) - count(trial.OFF_BAND), len(banded)),
            _share(count(trial.FAR_OFF), len(banded)),
            _share(steady, len(banded) * (arguments.seeds > 1)),
        ]

    print_table(
        [
            *zip(*_HEADINGS),
            *(row(name, [tally]) for name, tally in tallies.items()),
            row("all", list(tallies.values())),
        ]
    )
    print(
        f"Seeds: {arguments.seeds}. A mistake counts as caught, hinted or fair only if so on each."
    )
    is_sound = not any(tally.count(kind) for tally in tallies.values() for kind in trial.FAULTS)
    return int(not (is_sound and all(tally.is_fair for tally in tallies.values())))


def _mutants(chosen: dict[Lab, list[str]], arguments: Namespace) -> int:
    jobs: list[Job] = [(try_mutants, lab, (f,)) for lab, names in chosen.items() for f in names]
    tallies = {lab.name: MutantTally() for lab in chosen}
    for lab, tally in _outcomes(jobs, arguments.jobs):
        tallies[lab.name] += tally
    for name, tally in tallies.items():
        for label in tally.unexplained:
            print(f"SURVIVED: {name}.{label}")
        for label in tally.outdated:
            print(f"HAS A VERDICT BUT DID NOT SURVIVE: {name}.{label}")
    total = sum(tallies.values(), MutantTally())
    rows: list[Sequence[object]] = [
        ("lab", "mutants", "keep the contract", "blind spots", "unexplained", "caught of the rest")
    ]
    for name, t in (*tallies.items(), ("all", total)):
        wrong = t.caught + t.blind + len(t.unexplained)
        counts = (wrong + t.harmless, t.harmless, t.blind, len(t.unexplained))
        rows.append((name, *counts, _share(t.caught, wrong)))
    print_table(rows)
    return int(bool(total.unexplained or total.outdated))
