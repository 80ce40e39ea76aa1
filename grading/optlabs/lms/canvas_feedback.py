"""Feedback as the type of file that the student uploaded: Canvas gives it that file's name."""

import base64
import io
import zipfile
from collections.abc import Callable

from nbformat import v4 as notebooks

from optlabs.core.model.transcripts import printable
from optlabs.core.translation import tr

_OPENER = '''
import base64, pathlib, tempfile, webbrowser

PAGE = """
{page}"""
path = pathlib.Path(tempfile.mkdtemp()) / "feedback.html"
path.write_bytes(base64.b64decode(PAGE))
print(path)
webbrowser.open(path.as_uri())
'''


def _script(page: bytes, text: str) -> bytes:
    """The text as comments, which any editor shows. Running the file opens the whole page."""
    title = tr("This file is your feedback. Run it with Python to see the page with its pictures.")
    lines = [title, "", *text.splitlines()]  # only lines 1 and 2 could declare an encoding
    comments = "".join(f"# {printable(line)}".rstrip() + "\n" for line in lines)
    return (comments + _OPENER.format(page=base64.encodebytes(page).decode())).encode()


def _notebook(page: bytes, text: str) -> bytes:
    shown = notebooks.new_output("display_data", {"text/html": page.decode(), "text/plain": text})
    title = tr("This notebook is your feedback. Do not run this cell: that would clear it.")
    cell = notebooks.new_code_cell(f"# {title}", id="feedback", outputs=[shown])
    return notebooks.writes(notebooks.new_notebook(cells=[cell])).encode("utf-8", "replace")


def _archive(page: bytes, _text: str) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("feedback.html", page)
    return buffer.getvalue()


# By suffix: makes a file of that type from the HTML page and the same feedback as plain text.
CONVERTERS: dict[str, Callable[[bytes, str], bytes]] = {
    ".py": _script,
    ".ipynb": _notebook,
    ".zip": _archive,
    ".txt": lambda _page, text: text.encode("utf-8", "replace"),
    ".html": lambda page, _text: page,
}
