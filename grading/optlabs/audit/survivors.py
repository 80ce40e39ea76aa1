"""Grading the mutants, and holding the survivors against the verdicts recorded for them."""

import tomllib
from enum import StrEnum

from optlabs.audit.mutation import mutants
from optlabs.audit.subjects import reference_with
from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.scoring.judge import Judge
from optlabs.core.stubs import Reference
from optlabs.sandbox.supervisor import WorkerRunner


class Fate(StrEnum):
    CAUGHT = "caught"
    # The verdicts that survivors.toml can give.
    KEEPS_CONTRACT = "keeps the contract"
    BLIND_SPOT = "blind spot"
    # These two fail the audit. The value heads the finding in its output.
    UNEXPLAINED = "survived"
    OUTDATED = "has a verdict but did not survive"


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
        has_verdict = group.get("verdict") in (Fate.KEEPS_CONTRACT, Fate.BLIND_SPOT)
        if not (has_verdict and group.get("why")):
            raise UsageError(
                f"In survivors.toml of {lab.name}, each [[{function}]] needs a `why` and a "
                f'`verdict`, "{Fate.KEEPS_CONTRACT}" or "{Fate.BLIND_SPOT}".'
            )
    return {label: group["verdict"] for group in groups for label in group.get("mutants", [])}


def try_mutants(lab: Lab, function: str) -> list[tuple[Fate, str]]:
    """What becomes of each mutant, and of each verdict that is left over, with its label."""
    case_set, recorded, fates = CaseSet(), verdicts(lab, function), []
    for label, text in mutants_of(lab, function).items():
        program = Program.from_source(f"{lab.name}.py", reference_with(lab, text))
        with WorkerRunner(program, lab.limits) as runner:
            survives = Judge(lab.all_tasks[function], case_set, runner).passes()
        fate = Fate(recorded.pop(label, Fate.UNEXPLAINED)) if survives else Fate.CAUGHT
        fates.append((fate, f"{function}: {label}"))
    return fates + [(Fate.OUTDATED, f"{function}: {label}") for label in recorded]
