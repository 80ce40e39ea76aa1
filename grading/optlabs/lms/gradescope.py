"""The autograder zip for Gradescope: the engine, and one lab's checks, cases and reference."""

import json
from dataclasses import replace

from optlabs.core.labs import Lab
from optlabs.core.storage import digest
from optlabs.course.setup.kit_files import KIT_REQUIREMENTS
from optlabs.course.setup.packing import checks_files, engine_files, manifest, zipped

MEMORY_MB = 400  # leaves room for the judge in the default container of 768 MB

_SETUP = """\
#!/usr/bin/env bash
set -euo pipefail
umask 022
cd "$(dirname "$0")"
python=python3
if ! python3 -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))'; then
    if ! command -v apt-get > /dev/null; then
        echo "optlabs needs Python 3.11, and this image has no apt-get to install it." >&2
        echo "Choose the base image Ubuntu 22.04 in the autograder's settings." >&2
        exit 1
    fi
    apt-get update
    if apt-get install -y python3.11 python3.11-venv; then
        python=python3.11
    else
        apt-get install -y python3 python3-venv
    fi
fi
if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
    echo "optlabs needs Python 3.11, and this image offers only an older one." >&2
    echo "Choose the base image Ubuntu 22.04 in the autograder's settings." >&2
    exit 1
fi
"$python" -m venv venv
venv/bin/python -m pip install -r requirements.txt matplotlib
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
    # The seed draws the cases of every lab in the course. Here it only guides shrinking.
    case_set = json.loads(cases)
    case_set["seed"] = int(digest("gradescope", lab.name, str(case_set["seed"]))[:32], 16)
    limits = {**lab.about.get("limits", {}), "memory_mb": min(lab.limits.memory_mb, MEMORY_MB)}
    lab = replace(lab, changes={**lab.changes, "limits": limits})
    return zipped(
        {
            "setup.sh": _SETUP.encode(),
            "run_autograder": _RUN.encode(),
            "requirements.txt": KIT_REQUIREMENTS.encode(),
            "cases.json": json.dumps(case_set).encode(),
            **engine_files("lms/__init__.py", "lms/gradescope_run.py"),
            **checks_files([lab]),
            f"checks/{lab.name}/reference.py": lab.solution().encode(),  # for right helpers
            **manifest({}),
        }
    )
