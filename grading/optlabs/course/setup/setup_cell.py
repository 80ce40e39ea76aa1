"""The first cell of a notebook, which carries the checks so that no second file is needed."""

import base64

from optlabs.core.translation import tr
from optlabs.submissions.documents import PACKED_CHECKS

# Grading passes over everything from the first line to the last. Colab folds a cell with a @title.
_SETUP_CELL = """\
# optlabs: setup. {advice}
# @title {title}
def _set_up(packed_checks):
    import atexit, base64, io, shutil, sys, tempfile, zipfile

    folder = tempfile.mkdtemp(prefix="optlabs-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    zipfile.ZipFile(io.BytesIO(base64.b64decode(packed_checks))).extractall(folder)
    for name in [name for name in sys.modules if name.partition(".")[0] == "optlabs"]:
        del sys.modules[name]  # another lab's, or another release's
    sys.path.insert(0, folder)

    from optlabs.core.installing import install_missing

    install_missing()


_set_up(packed_checks='')
import optlabs.notebook
from optlabs import show

print({ready!r})
# optlabs: end"""
SETUP_METADATA = {
    "cellView": "form",
    "deletable": False,
    "editable": False,
    "jupyter": {"source_hidden": True},
}


def setup_cell() -> str:
    return _SETUP_CELL.format(
        advice=tr("Run this cell first, and leave it as it is."),
        title=tr("Run this cell first: it loads the checks"),
        ready=tr("The checks are ready."),
    )


def with_checks(notebook: bytes, archive: bytes) -> bytes:
    """The notebook's file with this archive in its first cell, in place of any other."""
    packed = b"packed_checks='%s'" % base64.b64encode(archive)
    return PACKED_CHECKS.sub(packed, notebook)
