"""Synthetic classes for the lab `interval`: honest solutions, and disguised copies of some."""

import ast
import json
import random
import re
from collections.abc import Iterable
from pathlib import Path

from benchmarks.similar.disguises import disguised
from optlabs.core.labs import Lab
from optlabs.core.storage import write_file
from optlabs.core.stubs import preamble, top_level
from optlabs.course.folder import Course

COPIES = 10
Scripts = dict[str, str]  # by student


def honest(lab: Lab) -> Scripts:
    """The stored solutions, each under the imports and types that the lab gives."""
    paths = sorted(Path(__file__).parent.glob("solutions/*.txt"))
    text = "".join(path.read_text(encoding="utf-8") for path in paths)
    _, *parts = re.split(r"^#### (\S+)\n", text, flags=re.MULTILINE)
    given = preamble(lab.stub(), lab.all_tasks)
    return {student: f"{given}\n\n\n{code}" for student, code in zip(parts[::2], parts[1::2])}


def copies(lab: Lab, scripts: Scripts, seed: int) -> Scripts:
    """Copies of solutions drawn at random, named `<source>-copy`. Every other one is edited."""
    chance = random.Random(seed)
    return {
        f"{source}-copy": disguised(scripts[source], lab.points, chance, edit=number % 2 == 1)
        for number, source in enumerate(chance.sample(sorted(scripts), COPIES))
    }


def crowd(lab: Lab, scripts: Scripts, count: int) -> Scripts:
    """For timing: submissions that take each function from a solution drawn at random."""
    chance, parts = random.Random(0), [top_level(script) for script in scripts.values()]
    pools = [[p[name] for p in parts if name in p] for name in (*lab.points, "ANSWER")]
    given = preamble(lab.stub(), lab.all_tasks)
    return {
        f"sample-{k:04}": "\n\n".join([given, *map(chance.choice, pools)]) for k in range(count)
    }


def hand_in(course: Course, lab: Lab, scripts: Scripts, as_notebooks: Iterable[str] = ()) -> None:
    files = {student: (".py", script) for student, script in scripts.items()}
    files |= {student: (".ipynb", _notebook(scripts[student])) for student in as_notebooks}
    for student, (suffix, text) in files.items():
        write_file(course.folder("submitted", student, lab) / f"{lab.name}{suffix}", text)


def _notebook(script: str) -> str:
    sources = (ast.get_source_segment(script, node) for node in ast.parse(script).body)
    return json.dumps({"cells": [{"cell_type": "code", "source": source} for source in sources]})
