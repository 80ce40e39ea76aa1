"""Where things are in a course, and what it keeps to itself: the seed and the stored cases."""

import itertools
import json
import secrets
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from optlabs.compat.old_starters import old_starter_text
from optlabs.core.decoding import decode
from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab, choose, installed_labs, labs_in
from optlabs.core.scoring.case_set import CASES_FORMAT, CaseSet
from optlabs.core.storage import digest, read_json, write_file
from optlabs.core.stubs import strip_solutions
from optlabs.core.translation import in_every_language
from optlabs.course.lock import locked, require_access
from optlabs.course.nbgrader.layout import NBGRADER_CONFIG, Layout
from optlabs.course.settings import Settings, read_settings
from optlabs.course.setup import course_files
from optlabs.course.setup.packing import lab_modules
from optlabs.submissions.documents import Document, read_document
from optlabs.submissions.files import Unreadable

COURSE_FORMAT = 1
SETTINGS = "optlabs.toml"


@dataclass(frozen=True)
class Course:
    root: Path
    settings: Settings

    @classmethod
    def open(cls, root: Path) -> "Course":
        if not (root / SETTINGS).is_file():
            raise UsageError(f"{root} is not a course: make one with `optlabs init {root}`.")
        root = root.resolve()
        require_access(root)
        own = labs_in(root / "labs")
        for name in own:
            _forget_if_edited(root / "labs" / name)
        return cls(root, read_settings(root / SETTINGS, installed_labs(), own))

    @classmethod
    def create(
        cls,
        root: Path,
        lab_names: Sequence[str] | None,
        language: str | None = None,
        seed: int | None = None,
    ) -> "Course":
        """Start a course, or add the named labs to one. Only its language can be replaced."""
        if not (root / SETTINGS).exists() and (root / NBGRADER_CONFIG).exists():
            raise UsageError(f"{root} holds another nbgrader course: choose a new folder.")
        known = {**installed_labs(), **labs_in(root / "labs")}
        for name in lab_names or ():
            if name not in known and (folder := root / "labs" / name).is_dir():
                raise UsageError(f"{folder} is not a lab yet: add a lab.toml to it.")
        named = [choose(known, name) for name in dict.fromkeys(lab_names or ())]
        with locked(root):
            if (root / SETTINGS).exists():
                text, present = decode((root / SETTINGS).read_bytes()), cls.open(root).labs
                added = [lab for lab in named if lab.name not in present]
            else:
                text, added = course_files.settings_head(), named or list(known.values())
            _keep_seed(root / "private", secrets.randbits(128) if seed is None else seed)
            if language:
                text = course_files.with_language(text, language)
            if added or language:
                write_file(
                    root / SETTINGS, text + "".join(map(course_files.settings_section, added))
                )
            if not (root / NBGRADER_CONFIG).exists():
                write_file(root / NBGRADER_CONFIG, course_files.NBGRADER_CONFIG)
                (root / "exchange").mkdir(exist_ok=True)
                (root / "submitted").mkdir(exist_ok=True)
        return cls.open(root)

    @property
    def labs(self) -> dict[str, Lab]:
        return self.settings.labs

    @property
    def private(self) -> Path:
        return self.root / "private"

    @cached_property
    def layout(self) -> Layout:
        return Layout.read(self.root)

    def is_own(self, lab: Lab) -> bool:
        return Path(str(lab.reference)).is_relative_to(self.root / "labs")

    def is_excluded(self, student: str) -> bool:
        return student in self.layout.excluded

    def state(self) -> dict[str, Any]:
        """The seed, and for each lab what was last generated."""
        return read_json(self.private / "course.json", COURSE_FORMAT)

    def remember(self, lab: Lab, generated: dict[str, Any]) -> None:
        state = self.state()
        state["labs"][lab.name] = generated
        write_file(self.private / "course.json", json.dumps(state, indent=1))

    def folder(self, step: str, student: str, lab: Lab) -> Path:
        """`step` is one of nbgrader's. In source and release, the student is "."."""
        return self.layout.folder(step, student, lab.name)

    def result(self, lab_name: str, student: str) -> Path:
        return self.private / "results" / lab_name / f"{student}.json"

    def spare(self, *place: str) -> Path:
        """The first numbered folder under private/ at `place` that does not exist yet."""
        paths = (self.private.joinpath(*place, str(k)) for k in itertools.count(1))
        return next(path for path in paths if not path.exists())

    def submissions(self, lab: Lab) -> dict[str, Path]:
        """Each student's folder for the lab, less those whose names the gradebook cannot store."""
        return {name: path for name, path in self._folders(lab).items() if _as_text(name) == name}

    def archived(self, lab: Lab) -> dict[str, Path]:
        """If all of the lab's submissions were cleared away, each graded student's graded copy."""
        if self._folders(lab):
            return {}
        students = (path.stem for path in (self.private / "results" / lab.name).glob("*.json"))
        return {student: self.folder("autograded", student, lab) for student in sorted(students)}

    def misnamed(self, lab: Lab) -> dict[str, str]:
        """The students that `submissions` leaves out, each with the reason."""
        why = "The folder's name is not UTF-8 text here: rename it, or set PYTHONUTF8=1."
        names = self._folders(lab)
        return {_as_text(name): why for name in names if _as_text(name) != name}

    def _folders(self, lab: Lab) -> dict[str, Path]:
        return {
            student: path
            for student, name, path in self.layout.handed_in()
            if name.lower() == lab.name and path.is_dir()
        }

    def starter_documents(self, lab: Lab) -> list[Document]:
        """What students were handed: the starter file and the notebook, in every language.

        The stubs of all functions are among them, as the course may have cut the lab since.
        """
        documents = [each for made in in_every_language(lambda: _starters(lab)) for each in made]
        documents.append(Document("earlier releases", (), prose=old_starter_text(lab.name)))
        notebook = self.folder("release", ".", lab) / f"{lab.name}.ipynb"
        with suppress(FileNotFoundError, Unreadable):
            documents.append(read_document(notebook.name, notebook.read_bytes()))
        return documents

    def case_set(self, lab: Lab) -> bytes:
        """The lab's stored cases as JSON: drawn once, from the secret seed, with no student code.

        An instructor's own lab may change what its problems hold, so an edit redraws them.
        """
        path = self.private / "cases" / f"{lab.name}.json"
        edition = digest(*lab_modules(lab).values()) if self.is_own(lab) else "installed"
        stored = read_json(path, CASES_FORMAT) if path.exists() else {}
        is_current = stored.get("edition") == edition
        case_set = CaseSet.from_json(stored) if is_current else CaseSet(self.state()["seed"])
        count = len(case_set.drawn)
        if len(case_set.complete(lab.all_tasks.values()).drawn) > count:
            write_file(path, json.dumps({**case_set.to_json(), "edition": edition}))
        return path.read_bytes()


def _starters(lab: Lab) -> list[Document]:
    from optlabs.course.setup.notebooks import source_notebook  # Markdown is slow to import

    stubs = strip_solutions(lab.translated_solution(), lab.name)
    documents = [read_document("stubs.py", text.encode()) for text in (lab.template(), stubs)]
    notebook = source_notebook(lab)
    cells = [c for c in notebook["cells"] if not c["metadata"].get("nbgrader", {}).get("solution")]
    text = json.dumps({**notebook, "cells": cells})
    return [*documents, read_document(f"{lab.name}.ipynb", text.encode())]


def _keep_seed(private: Path, seed: int) -> None:
    """Give a new course its seed."""
    if not (private / "course.json").exists():
        if any(private.glob("cases/*.json")):
            raise UsageError(f"{private / 'course.json'} is missing: restore it from a backup.")
        state = {"format": COURSE_FORMAT, "seed": seed, "labs": {}}
        write_file(private / "course.json", json.dumps(state))


_loaded: dict[Path, str] = {}


def _forget_if_edited(folder: Path) -> None:
    """Make a long-lived process, such as formgrader, load an own lab anew once it is edited."""
    edition = digest(*(path.read_bytes() for path in sorted(folder.glob("*.py"))))
    if _loaded.setdefault(folder, edition) != edition:
        _loaded[folder] = edition
        packages = {
            name
            for name, m in sys.modules.items()
            if name.startswith("optlabs_") and str(folder) in getattr(m, "__path__", ())
        }
        for name in [name for name in sys.modules if name.partition(".")[0] in packages]:
            del sys.modules[name]
        shutil.rmtree(folder / "__pycache__", ignore_errors=True)  # it goes by whole seconds


def _as_text(name: str) -> str:
    return name.encode("utf-8", "backslashreplace").decode()
