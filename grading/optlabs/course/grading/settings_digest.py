"""The instructor's part in what decides a score: the limits, and the checks of an own lab.

A result stands while these, the work and the points do. A new release alone does not end it.
"""

import json
import tomllib
import zipfile
from collections.abc import Mapping
from typing import Any

from optlabs.core.labs import KIT_MANIFEST, Lab
from optlabs.core.storage import digest
from optlabs.course.folder import Course
from optlabs.course.setup.packing import lab_modules
from optlabs.submissions.files import CHECKS_ARCHIVE, ZIP_ERRORS


def settings_digest(course: Course, lab: Lab) -> str:
    if course.is_own(lab):
        return _digest_of(lab.about["limits"], lab_modules(lab))
    return _digest_of(course.settings.limits, {})


def first_release_digest(course: Course, lab: Lab) -> str:
    """For results of 1.0.0, which hold no digest: that of the checks that it last generated.

    Empty if it is not known. `update_assignment` notes it before it replaces that archive.
    """
    if noted := course.state()["labs"].get(lab.name, {}).get("first_terms"):
        return noted
    try:
        with zipfile.ZipFile(course.folder("source", ".", lab) / CHECKS_ARCHIVE) as archive:
            if json.loads(archive.read(KIT_MANIFEST))["optlabs"] != "1.0.0":
                return ""
            files = {
                path.name: path.read_bytes()
                for path in zipfile.Path(archive, f"checks/{lab.name}/").iterdir()
            }
    except (*ZIP_ERRORS, KeyError):
        return ""
    limits = tomllib.loads(files["lab.toml"].decode()).get("limits", {})
    modules = {name: data for name, data in files.items() if name.endswith(".py")}
    return _digest_of(limits, modules if course.is_own(lab) else {})


def _digest_of(limits: Mapping[str, Any], modules: Mapping[str, bytes]) -> str:
    return digest(json.dumps(limits, sort_keys=True), *(modules[name] for name in sorted(modules)))
