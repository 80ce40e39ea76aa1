"""What nbgrader_config.py says about a course's folders, read without loading nbgrader."""

import glob
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePath

from traitlets.config import Config, PyFileConfigLoader

from optlabs.core.errors import UsageError

NBGRADER_CONFIG = "nbgrader_config.py"
STEPS = ("source", "release", "submitted", "autograded", "feedback")
_STRUCTURE = "{nbgrader_step}/{student_id}/{assignment_id}"


def load_config(root: Path) -> Config:
    try:
        config = PyFileConfigLoader(NBGRADER_CONFIG, str(root)).load_config()
    except Exception as error:
        raise UsageError(
            f"{root / NBGRADER_CONFIG} cannot be run ({error}): fix it, "
            "or remove it and run `optlabs init` for a new one."
        ) from None
    config.CourseDirectory.root = str(root)
    return config


@dataclass(frozen=True)
class Layout:
    root: Path
    structure: str
    directories: dict[str, str]  # by step
    excluded: frozenset[str]  # students
    timezone: str = ""  # in which the exchange writes the time of a submission

    @classmethod
    def read(cls, root: Path) -> "Layout":
        config = load_config(root)
        chosen = config.CourseDirectory
        structure = chosen.get("directory_structure", _STRUCTURE)
        if not set(_STRUCTURE.split("/")) <= set(PurePath(structure).parts):
            raise UsageError(
                f"directory_structure in {root / NBGRADER_CONFIG} must give a folder of its own "
                f"to each of {_STRUCTURE}, in any order."
            )
        directories = {step: chosen.get(f"{step}_directory", step) for step in STEPS}
        excluded = chosen.get("student_id_exclude", "").split(",")
        students = frozenset(name.strip() for name in excluded)
        return cls(root, structure, directories, students, config.Exchange.get("timezone", ""))

    def folder(self, step: str, student: str, assignment: str) -> Path:
        return self.root / self._relative(self.directories[step], student, assignment)

    def places(self) -> list[Path]:
        """The folder of each step, which may lie outside the course."""
        return [(self.root / directory).resolve() for directory in self.directories.values()]

    def handed_in(self) -> Iterator[tuple[str, str, Path]]:
        """Student, assignment and path of all that stands where a submission may. Also files."""
        pattern = self._relative(glob.escape(self.directories["submitted"]), "*", "*")
        parts = self.folder("submitted", "{student}", "{assignment}").parts
        student, assignment = parts.index("{student}"), parts.index("{assignment}")
        for found in sorted(glob.glob(pattern, root_dir=self.root)):  # noqa: PTH207
            path = self.root / found
            if path.parts[student] not in self.excluded:
                yield path.parts[student], path.parts[assignment], path

    def _relative(self, directory: str, student: str, assignment: str) -> str:
        return self.structure.format(
            nbgrader_step=directory, student_id=student, assignment_id=assignment
        )
