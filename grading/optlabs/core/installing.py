"""Installing what a notebook's checks need into the running kernel. Uses the standard library."""

import importlib
import site
import subprocess
import sys
from importlib.util import find_spec

from optlabs.core.translation import tr

ESSENTIAL = {"hypothesis": "hypothesis>=6.140,<7", "numpy": "numpy>=1.26"}
FOR_PICTURES = {"jinja2": "jinja2>=3.1", "matplotlib": "matplotlib>=3.8"}


def install_missing() -> None:
    """What is there stays as it is: replacing a loaded package would need a restart."""
    if sys.platform == "emscripten":  # Python inside the browser has no processes and no timers
        raise RuntimeError(
            tr("The checks cannot run in JupyterLite: use Colab, JupyterLab or VS Code.")
        )
    missing = _missing({**ESSENTIAL, **FOR_PICTURES})
    if not missing:
        return
    print(tr("Installing {packages}...", packages=", ".join(missing)), flush=True)
    pip = subprocess.run(
        [sys.executable, "-m", "pip", "install", "--disable-pip-version-check", *missing.values()],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        errors="replace",
    )
    if site.ENABLE_USER_SITE:  # pip may have only just made this folder
        site.addsitedir(site.getusersitepackages())
    importlib.invalidate_caches()
    if missing := _missing(missing):
        advice = tr(
            "Install {packages} for {python}, and run this cell again. pip failed with:",
            packages=", ".join(missing),
            python=sys.executable,
        )
        advice += f"\n{pip.stderr.strip()[-600:]}"
        if missing.keys() & ESSENTIAL:
            raise ImportError(advice)
        print(tr("The checks work, but without pictures."), advice)


def _missing(packages: dict[str, str]) -> dict[str, str]:
    return {name: requirement for name, requirement in packages.items() if not find_spec(name)}
