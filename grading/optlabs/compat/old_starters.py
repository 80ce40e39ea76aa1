"""The text of the stubs and notebooks of releases 1.0.0 and 1.1.0, which students may still use."""

import zipfile
from importlib.resources import files


def old_starter_text(lab_name: str) -> str:
    """Empty for a lab that those releases did not have."""
    with (files("optlabs.compat") / "old_starters.zip").open("rb") as file:
        text = zipfile.Path(file, f"{lab_name}.txt")
        return text.read_text("utf-8") if text.exists() else ""
