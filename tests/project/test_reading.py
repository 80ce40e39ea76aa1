"""Finding the code and the written answer in scripts, notebooks and pasted text."""

import html
import io
import json
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optlabs.core.decoding import decode
from optlabs.submissions.advice import hand_in_advice
from optlabs.submissions.documents import QUESTION_ID, read_document
from optlabs.submissions.files import Files, Unreadable, read_files
from optlabs.submissions.written import PROMPT_END
from tests.project.support import GOLDEN, INTERVAL, RIGHT, cell_named, notebook

ANSWER = "One call a cut."
PROMPT = "## Written question\n\nWhy?\n\nYour instructor marks it, out of 10."
quick = settings(max_examples=60, derandomize=True, database=None, deadline=None)


def book(*sources, kind="code"):
    return json.dumps({"cells": [{"cell_type": kind, "source": source} for source in sources]})


def read(text, name="interval.py"):
    return read_document(name, text.encode("utf-8", "replace"))


def commented(text):
    return "".join(f"# {line}\n" for line in text.split("\n"))


@pytest.mark.parametrize(
    "code",
    [
        "ANSWER = '''One call a cut.'''",
        'ANSWER="One call a cut."  # "not this"',
        'ANSWER: str = rf"""\nOne call a cut.\n"""',
        'ANSWER += "One call a cut."',
        'ANSWER = (\n    "One call "  # it\'s short\n    "a cut."\n)\nx = "no"',
        'ANSWER = "One call " + \\\n    "a cut."',
        'ANSWER = "\\n".join(["One call", "a cut."])',
        'ANSWER = textwrap.dedent("""\n    One call a cut.""")',
        'if True:\n    ANSWER = "One call a cut."',
        'ANSWER = "One call a cut."\nANSWER = r"""\n"""',
        'def broken(:\nANSWER = """One call a cut.',
    ],
)
def test_the_answer_is_found_however_it_is_assigned(code):
    assert read(f"{INTERVAL.template()}\n{code}\n").written_answer == ANSWER
    assert read(book(RIGHT, code), "interval.ipynb").written_answer == ANSWER


@pytest.mark.parametrize("code", ["", "ANSWER = None", "# ANSWER = 'x'", "ANSWER == 'x'"])
def test_no_answer_is_made_up(code):
    assert read(f"{INTERVAL.template()}\n{code}\n").written_answer == ""


@pytest.mark.parametrize(
    "export",
    [
        lambda answer: f"{commented(PROMPT)}\n{commented(answer)}\n# In[ ]:\n\n\n# No.\nprint(1)\n",
        lambda answer: f'"""{PROMPT}\n\n{answer}\n"""\n\n"""Not this."""\n',
        lambda answer: "".join(f"\n# %% [markdown]\n{commented(c)}" for c in (PROMPT, answer)),
    ],
    ids=["nbconvert", "colab", "jupytext"],
)
def test_the_answer_is_found_in_an_exported_script(export):
    assert read(RIGHT + export(ANSWER)).written_answer == ANSWER
    assert read(RIGHT + export("YOUR ANSWER HERE")).written_answer == ""


def test_the_released_notebook_survives_a_real_export(pristine_course):
    import nbformat
    from nbconvert import PythonExporter

    exporter, solved = PythonExporter(), notebook(pristine_course)
    for typed, found in ((ANSWER, ANSWER), ("YOUR ANSWER HERE", "")):
        cell_named(solved, QUESTION_ID)["source"] = typed
        script, _ = exporter.from_notebook_node(nbformat.reads(json.dumps(solved), 4))
        for document in (read(script), read(json.dumps(solved), "interval.ipynb")):
            assert document.written_answer == found
            assert document.attempts["golden_section"] == GOLDEN.strip()
            assert "optlabs.notebook" not in document.code


def test_an_answer_typed_into_the_question_is_found():
    assert read(book(f"{PROMPT}\n\n{ANSWER}", kind="markdown")).written_answer == ANSWER


def test_the_question_is_recognised_in_any_language():
    prompt = f"## Вопрос\n\nПочему?\n\nYour instructor marks it, out of 10.\n\n{PROMPT_END}"
    assert read(book(prompt, ANSWER, kind="markdown")).written_answer == ANSWER
    assert read(RIGHT + commented(prompt) + commented(ANSWER)).written_answer == ANSWER


@pytest.mark.parametrize(
    ("text", "pages"),
    [
        *((text, ["cp1252"]) for text in ("Größe", "café à côté", "ação", "«\xa0été\xa0»")),
        *((text, ["cp1252"]) for text in ("x² ± 1 — it’s “small”", "———— ½", "José Muñoz")),
        *((text, ["cp1251", "cp866", "koi8-r"]) for text in ("Это ответ", r"\nОтвет: он растет")),
        ("Да, f(x) и xк малы", ["cp1251"]),
    ],
)
def test_a_code_page_is_recognised(text, pages):
    script = f'{GOLDEN}ANSWER = "{text}"\n'
    assert [decode(script.encode(page)) for page in pages] == [script] * len(pages)


def test_code_typed_under_the_setup_lines_is_kept_on_its_line():
    cell = "# optlabs: setup\nfetch()\n# optlabs: end\nmine = 1"
    assert read(book(cell)).code == "\n\n\nmine = 1"


def test_what_is_said_at_hand_in(tmp_path):
    files = {
        "descent.py": "from optlabs import show\nimport random\nfrom interval import brent",
        "interval.py": f"import tools\nANSWER = {ANSWER!r}",
        "tools.py": "",
        "random.py": "",
        "my util.py": "",
        "a.ipynb": book('%run "./my util.py"', "%%writefile tools.py\nx = 1", "import tools"),
        "cut.ipynb": '{"cells": [',
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    said = {name: hand_in_advice(INTERVAL, tmp_path / name) for name in files}
    assert said["descent.py"].startswith("Hand in: descent.py, interval.py, tools.py\n")
    assert said["a.ipynb"].startswith("Hand in: a.ipynb, my util.py\n")
    assert said["cut.ipynb"].startswith("Hand in: cut.ipynb\n")
    assert [name for name in files if "answer is empty" not in said[name]] == ["interval.py"]


def test_files_without_code_leave_the_digest_of_the_work_alone(tmp_path):
    for name in ("interval.py", "answer.pdf", "page.html"):
        (tmp_path / name).write_text(RIGHT)
    assert read_files(tmp_path).digest() == Files({"interval.py": RIGHT.encode()}).digest()


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_zip_with_any_byte_lost_is_opened_or_named(method):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        archive.writestr("a.py", "x = 1\n")
    whole, refused = buffer.getvalue(), 0
    for place in range(len(whole)):
        data, files = whole[:place] + b"\0" + whole[place + 1 :], Files()
        files.add("lab.zip", len(data), data.__bytes__)
        refused += files.unopened == ["lab.zip"]
    assert refused > 20


words = st.text(st.characters(codec="utf-8", exclude_categories=["C", "Zl", "Zp"]), max_size=20)
names = st.text("fgh_", min_size=1, max_size=4)
functions = st.dictionaries(names, words, min_size=1, max_size=4).map(
    lambda bodies: {
        name: f"def {name}(x):\n    if x < 1 & 2:\n        return {ascii(text)}"
        for name, text in bodies.items()
    }
)


@quick
@given(
    functions, st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]), st.sampled_from(["\n", "\r\n"])
)
def test_a_script_gives_back_its_functions_however_it_was_saved(written, encoding, line_end):
    text = "\n\nprint(1)\n".join(written.values()).replace("\n", line_end)
    assert read_document("a.py", text.encode(encoding)).definitions == written


@quick
@given(functions, st.booleans(), st.booleans())
def test_a_notebook_gives_back_its_functions_in_either_format(written, is_old, as_lines):
    sources = [text.splitlines(True) if as_lines else text for text in written.values()]
    cells = [{"cell_type": "code", "input" if is_old else "source": each} for each in sources]
    data = {"worksheets": [{"cells": cells}]} if is_old else {"cells": cells}
    assert read(json.dumps(data), "a.ipynb").definitions == written


@quick
@given(functions, st.sampled_from(["<pre>", "<p>", "<br>", "<br />\n"]))
def test_pasted_text_gives_back_its_functions(written, style):
    code = html.escape("\n\n".join(written.values()))
    lines = code.replace("  ", "&nbsp; ").split("\n")
    body = {
        "<pre>": f"<p>Here it is:</p><pre><code>{code}</code></pre><p>Thanks</p>",
        "<p>": "\n".join(f"<p><span>{line}</span></p>" for line in lines),
    }.get(style, style.join(lines))
    page = f"<!DOCTYPE html><html><head><title>Lab</title></head><body>{body}</body></html>"
    document = read(page, "onlinetext.html")
    assert document.definitions == written
    compile(document.code, "pasted", "exec")


@quick
@given(words.filter(lambda text: text.strip() and not {*text} & {*"\\'\""}), st.data())
def test_any_string_literal_is_an_answer(text, data):
    prefix = data.draw(st.sampled_from(["", "r", "f", "Rf", "u"]))
    quote = data.draw(st.sampled_from(["'", '"', "'''", '"""']))
    assert (
        read(f"{RIGHT}ANSWER = {prefix}{quote}{text}{quote}\nx = 1").written_answer == text.strip()
    )


fragments = st.sampled_from(
    [
        *("\n", " ", '"""', "'", "(", ")", "\\", "#", "\0", "<![", "<pre>", "def f(", "ANSWER ="),
        *("%%", "%%writefile ", "%run ", "a.py", "# optlabs:", "get_ipython().magic(", PROMPT),
    ]
)
scraps = st.lists(fragments | words, max_size=12).map("".join)
values = st.recursive(
    st.none() | st.integers() | scraps | st.just("code"),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["cells", "cell_type", "source", "metadata"]), inner)
    ),
    max_leaves=8,
)
damaged = st.one_of(
    scraps,
    scraps.map(book),
    values.map(json.dumps),
    st.lists(values, max_size=3).map(lambda cells: json.dumps({"cells": cells})),
)


@settings(quick, max_examples=200)
@given(damaged, st.sampled_from(["a.py", "a.ipynb", "onlinetext.html"]))
def test_anything_is_read_or_refused_by_name(text, name):
    try:
        document = read(text, name)
    except Unreadable as error:
        assert name in str(error) or "text box" in str(error)
    else:
        assert all(definition in document.code for definition in document.definitions.values())
