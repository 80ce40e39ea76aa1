"""IPython's magics and shell lines, and the forms that they take in an exported script."""

import ast
import re
from dataclasses import dataclass
from pathlib import PurePosixPath

_PYTHON_CELLS = ("%%time", "%%timeit", "%%capture", "%%prun")
_WRITING_CELLS = ("%%writefile", "%%file")

_LINE = re.compile(
    r"(?P<indent>\s*+)(?:(?P<target>[\w, ]++=\s*)?(?P<name>%{1,2}\w+|!(?=[\w ./{$]))(?P<rest>.*)"
    r"|\?{1,2}[\w.]+|[\w.]+\?{1,2}|pip3? install .*)"
)
_WORD = re.compile(r""""[^"]+"|'[^']+'|[^\s"']+""")
_NBCONVERT = re.compile(r"^([ \t]*(?:\w+ = )?)get_ipython\(\)\.(\w+)\((.*)\)[ \t]*$", re.MULTILINE)
_COLAB = re.compile(r"^(# Commented out IPython magic.*\n)(# %%.*(?:\n#.*)*)", re.MULTILINE)
_JUPYTEXT = re.compile(r"^# (%%(?:write)?file .*(?:\n(?!# %%).*)*)", re.MULTILINE)
_EXPORTED = re.compile(r"^(# Commented out IPython magic|# %%( |$)|# jupyter:)", re.MULTILINE)
_COMMENTED_RUN = re.compile(r"^# (?=%run )", re.MULTILINE)


@dataclass(frozen=True)
class Magic:
    """A line that IPython understands and Python does not."""

    indent: str
    target: str  # as `x = ` in `x = %time f()`
    name: str  # as `%run`, `%%time` or `!`; empty for `f?` and `pip install`
    rest: str

    @classmethod
    def read(cls, line: str) -> "Magic | None":
        found = _LINE.fullmatch(line)
        return found and cls(*(part or "" for part in found.groups()))

    @property
    def timed(self) -> str:
        """The statement that `%time` runs, if this is that magic."""
        statement = self.rest.strip() if self.name == "%time" else ""
        return statement and self.target + statement

    @property
    def path(self) -> str:
        """The first argument that is not an option, as a relative path."""
        words = (word.strip("\"'") for word in _WORD.findall(self.rest) if word[0] != "-")
        path = next(words, "")[:100].replace("\\", "/")
        return path and PurePosixPath(path).as_posix()

    @property
    def file_to_run(self) -> str:
        """The file that `%run` brings in, if this is that magic."""
        path = self.path if self.name == "%run" else ""
        return path if not path or path.endswith((".py", ".ipynb")) else f"{path}.py"


def run_files(source: str) -> list[str]:
    """The files that `source` brings in with %run."""
    magics = (Magic.read(line) for line in source.split("\n") if "%run" in line)
    return [magic.file_to_run for magic in magics if magic and magic.file_to_run]


def _cell_magic(cell: str) -> tuple[Magic | None, str]:
    """The magic that takes the whole cell, if there is one, and the text under it."""
    first, _, body = cell.lstrip().partition("\n")
    return Magic.read(first) if first.startswith("%%") else None, body


def written_file(cell: str) -> tuple[str, bool, str] | None:
    """Of a %%writefile cell: the file's path, whether it is appended to, and the text."""
    magic, body = _cell_magic(cell)
    if magic and magic.name in _WRITING_CELLS and magic.path:
        return magic.path, not {"-a", "--append"}.isdisjoint(magic.rest.split()), body
    return None


def holds_python(cell: str) -> bool:
    """False for a cell that a magic hands to another language, or saves as data."""
    if written := written_file(cell):
        return written[0].endswith(".py")
    magic, _ = _cell_magic(cell)
    return not magic or magic.name in _PYTHON_CELLS


def restored(script: str) -> tuple[str, list[str]]:
    """The script with the code that an exporter hid in magics put back, and those magic cells."""
    cells = []

    def cell_or(cell: str, unchanged: str) -> str:
        if not holds_python(cell):
            return unchanged
        cells.append(cell)
        return f"# {cell}"

    def from_call(call: re.Match[str]) -> str:
        try:
            arguments = ast.literal_eval(f"[{call[3]}]")
        except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
            return call[0]
        match call[2], arguments:
            case "run_cell_magic", [name, line, body] if not call[1]:
                return cell_or(f"%%{name} {line}\n{body}".rstrip(), call[0])
            case "run_line_magic", ["run", line]:
                return f"{call[1]}%run {line}"
            case "run_line_magic", ["time", statement]:
                return f"{call[1]}{statement}"
            case (("run_line_magic" | "magic" | "system"), _) if "=" not in call[1]:
                return f"{call[1]}pass"
        return call[0]

    if _EXPORTED.search(script):
        script = _COLAB.sub(lambda m: m[1] + cell_or(re.sub(r"(?m)^# ?", "", m[2]), m[2]), script)
        cells += _JUPYTEXT.findall(script)  # there only the magic's own line is a comment
        script = _COMMENTED_RUN.sub("", script)
    return _NBCONVERT.sub(from_call, script), cells
