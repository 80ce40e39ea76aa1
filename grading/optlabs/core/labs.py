"""Finding labs and loading their files. A lab is a name and the folders that hold its parts."""

import hashlib
import importlib
import re
import sys
import textwrap
import tomllib
import traceback
import types
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from gettext import NullTranslations
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any

from optlabs.core.errors import UsageError
from optlabs.core.model.limits import Limits
from optlabs.core.model.tasks import Task
from optlabs.core.storage import require_format
from optlabs.core.stubs import reworded, strip_solutions, without
from optlabs.core.translation import (
    ENGLISH,
    KIT_MANIFEST,
    current_language,
    read_catalogue,
    tr,
    use_lab_catalogue,
)

LAB_FORMAT = 1
KIT_FORMAT = 1
ANSWER_CONTEXT = "answer"  # marks the model answer in a catalogue, to keep it from students


@dataclass(frozen=True, eq=False)
class Lab:
    name: str
    folders: tuple[Traversable, ...]
    reference: Traversable
    changes: Mapping[str, Any] = field(default_factory=dict)  # a course's overrides of lab.toml

    def __reduce__(self) -> tuple[Any, ...]:
        return Lab, (self.name, self.folders, self.reference, self.changes)  # no loaded modules

    @property
    def is_built_in(self) -> bool:
        """An instructor's own lab, like the copy of a lab in a kit, has a single folder."""
        return len(self.folders) > 1

    def file(self, name: str) -> Traversable | None:
        """The lab's file or folder of that name, in whichever of its folders it is."""
        paths = (folder / name for folder in self.folders)
        return next((path for path in paths if path.is_file() or path.is_dir()), None)

    def text(self, name: str) -> str:
        path = self.file(name)
        if path is None:
            raise UsageError(f"The lab {self.name} has no {name}: add it to {self.folders[0]}.")
        return _read(path)

    def module(self, name: str) -> Any:
        """Import one of the lab's Python files, which may import each other with `from .`.

        Each language has its own copy of the modules, so they may call `tr` at their top level.
        """
        self.text(f"{name}.py")
        places = [str(folder).rstrip("/") for folder in self.folders]
        key = hashlib.sha256(repr(places).encode()).hexdigest()[:8]
        package = f"optlabs_{self.name}_{key}_{current_language()}"
        use_lab_catalogue(package, self._catalogue)
        if package not in sys.modules:
            sys.modules[package] = types.ModuleType(package)
            sys.modules[package].__path__ = places
        try:
            return importlib.import_module(f"{package}.{name}")
        except UsageError:
            raise
        except Exception as error:
            raise UsageError(f"{name}.py of the lab {self.name} {_blame(error, places)}") from error

    @cached_property
    def about(self) -> dict[str, Any]:
        """The contents of lab.toml, after the course's changes."""
        where = f"lab.toml of the lab {self.name}"
        try:
            data = tomllib.loads(self.text("lab.toml"))
        except tomllib.TOMLDecodeError as error:
            raise UsageError(f"{where} is not valid TOML: {error}") from None
        require_format(data, LAB_FORMAT, where)
        for key in ("title", "points", "question", "answer", "question_points"):
            if key not in data:
                raise UsageError(f"{where} has no `{key}`: add it.")
        return {**data, **self.changes}

    @property
    def title(self) -> str:
        return self.translated(self.about["title"])

    @property
    def question(self) -> str:
        return self.translated(self.about["question"].strip())

    @property
    def answer(self) -> str:
        """The model answer to the written question."""
        return self._catalogue.pgettext(ANSWER_CONTEXT, self.about["answer"].strip())

    @cached_property
    def _catalogues(self) -> dict[str, NullTranslations]:
        return {}

    @property
    def _catalogue(self) -> NullTranslations:
        if (language := current_language()) not in self._catalogues:
            self._catalogues[language] = read_catalogue(self.file("locale"), language)
        return self._catalogues[language]

    def translated(self, text: str) -> str:
        """The text as the lab's own catalogue has it in the current language."""
        return text and self._catalogue.gettext(text)

    @property
    def handout_name(self) -> str:
        """The handout in the current language, if the lab has one."""
        name = f"handout.{current_language()}.md"
        return name if self.file(name) else "handout.md"

    def images(self) -> dict[str, Traversable]:
        """The handout's figures by name. Those in the current language replace the English."""
        folders = filter(None, map(self.file, ("images", f"images/{current_language()}")))
        return {path.name: path for each in folders for path in each.iterdir() if path.is_file()}

    @property
    def points(self) -> dict[str, float]:
        """The points of each graded function, in the handout's order."""
        return {function: float(points) for function, points in self.about["points"].items()}

    @property
    def limits(self) -> Limits:
        limits = Limits(**self.about.get("limits", {}))
        return replace(limits, forbidden_imports=tuple(limits.forbidden_imports))

    @property
    def all_tasks(self) -> dict[str, Task]:
        """Every function of the lab, whether or not this course grades it."""
        module = self.module("checks")
        if not hasattr(module, "TASKS"):
            raise UsageError(f"checks.py of the lab {self.name} must define the list TASKS.")
        named: dict[str, object] = {}
        for cases in (c for task in module.TASKS for check in task.checks for c in check.cases):
            if named.setdefault(cases.name, cases) is not cases:
                raise UsageError(f"The lab {self.name} has two Cases named {cases.name!r}.")
        return {task.function: task for task in module.TASKS}

    @cached_property
    def functions(self) -> tuple[str, ...]:
        """The names in `all_tasks`, which are the same in every language."""
        return tuple(self.all_tasks)

    @property
    def tasks(self) -> list[Task]:
        tasks = self.all_tasks
        for function in self.points.keys() - tasks.keys():
            raise UsageError(f"The lab {self.name} gives points to {function}, which has no Task.")
        return [tasks[function] for function in self.points]

    def solution(self) -> str:
        if not self.reference.is_file():
            raise UsageError(f"The reference solution {self.reference} is missing.")
        return _read(self.reference)

    def translated_solution(self) -> str:
        """The reference, with the docstrings and comments that students get translated."""
        if current_language() == ENGLISH:
            return self.solution()
        return reworded(self.solution(), self.translated)

    def stub(self) -> str:
        """The reference without its solutions. A kit, having no reference, carries a copy."""
        if self.file("stub.txt"):
            return self.text("stub.txt")
        stub = strip_solutions(self.translated_solution(), str(self.reference))
        return without(stub, set(self.functions) - self.points.keys())

    def template(self) -> str:
        """The file that a student starts from: the stub, and a place for the written answer."""
        heading = tr("Written question, marked by your instructor.")
        lines = textwrap.wrap(" ".join([heading, *self.question.split()]), 96)
        comment = "".join(f"# {line}\n" for line in lines)
        return f'{self.stub()}\n\n{comment}ANSWER = r"""\n"""\n'


def _read(path: Traversable) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise UsageError(f"{path} is not UTF-8 text: save it again as UTF-8.") from None


def _blame(error: Exception, places: list[str]) -> str:
    frames = [
        f for f in traceback.extract_tb(error.__traceback__) if f.filename.startswith(tuple(places))
    ]
    where = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return f"cannot be loaded: {type(error).__name__}: {error}{where}"


def _subfolders(root: Traversable) -> list[Traversable]:
    found = (
        [path for path in root.iterdir() if (path / "lab.toml").is_file()] if root.is_dir() else []
    )
    for path in found:
        if not re.fullmatch(r"[a-z][a-z0-9_]*", path.name):
            raise UsageError(f"Rename {path}: a lab's name is lower-case letters, digits and _.")
    return found


def _in_order(labs: Iterable[Lab]) -> dict[str, Lab]:
    ordered = sorted(labs, key=lambda lab: (lab.about.get("number", 1000), lab.name))
    return {lab.name: lab for lab in ordered}


def labs_in(root: Traversable) -> dict[str, Lab]:
    """Labs that keep everything in one folder each: an instructor's own, or those of a kit."""
    return _in_order(Lab(f.name, (f,), f / "reference.py") for f in _subfolders(root))


def installed_labs() -> dict[str, Lab]:
    """The labs that came with this copy of optlabs: in a kit, a wheel or a checkout."""
    package: Any = files("optlabs")
    if (package.parent / KIT_MANIFEST).is_file():
        return labs_in(package.parent / "checks")
    root = package / "content" if (package / "content").is_dir() else package.parent.parent
    return _in_order(
        Lab(
            folder.name,
            (folder, root / "tests/properties" / folder.name, root / "tests/audit" / folder.name),
            root / "reference" / f"{folder.name}.py",
        )
        for folder in _subfolders(root / "assignments")
    )


def choose(labs: Mapping[str, Lab], name: str) -> Lab:
    if name not in labs:
        raise UsageError(f"There is no lab named {name!r}. Choose from: {', '.join(labs)}.")
    return labs[name]
