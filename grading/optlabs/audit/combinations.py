"""Known mistakes with something added: a second mistake, an idle loop or a deliberate crash."""

import ast
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice

from optlabs.audit.subjects import Mistake, mistakes, with_other_result
from optlabs.audit.trial import Flaw, Trial, brief, share_of
from optlabs.core.errors import UsageError
from optlabs.core.model.bands import Aspect
from optlabs.core.model.results import Result

PAIRS, CRASHES = 5, 2  # for each function
IDLE_LOOP = "for _pass in range(3):\n    _unused = 2 * _pass"


def try_combinations(trial: Trial) -> None:
    """The trial must have graded each mistake alone."""
    for function in (f for f in trial.functions if not trial.lab.all_tasks[f].is_chained):
        known = [each for each in mistakes(trial.lab) if each.function == function]
        known = [each for each in known if trial.results[each.label].failures]
        chance = random.Random(function)
        for first, second, text in islice(_pairs(trial, known, chance), PAIRS):
            _judge_pair(trial, first, second, trial.grade_text(function, text)[function])
        for skeleton in (each for each in known if each.is_skeleton):
            _must_not_gain(trial, skeleton, _idling(skeleton.text(trial.lab)), Flaw.IDLE_LOOP_PAYS)
        grave = [each for each in known if share_of(trial.results[each.label]) < 0.5]
        for mistake in chance.sample(grave, min(CRASHES, len(grave))):
            trial.tally.crashes += 1
            text = with_other_result(mistake.text(trial.lab), "(RESULT, misspelt)[0]")
            _must_not_gain(trial, mistake, text, Flaw.CRASH_PAYS)


def _pairs(
    trial: Trial, known: Sequence[Mistake], chance: random.Random
) -> Iterator[tuple[Mistake, Mistake, str]]:
    """Random pairs of small mistakes that stand in different places and fail different checks."""
    small = [each for each in known if each.keeps in ("detail", "slip") and not each.body]
    candidates = list(combinations(small, 2))
    chance.shuffle(candidates)
    for first, second in candidates:
        shown = [trial.results[each.label].failures[0] for each in (first, second)]
        is_alike = shown[0].id == shown[1].id or (first.hint and first.hint == second.hint)
        overlap = first.edits.keys() & second.edits.keys() or (first.returns and second.returns)
        if is_alike or overlap:
            continue
        both = replace(
            first,
            edits={**first.edits, **second.edits},
            first="; ".join(filter(None, (first.first, second.first))),
            returns=first.returns or second.returns,
        )
        try:
            yield first, second, both.text(trial.lab)
        except UsageError:  # one edit changes the text that the other looks for
            continue


def _judge_pair(trial: Trial, first: Mistake, second: Mistake, both: Result) -> None:
    trial.tally.pairs += 1
    label = f"{first.label} + {second.what}"
    alone = [trial.results[each.label] for each in (first, second)]
    account = " | ".join(map(brief, (*alone, both)))
    if min(map(share_of, alone)) < share_of(both) - 0.01:
        trial.note(Flaw.FIX_COSTS, label, account)
    failing = {check.id for check in both.checks if not check.holds}
    if len(both.failures) == 1 and all(each.failures[0].id in failing for each in alone):
        [shown] = both.failures
        is_minor = shown.about in (Aspect.STOP, Aspect.TRACE, Aspect.COST)
        spoils_every_run = shown.failure_rate == 1 and not is_minor
        trial.note(Flaw.MASKED if spoils_every_run else Flaw.HIDDEN, label, account)


def _must_not_gain(trial: Trial, mistake: Mistake, text: str, flaw: Flaw) -> None:
    before = trial.results[mistake.label]
    after = trial.grade_text(mistake.function, text)[mistake.function]
    if after.score > before.score:
        trial.note(flaw, mistake.label, f"{brief(before)} | {brief(after)}")


def _idling(text: str) -> str:
    tree = ast.parse(text)
    function = next(node for node in tree.body if isinstance(node, ast.FunctionDef))
    function.body[:0] = ast.parse(IDLE_LOOP).body
    return ast.unparse(tree)
