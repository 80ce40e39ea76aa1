"""The handouts: their tables, links and formulas."""

import base64
import html
import io
import re

import numpy as np
import pytest
from fontTools.ttLib import TTFont

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.course.setup.notebooks import source_notebook
from optlabs.reports.handout_tables import Recorded, with_current_tables
from optlabs.reports.pages.anchors import section_link
from optlabs.reports.pages.formulas import font_base64, mathml
from optlabs.reports.pages.handout import handout_page, with_contents
from optlabs.reports.pages.templating import render
from tests.project.browser import phone
from tests.project.support import LABS

every_lab = pytest.mark.parametrize("lab", LABS.values(), ids=LABS)
INLINE = {"display_mode": False}


@pytest.fixture
def own_lab(tmp_path):
    def write(handout):
        (tmp_path / "handout.md").write_text(handout, "utf-8")
        (tmp_path / "lab.toml").write_text(LABS["interval"].text("lab.toml"), "utf-8")
        return Lab("own", (tmp_path,), LABS["interval"].reference)

    return write


@every_lab
def test_the_tables_are_the_references(lab):
    text = lab.text("handout.md")
    assert "<!-- table: " in text
    assert text == with_current_tables(lab), f"run python -m optlabs.regenerate {lab.name}"


def test_a_table_is_written_or_replaced_and_the_text_stays(own_lab, tmp_path):
    (tmp_path / "tables.py").write_text(
        "def walk(reference):\n    yield {'ends': list(reference.find_bracket(abs, 0.5, 1))}\n"
    )
    current = "<!-- table: walk -->\n\n| ends |\n| --: |\n| [−1.5, 1.5] |\n\nAfter.\n"
    for old in ("<!-- table: walk -->\n\nAfter.\n", current.replace("1.5", "7"), current):
        assert with_current_tables(own_lab(old)) == current
    with pytest.raises(UsageError, match="table run: add it to tables.py"):
        with_current_tables(own_lab("<!-- table: run -->\n"))


@every_lab
def test_a_handout_has_its_links_its_limits_and_a_glyph_for_each_symbol(lab):
    page = handout_page(lab)
    targets = {f"#{name}" for name in re.findall(r'<h\d id="(.*?)"', page)}
    contents = set(re.findall(r'href="(#.*?)"', page))
    assert {section_link(task.section) for task in lab.tasks} | contents <= targets
    assert len(contents) == page.count("<h2")
    assert "<strong>Off limits.</strong>" in page
    symbols = re.sub("<.*?>", "", "".join(re.findall("<math.*?</math>", page)))
    glyphs = TTFont(io.BytesIO(base64.b64decode(font_base64()))).getBestCmap()
    assert {symbol for symbol in html.unescape(symbols) if ord(symbol) not in glyphs} == set()


def test_links_keep_their_form():
    assert section_link("Is it Newton's?", "my lab.html") == "my%20lab.html#is-it-newtons"
    text = with_contents("# Lab\n\n## Newton's step\n\n```\n## a comment\n```\n")
    assert re.findall("- (.*)", text) == ["[Newton's step](#newtons-step)"]


@pytest.mark.parametrize("gap", ["", "\n", "\n\n"])
def test_a_folded_block_holds_markdown_and_formulas(own_lab, gap):
    parts = ["<details>", "<summary>More</summary>", "Use `x` or $x$.", "</details>", "*After.*"]
    page = handout_page(own_lab("# Lab\n\n" + gap.join(parts)))
    assert re.search(r"</summary>\s*<p>Use <code>x</code> or .*<math.*</p>\s*</details>", page)
    assert "<em>After.</em>" in page


def test_brackets_stand_in_a_row_so_that_firefox_stretches_them():
    assert re.search(r"<math[^>]*><mrow><mo", mathml(r"\begin{pmatrix}1\\2\end{pmatrix}", INLINE))


@every_lab
def test_a_notebook_holds_its_figures_and_has_no_link_that_colab_cannot_follow(lab):
    cells = source_notebook(lab)["cells"]
    text = "".join(cell["source"] for cell in cells)
    assert text.count("](data:image/png;base64,") == lab.text("handout.md").count("](images/") > 0
    assert "](#" not in text
    assert all(c["source"].count("<details") == c["source"].count("</details>") for c in cells)


def test_only_a_page_with_formulas_carries_the_font(own_lab):
    assert font_base64() in handout_page(own_lab("# Lab\n\n$x$"))
    assert "@font-face" not in handout_page(own_lab("# Lab\n\nx")) + render("page.html")


def test_text_in_a_formula_stays_text_and_bad_tex_is_named():
    assert "&lt;b&gt;" in mathml(r"\text{<b>}", INLINE)
    with pytest.raises(UsageError, match=r"\$x\^\$ in handout.md"):
        mathml("x^", INLINE)


def test_on_a_phone_a_long_formula_wraps_or_scrolls(own_lab):
    chain, total = " = ".join(["x^2"] * 30), " + ".join(["x^2"] * 30)
    lab = own_lab(f"${chain}$\n\n$${chain}$$\n\n${total}$\n\n$${total}$$")
    with phone() as page:
        page.set_content(handout_page(lab))
        assert page.evaluate("document.fonts.ready.then(f => [...f][0].status)") == "loaded"
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        scrolls = "all => all.slice(0, 4).map(each => (each.scrollLeft = 50, each.scrollLeft))"
        assert page.eval_on_selector_all("main > *", scrolls) == [0, 0, 50, 50]


def test_a_table_gets_every_call_with_its_arguments_as_they_were():
    f, x = Recorded(lambda x, *rows: x[0]), np.zeros(5000)
    for k in range(100):
        x[0] = k
        assert f(x) == k
    f(x, [1, 2])
    assert [point[0] for point in f.calls[:100]] == list(range(100))
    assert f.calls[100][1] == [1, 2]
