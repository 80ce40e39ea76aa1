"""TeX as MathML, which browsers show without a script, and the font to show it in."""

import base64
import html
import re
from functools import cache
from importlib.resources import files
from xml.etree.ElementTree import Element, SubElement, tostring

from latex2mathml.converter import convert_to_element

from optlabs.core.errors import UsageError

_FUNCTION = r"\\(?:sin|cos|tan|arctan|ln|log|exp|det)(?![a-z])"
_AROUND_FUNCTION = re.compile(rf"({_FUNCTION}) +(?=\w|\\[a-z])|(\w) *(?={_FUNCTION})")
_RELATIONS = set("=≠≈<>≤≥→⇒⇔")
_PRIMES = set("′″‴")
_BARS_AND_SLASH = set("|‖/")
_LIMITS = {"msub": "munder", "msubsup": "munderover"}
_TAGS = {".": "mtext", "±": "mo", "∂": "mi"}
_WIDE_GAPS = ("1em", "2em")  # \quad and \qquad


@cache
def font_base64() -> str:
    font = files("optlabs.reports") / "fonts" / "math.woff"
    return base64.b64encode(font.read_bytes()).decode()


def mathml(source: str, options: dict[str, bool]) -> str:
    """The formula in pieces, since a browser breaks a line only between two <math> elements.

    A piece ends with a relation. A displayed formula breaks at its wide gaps first.
    """
    display = options["display_mode"]
    clauses = [Element("span")]
    piece = None
    for node in _nodes(source, display):
        if display and node.tag == "mspace" and node.get("width") in _WIDE_GAPS:
            clauses.append(Element("span"))
            piece = None
            continue
        if piece is None:
            math = SubElement(clauses[-1], "math", displaystyle=str(display).lower())
            piece = SubElement(math, "mrow")  # without it, Firefox does not stretch brackets
        piece.append(node)
        if node.text in _RELATIONS:
            node.set("form", "infix")
            piece = None
    return "".join(tostring(clause, encoding="unicode", method="html") for clause in clauses)


def _nodes(source: str, display: bool) -> list[Element]:
    """The formula's top row. The converter's text and spacing are corrected here."""
    tex = _AROUND_FUNCTION.sub(r"\1\2\\, ", source).replace("{aligned}", "{align*}")
    try:
        [row] = convert_to_element(tex, display="block" if display else "inline")
    except Exception as error:  # the converter's errors have no common base
        cause = type(error).__name__
        raise UsageError(f"Fix the TeX of ${source.strip()}$ in handout.md: {cause}.") from None
    for node in row.iter():
        node.text = node.text and html.unescape(node.text)
    for node in row.iter():
        if node.tag == "mo" and node.text in _BARS_AND_SLASH:
            node.attrib = {
                "stretchy": "false",
                "lspace": "0.05em",
                "rspace": "0.05em",
            } | node.attrib
        if node.text == "*":  # the typed asterisk is raised already
            node.text = "∗"
        node.tag = _TAGS.get(node.text or "", node.tag)
        if node.tag == "msup" and node[1].text in _PRIMES:  # the glyph is raised already
            node.tag, node[1].tag = "mrow", "mo"
            node[1].attrib.update(lspace="0.1em", rspace="0")
        if node.tag in _LIMITS and node[0].text in ("∑", "∏"):
            node.tag = _LIMITS[node.tag]
        for before, sign in zip(node, node[1:]):
            if sign.text in ("−", "±") and before.text in ("(", "[", ","):
                sign.set("form", "prefix")
    return list(row)
