"""Where things are in a course, and what it keeps to itself: the seed and the stored cases."""

import json
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from optlabs.core.decoding import decode
from optlabs.core.errors import UsageError
from optlabs.core.exam import CASES_FORMAT, Exam
from optlabs.core.labs import Lab, choose, installed_labs, labs_in
from optlabs.core.storage import digest, read_json, write_file
from optlabs.course import texts
from optlabs.course.packing import lab_modules
from optlabs.course.settings import Settings, read_settings

COURSE_FORMAT = 1
SETTINGS = "optlabs.toml"
NBGRADER_CONFIG = "nbgrader_config.py"


@dataclass(frozen=True)
class Course:
    root: Path
    settings: Settings

    @classmethod
    def open(cls, root: Path) -> "Course":
        if not (root / SETTINGS).is_file():
            raise UsageError(f"{root} is not a course: make one with `optlabs init {root}`.")
        root = root.resolve()
        installed, own = installed_labs(), labs_in(root / "labs")
        for name in own.keys() & installed.keys():
            raise UsageError(f"optlabs has a lab named {name}: rename your {root / 'labs' / name}.")
        return cls(root, read_settings(root / SETTINGS, installed, own))

    @classmethod
    def create(cls, root: Path, lab_names: Sequence[str] | None) -> "Course":
        """Start a course, or add the named labs to one. Nothing that is there is replaced."""
        is_new = not (root / SETTINGS).exists()
        if is_new and (root / NBGRADER_CONFIG).exists():
            raise UsageError(f"{root} holds another nbgrader course: choose a new folder.")
        known = {**installed_labs(), **labs_in(root / "labs")}
        wanted = [
            choose(known, name) for name in dict.fromkeys(lab_names or (known if is_new else ()))
        ]
        present = {} if is_new else cls.open(root).labs
        added = "".join(texts.settings_section(lab) for lab in wanted if lab.name not in present)
        private = root / "private"
        if not (private / "course.json").exists():
            if any(private.glob("cases/*.json")):
                raise UsageError(f"{private / 'course.json'} is missing: restore it from a backup.")
            private.mkdir(mode=0o700, parents=True, exist_ok=True)
            state = {"format": COURSE_FORMAT, "seed": secrets.randbits(128), "labs": {}}
            write_file(private / "course.json", json.dumps(state))
        if added:
            before = texts.settings_head() if is_new else decode((root / SETTINGS).read_bytes())
            write_file(root / SETTINGS, before + added)
        if not (root / NBGRADER_CONFIG).exists():
            write_file(root / NBGRADER_CONFIG, texts.NBGRADER_CONFIG)
            (root / "exchange").mkdir(exist_ok=True)
            (root / "submitted").mkdir(exist_ok=True)
        return cls.open(root)

    @property
    def labs(self) -> dict[str, Lab]:
        return self.settings.labs

    @property
    def private(self) -> Path:
        return self.root / "private"

    def state(self) -> dict[str, Any]:
        """The seed, and for each lab what was last generated."""
        return read_json(self.private / "course.json", COURSE_FORMAT)

    def remember(self, lab: Lab, generated: dict[str, Any]) -> None:
        state = self.state()
        state["labs"][lab.name] = generated
        write_file(self.private / "course.json", json.dumps(state, indent=1))

    def folder(self, step: str, student: str, lab: Lab) -> Path:
        """`step` is one of nbgrader's: submitted, autograded or feedback."""
        return self.root / step / student / lab.name

    def submissions(self, lab: Lab) -> dict[str, Path]:
        """Each student's folder for the lab, less those whose names the gradebook cannot store."""
        return {name: path for name, path in self._folders(lab).items() if _as_text(name) == name}

    def misnamed(self, lab: Lab) -> dict[str, str]:
        """The students that `submissions` leaves out, each with the reason."""
        why = "The folder's name is not UTF-8 text here: rename it, or set PYTHONUTF8=1."
        names = self._folders(lab)
        return {_as_text(name): why for name in names if _as_text(name) != name}

    def _folders(self, lab: Lab) -> dict[str, Path]:
        found = {}
        for path in sorted(self.root.glob("submitted/*/*")):
            if path.name.lower() == lab.name and path.is_dir() and path.parent.name[0] != ".":
                found[path.parent.name] = path
        return found

    def exam(self, lab: Lab) -> bytes:
        """The lab's stored cases as JSON: drawn once, from the secret seed, with no student code.

        An instructor's own lab may change what its problems hold, so an edit redraws them.
        """
        path = self.private / "cases" / f"{lab.name}.json"
        is_own = Path(str(lab.reference)).is_relative_to(self.root / "labs")
        edition = digest(*lab_modules(lab).values()) if is_own else "installed"
        stored = read_json(path, CASES_FORMAT) if path.exists() else {}
        is_current = stored.get("edition") == edition
        exam = Exam.from_json(stored) if is_current else Exam(self.state()["seed"])
        count = len(exam.drawn)
        if len(exam.complete(lab.all_tasks.values()).drawn) > count:
            write_file(path, json.dumps({**exam.to_json(), "edition": edition}))
        return path.read_bytes()


def _as_text(name: str) -> str:
    return name.encode("utf-8", "backslashreplace").decode()
