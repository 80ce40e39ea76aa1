"""The students' starter folder."""

from pathlib import Path

from optlabs.core.errors import UsageError
from optlabs.core.labs import KIT_FORMAT, KIT_MANIFEST, Lab
from optlabs.core.storage import digest, edited_files, read_json, write_file
from optlabs.course.folder import SETTINGS
from optlabs.course.setup import kit_files
from optlabs.course.setup.packing import checks_files, engine_files, manifest
from optlabs.reports.pages.handout import handout_markdown, handout_page


def write_kit(folder: Path, labs: list[Lab]) -> list[str]:
    """Write or update the kit, and name the files that were left alone as someone's work."""
    if (folder / SETTINGS).exists():
        raise UsageError(
            f"{folder} is a course, with solutions in it: give the kit its own folder."
        )
    files = {**engine_files(), **checks_files(labs)}
    files["README.md"] = kit_files.kit_readme(labs).encode()
    files["pytest.ini"] = kit_files.KIT_PYTEST_INI.encode()
    files["requirements.txt"] = kit_files.KIT_REQUIREMENTS.encode()
    for lab in labs:
        markdown = handout_markdown(lab).replace("](images/", f"]({lab.name}/")
        files[f"{lab.name}.py"] = lab.template().encode()
        files[f"handouts/{lab.name}.html"] = handout_page(lab).encode()
        files[f"handouts/{lab.name}.md"] = markdown.encode()
        for name, image in lab.images().items():
            files[f"handouts/{lab.name}/{name}"] = image.read_bytes()

    is_kit = (folder / KIT_MANIFEST).exists()
    written = read_json(folder / KIT_MANIFEST, KIT_FORMAT)["written"] if is_kit else {}
    kept = edited_files(folder, files, written)
    for name in files.keys() - set(kept):
        write_file(folder / name, files[name])
        written[name] = digest(files[name])
    _remove_outdated(folder, labs, files, written)
    write_file(folder / KIT_MANIFEST, manifest(dict(sorted(written.items())))[KIT_MANIFEST])
    return kept


def _remove_outdated(
    folder: Path, labs: list[Lab], files: dict[str, bytes], written: dict[str, str]
) -> None:
    """Python would import an earlier release's modules in place of ours. Edited files stay."""
    ours = ("optlabs/", *(f"checks/{lab.name}/" for lab in labs))
    for name in written.keys() - files.keys():
        path = folder / name
        if name.startswith(ours) and ".." not in Path(name).parts:
            if path.is_file() and digest(path.read_bytes()) == written[name]:
                path.unlink()
            del written[name]
