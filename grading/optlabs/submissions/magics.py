"""IPython's magics: those that bring in code, and the forms they take in an exported script."""

import ast
import re
from pathlib import PurePosixPath

_PYTHON_CELLS = ("time", "timeit", "capture", "prun")

_NAME = r"""(?:"([^"\n]{1,100})"|'([^'\n]{1,100})'|([^\s"']{1,100}))"""
_RUN = re.compile(rf"^[ \t]*%run[ \t]+(?:-\w[ \t]+)*{_NAME}.*", re.MULTILINE)
_WRITE = re.compile(rf"\s*%%(?:write)?file[ \t]+(-a[ \t]+|--append[ \t]+)?{_NAME}.*\n?")
_NBCONVERT = re.compile(r"^([ \t]*(?:\w+ = )?)get_ipython\(\)\.(\w+)\((.*)\)[ \t]*$", re.MULTILINE)
_COLAB = re.compile(r"^(# Commented out IPython magic.*\n)(# %%.*(?:\n#.*)*)", re.MULTILINE)
_JUPYTEXT = re.compile(r"^# (%%(?:write)?file .*(?:\n(?!# %%).*)*)", re.MULTILINE)
_EXPORTED = re.compile(r"^(# Commented out IPython magic|# %%( |$)|# jupyter:)", re.MULTILINE)
_COMMENTED_RUN = re.compile(r"^# (?=%run )", re.MULTILINE)


def _path(names: tuple[str | None, ...]) -> str:
    return PurePosixPath("".join(filter(None, names)).replace("\\", "/")).as_posix()


def run_files(source: str) -> list[str]:
    """The files that `source` brings in with %run."""
    paths = (_path(match.groups()) for match in _RUN.finditer(source))
    return [path if path.endswith((".py", ".ipynb")) else f"{path}.py" for path in paths]


def written_file(cell: str) -> tuple[str, bool, str] | None:
    """Of a %%writefile cell: the file's path, whether it is appended to, and the text."""
    match = _WRITE.match(cell)
    return (_path(match.groups()[1:]), bool(match[1]), cell[match.end() :]) if match else None


def holds_python(cell: str) -> bool:
    """False for a cell that a magic hands to another language, or saves as data."""
    if written := written_file(cell):
        return written[0].endswith(".py")
    magic = re.match(r"\s*%%(\w+)", cell)
    return not magic or magic[1] in _PYTHON_CELLS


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
