"""optlabs audit"""

import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from tqdm import tqdm

from optlabs.audit import report
from optlabs.audit.combinations import try_combinations
from optlabs.audit.survivors import MutantTally, try_mutants
from optlabs.audit.trial import Flaw, Tally, Trial
from optlabs.cli import options
from optlabs.cli.common import chosen_labs, print_table
from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.parallel import all_cores, as_finished, local_pool

Job = tuple[Callable[..., Any], Lab, tuple[Any, ...]]


def add_arguments(parser: ArgumentParser) -> None:
    options.labs(parser)
    parser.add_argument("--seeds", type=options.positive, default=1, metavar="N", help="default: 1")
    parser.add_argument("--function", action="append", help="only this function; may be repeated")
    parser.add_argument("--mutants", action="store_true", help="try mechanical mutants instead")
    parser.add_argument("--right", action="store_true", help="grade the right variants only")
    parser.add_argument("--quick", action="store_true", help="grade a mistake's own function only")
    parser.add_argument("--verbose", action="store_true", help="also list lesser findings")
    parser.add_argument("--strict", action="store_true", help="judge own labs like built-in ones")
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


def _try_seed(lab: Lab, seed: int, functions: list[str], arguments: Namespace) -> Tally:
    trial = Trial(lab, seed, functions)
    trial.try_variants()
    if not arguments.right:
        trial.try_mistakes(whole_lab=seed == 0 and not arguments.quick)
        if seed == 0:
            try_combinations(trial)
    return trial.tally


def _known(chosen: dict[Lab, list[str]], arguments: Namespace) -> int:
    jobs: list[Job] = [
        (_try_seed, lab, (seed, functions, arguments))
        for seed in range(arguments.seeds)
        for lab, functions in chosen.items()
    ]
    tallies = {lab.name: Tally() for lab in chosen}
    for lab, tally in _outcomes(jobs, arguments.jobs):
        tallies[lab.name].add_seed(tally)
    strict = [lab.name for lab in chosen if lab.is_built_in or arguments.strict]
    unmet, errors = list(report.unmet_demands([tallies[name] for name in strict])), 0
    shown = (*report.ERRORS, *report.STRICT_ERRORS, Flaw.FAR_OFF)
    for lab in chosen:
        tally = tallies[lab.name]
        fatal = (*report.ERRORS, *(report.STRICT_ERRORS if lab.name in strict else ()))
        # The hints of chained tasks are chosen as they always were, so the old demand stands.
        fatal += (Flaw.MISLED,) * all(task.is_chained for task in lab.tasks)
        errors += sum(map(tally.count, fatal))
        for kind in [*Flaw][:-1] if arguments.verbose else shown:
            for subject, account in tally.flaws[kind].items():
                print(f"{kind.upper()}: {lab.name}.{subject}\n{textwrap.indent(account, '    ')}\n")

    print_table(report.mistakes_table(tallies, arguments.seeds))
    if any(tally.shares for tally in tallies.values()):
        print()
        print_table(report.combinations_table(tallies))
    print(
        f"Seeds: {arguments.seeds}. A mistake counts as caught, hinted or fair only if so on each."
    )
    for demand in unmet:
        print(demand)
    if len(strict) < len(chosen):
        print("In your own labs, findings on hints and rows fail the audit only with --strict.")
    return int(bool(errors or unmet))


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
        rows.append((name, *counts, report.percent(t.caught, wrong)))
    print_table(rows)
    return int(bool(total.unexplained or total.outdated))
