"""Grading the mutants, and holding the survivors against the verdicts recorded for them."""

import tomllib
from dataclasses import dataclass, field

from optlabs.audit.mutation import mutants
from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.scoring.judge import Judge
from optlabs.core.stubs import Reference
from optlabs.sandbox.supervisor import WorkerRunner

KEEPS_CONTRACT, BLIND_SPOT = "keeps the contract", "blind spot"


@dataclass
class MutantTally:
    caught: int = 0
    harmless: int = 0
    blind: int = 0
    unexplained: list[str] = field(default_factory=list)
    outdated: list[str] = field(default_factory=list)  # have a verdict, but did not survive

    def __add__(self, other: "MutantTally") -> "MutantTally":
        return MutantTally(*(a + b for a, b in zip(vars(self).values(), vars(other).values())))


def mutants_of(lab: Lab, function: str) -> dict[str, str]:
    return mutants(Reference(lab.solution(), lab.name).standalone(function))


def verdicts(lab: Lab, function: str) -> dict[str, str]:
    """The recorded verdict on each surviving mutant, from the lab's survivors.toml."""
    text = lab.text("survivors.toml") if lab.file("survivors.toml") else ""
    try:
        groups = tomllib.loads(text).get(function, [])
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"survivors.toml of {lab.name} is not valid TOML: {error}") from None
    for group in groups:
        if group.get("verdict") not in (KEEPS_CONTRACT, BLIND_SPOT) or not group.get("why"):
            raise UsageError(
                f"In survivors.toml of {lab.name}, each [[{function}]] needs a `why` and a "
                f'`verdict`, "{KEEPS_CONTRACT}" or "{BLIND_SPOT}".'
            )
    return {label: group["verdict"] for group in groups for label in group.get("mutants", [])}


def try_mutants(lab: Lab, function: str) -> MutantTally:
    case_set, tally, recorded = CaseSet(), MutantTally(), verdicts(lab, function)
    for label, text in mutants_of(lab, function).items():
        program = Program.from_source(f"{lab.name}.py", f"{lab.solution()}\n\n{text}\n")
        with WorkerRunner(program, lab.limits) as runner:
            survives = Judge(lab.all_tasks[function], case_set, runner).passes()
        if not survives:
            tally.caught += 1
        elif label not in recorded:
            tally.unexplained.append(f"{function}: {label}")
        elif recorded.pop(label) == KEEPS_CONTRACT:
            tally.harmless += 1
        else:
            tally.blind += 1
    tally.outdated = [f"{function}: {label}" for label in recorded]
    return tally
