"""python -m benchmarks.similar [detection] [sizes] [speed]: all three if none is named."""

import argparse
import json
import random
import resource
import subprocess
import tempfile
import time
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import combinations
from pathlib import Path

from benchmarks.classes import PROGRAMS
from benchmarks.similar.classes import COPIES, Scripts, copies, crowd, hand_in, honest
from benchmarks.similar.disguises import disguised
from optlabs.cli.common import print_table
from optlabs.core.labs import installed_labs
from optlabs.core.storage import write_file
from optlabs.course.folder import Course
from optlabs.similar.gathering import compare
from optlabs.similar.works import Work
from optlabs.submissions.documents import read_document

LAB = installed_labs()["interval"]
TRIALS = 100


def tally(pairs: Iterable[Collection[str]]) -> tuple[int, int]:
    """How many of the pairs are a copy with its source, and how many are not."""
    authors = [{name.removesuffix("-copy") for name in pair} for pair in pairs]
    return sum(len(a) == 1 for a in authors), sum(len(a) == 2 for a in authors)


@contextmanager
def course_of(scripts: Scripts, as_notebooks: Iterable[str]) -> Iterator[Course]:
    with tempfile.TemporaryDirectory() as folder:
        course = Course.create(Path(folder), [LAB.name])
        hand_in(course, LAB, scripts, as_notebooks)
        yield course


def similar(course: Course) -> dict[str, list]:
    command = [str(PROGRAMS / "optlabs"), "similar", LAB.name, "--course", str(course.root)]
    return json.loads(subprocess.check_output([*command, "--json"]))


def peer_scores(scripts: Scripts) -> dict[tuple[str, str], float]:
    """copydetect's larger share for each pair, with the stubs and the reference as boilerplate."""
    from copydetect import CodeFingerprint, compare_files, defaults

    with tempfile.TemporaryDirectory() as folder:

        def fingerprint(text: str, boilerplate: Collection[int] = ()) -> CodeFingerprint:
            write_file(path := Path(folder, "work.py"), text)
            length = defaults.NOISE_THRESHOLD
            return CodeFingerprint(str(path), length, 1, list(boilerplate), language="python")

        given = {*fingerprint(LAB.template()).hashes, *fingerprint(LAB.solution()).hashes}
        prints = {student: fingerprint(script, given) for student, script in scripts.items()}
    pairs = combinations(prints, 2)
    return {(a, b): max(compare_files(prints[a], prints[b])[1]) for a, b in pairs}


def detection() -> None:
    scripts = honest(LAB)
    copied = copies(LAB, scripts, seed=0)
    with course_of(scripts | copied, list(copied)[::3]) as course:
        found = similar(course)
    scores = peer_scores(scripts | copied)
    ranked = sorted(scores, key=scores.__getitem__, reverse=True)
    tops = [tally(ranked[:count]) for count in range(len(ranked) // 4)]
    rows = [
        ("optlabs similar", *tally(pair["students"] for pair in found["pairs"])),
        ("its near misses", *tally(pair["students"] for pair in found["near_misses"])),
        ("copydetect, its default of 33%", *tally(p for p in ranked if scores[p] > 0.33)),
        ("copydetect, best cut with at most 1 honest pair", *[t for t in tops if t[1] <= 1][-1]),
    ]
    print(f"{len(scripts)} honest solutions and {COPIES} copies")
    print_table([("", "copies found", "honest pairs"), *rows])
    print(f"Listed as close to the reference: {len(found['like_reference'])}")


def work_of(name: str, script: str) -> Work:
    work, answer = Work(name), read_document("work.py", script.encode()).written_answer
    work.add_code([script], LAB.points, answer)
    work.add_answer(answer)
    return work


def sizes() -> None:
    """Classes drawn from the honest solutions, each with one plain and one edited copy."""
    chance, scripts = random.Random(0), honest(LAB)
    works = {student: work_of(student, script) for student, script in scripts.items()}
    rows = []
    for size in (5, 15, 40):
        plain = edited = wrong = near_copies = near_honest = 0
        for _ in range(TRIALS):
            drawn = chance.sample(sorted(scripts), size - 2)
            made = [
                work_of(f"{source}-copy", disguised(scripts[source], LAB.points, chance, edit))
                for source, edit in zip(drawn, (False, True))
            ]
            found = compare(LAB, [*map(works.__getitem__, drawn), *made], {})
            pairs = [{work.name for work in match.works} for match in found.pairs]
            plain += {drawn[0], made[0].name} in pairs
            edited += {drawn[1], made[1].name} in pairs
            wrong += tally(pairs)[1] + len(found.like_reference)
            near = tally({work.name for work in match.works} for match in found.near_misses)
            near_copies, near_honest = near_copies + near[0], near_honest + near[1]
        rows.append((size, plain, edited, wrong, near_copies, near_honest))
    print(f"Totals over {TRIALS} classes of each size")
    listed = ("plain copies found", "edited ones", "honest work listed")
    print_table([("class", *listed, "near misses: copies", "honest pairs"), *rows])


def speed() -> None:
    scripts = crowd(LAB, honest(LAB), 1000)
    with course_of(scripts, list(scripts)[::2]) as course:
        before, started = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
        similar(course)
        after, seconds = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter() - started
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    print(f"{len(scripts)} submissions: {seconds:.1f} s by the clock, {cpu:.1f} s of CPU")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (detection, sizes, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="PART")
    names = parser.parse_args().names or list(parts)
    for name in set(names) - parts.keys():
        parser.error(f"there is no part named {name}: choose from {', '.join(parts)}")
    for name in names:
        parts[name]()
