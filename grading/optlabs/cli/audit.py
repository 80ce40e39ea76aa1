"""optlabs audit"""

import textwrap
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from tqdm import tqdm

from optlabs.audit import report
from optlabs.audit.combinations import try_combinations
from optlabs.audit.survivors import Fate, try_mutants
from optlabs.audit.trial import Flaw, Tally, Trial, total
from optlabs.cli import options
from optlabs.cli.common import chosen_labs, print_table, warn
from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.parallel import all_cores, as_finished, local_pool

Job = tuple[Callable[..., Any], Lab, tuple[Any, ...]]


def add_arguments(parser: ArgumentParser) -> None:
    options.labs(parser)
    parser.add_argument("--function", action="append", help="only this function; may be repeated")
    purpose = "repeat on N sets of random problems; default: 1"
    parser.add_argument("--seeds", type=options.positive, default=1, metavar="N", help=purpose)
    for flag, purpose in {
        "--mutants": "grade small automatic changes of the reference, and not the known mistakes",
        "--right": "grade only the right solutions",
        "--quick": "for each mistake, grade only the function that contains it",
        "--verbose": "also list the findings that do not fail the audit",
        "--strict": "apply the requirements for built-in labs to your own labs",
    }.items():
        parser.add_argument(flag, action="store_true", help=purpose)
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
    outcomes = list(_outcomes(jobs, arguments.jobs))
    tallies = {lab: total(tally for of, tally in outcomes if of is lab) for lab in chosen}
    shown = [*report.ERRORS, *report.STRICT_ERRORS, Flaw.FAR_OFF]
    if arguments.verbose:
        shown = [kind for kind in Flaw if kind is not Flaw.PASSED_TEXTBOOK]
    for tally in tallies.values():
        for kind in shown:
            for label, account in tally.flaws[kind].items():
                print(f"{kind.upper()}: {label}\n{textwrap.indent(account, '    ')}\n")
    _print_tables({lab.name: tally for lab, tally in tallies.items()}, arguments.seeds)

    for lab in chosen:
        if not (arguments.right or tallies[lab].mistakes):
            warn(f"No wrong solution of {lab.name} was tried: add some to its mistakes.py.")
    strict = [lab for lab in chosen if lab.is_built_in or arguments.strict]
    unmet = list(report.unmet_demands(total(tallies[lab] for lab in strict)))
    for demand in unmet:
        print(demand)
    if len(strict) < len(chosen):
        print("In your own labs, findings on hints and rows fail the audit only with --strict.")
    has_errors = any(
        tallies[lab].count(kind) for lab in chosen for kind in report.errors_of(lab, lab in strict)
    )
    return 1 if has_errors or unmet else 0


def _print_tables(tallies: dict[str, Tally], seeds: int) -> None:
    rows = {**tallies, "all": total(tallies.values())}
    print_table(report.table({name: report.mistake_figures(t, seeds) for name, t in rows.items()}))
    if rows["all"].shares:
        print()
        print_table(report.table({name: report.combination_figures(t) for name, t in rows.items()}))
    print(f"Seeds: {seeds}. A mistake counts as caught, hinted or in its row only if so on all.")


def _mutants(chosen: dict[Lab, list[str]], arguments: Namespace) -> int:
    jobs: list[Job] = [(try_mutants, lab, (f,)) for lab, names in chosen.items() for f in names]
    counts = {lab.name: Counter[Fate]() for lab in chosen}
    findings = []
    for lab, fates in _outcomes(jobs, arguments.jobs):
        for fate, label in fates:
            counts[lab.name][fate] += 1
            if fate in (Fate.UNEXPLAINED, Fate.OUTDATED):
                findings.append(f"{fate.upper()}: {lab.name}.{label}")
    for line in sorted(findings):
        print(line)
    rows = {**counts, "all": sum(counts.values(), Counter())}
    print_table(report.table({name: report.mutant_figures(each) for name, each in rows.items()}))
    return 1 if findings else 0
