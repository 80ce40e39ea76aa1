"""An auto-graded course in optimization methods that checks how the method ran."""

import importlib
import sys

from optlabs.compat import old_paths

if sys.version_info < (3, 11):  # noqa: UP036
    raise SystemExit(
        f"optlabs needs Python 3.11 or later, and this is {sys.version.split()[0]}: "
        "get a newer one at python.org."
    )

__version__ = "1.2.0"

old_paths.install()


def __getattr__(name: str) -> object:
    """Load `show`, and NumPy with it, only for those who ask."""
    if name == "show":
        return importlib.import_module("optlabs.showing").show
    raise AttributeError(f"module 'optlabs' has no attribute {name!r}")
