"""The autograder zip for Gradescope: the engine, one lab's checks and its cases. No solution."""

from optlabs.core.labs import Lab
from optlabs.course.packing import checks_files, engine_files, manifest, zipped
from optlabs.course.texts import KIT_REQUIREMENTS

_SETUP = """\
#!/usr/bin/env bash
set -euo pipefail
cd "$(dirname "$0")"
python=python3
if ! python3 -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))'; then
    apt-get update
    if apt-get install -y python3.11 python3.11-venv; then
        python=python3.11
    else
        apt-get install -y python3 python3-venv
    fi
fi
"$python" -m venv venv
venv/bin/python -m pip install -r requirements.txt
"""

_RUN = """\
#!/usr/bin/env bash
set -euo pipefail
root="$(cd "$(dirname "$0")" && pwd)"
[ -d "$root/source" ] || root="$(dirname "$root")"
cd "$root/source"
python=venv/bin/python
[ -x "$python" ] || python=python3
exec "$python" -m optlabs.lms.gradescope_run "$root"
"""


def autograder_zip(lab: Lab, cases: bytes) -> bytes:
    return zipped(
        {
            "setup.sh": _SETUP.encode(),
            "run_autograder": _RUN.encode(),
            "requirements.txt": KIT_REQUIREMENTS.encode(),
            "cases.json": cases,
            **engine_files("lms/__init__.py", "lms/gradescope_run.py"),
            **checks_files([lab]),
            **manifest({}),
        }
    )
