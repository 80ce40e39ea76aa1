"""The files that a kit starts with."""

from optlabs.core.labs import Lab
from optlabs.core.translation import tr

KIT_PYTEST_INI = """\
[pytest]
pythonpath = .
addopts = -p optlabs.core.plugin -p optlabs.submissions.plugin -p no:hypothesispytest -q -rN
norecursedirs = checks handouts optlabs venv .* __pycache__
"""

KIT_REQUIREMENTS = "hypothesis>=6.140,<7\nnumpy>=1.26\npytest>=8.4\n"


def kit_readme(labs: list[Lab]) -> str:
    rows = (
        f"| {lab.title} | [handouts/{lab.name}.html](handouts/{lab.name}.html) | `{lab.name}.py` |"
        for lab in labs
    )
    first = labs[0]
    return tr(
        """\
# Optimization methods: your labs

You need Python 3.11 or later. If `python` is not found, write `py` on Windows, or `python3`
elsewhere. In this folder:

```sh
python -m pip install -r requirements.txt
```

| Lab | Read | Write your code in |
|---|---|---|
{rows}

Replace each `raise NotImplementedError` by your code, and run the checks:

```sh
python -m pytest
python -m pytest {lab}.py
python -m pytest -k {function}
```

These check everything, one lab and one function. Each run ends with your score.

A failure says what was promised, what happened, and on which input. Paste that input below your
code to see the run step by step. Add `-s` to see all that you print; `breakpoint()` works too. A
check that is `blocked` names the failure to fix first. Your instructor runs the same checks on
other random problems; `--lab-seed 7` tries some more.

Feedback with pictures, and the report of experiments, need two more packages:

```sh
python -m pip install jinja2 matplotlib
python -m optlabs check {lab}.py --html feedback.html
python -m optlabs report {lab}.py --out report.html
```

Answer the written question at the end of the lab's file, which may use the standard library and
NumPy. The last lines of each run say what to hand in. The checks are in `checks/`, and you are
welcome to read them.
""",
        rows="\n".join(rows),
        lab=first.name,
        function=[*first.points][0],
    )
