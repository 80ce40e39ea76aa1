"""TeX as MathML, which browsers show without a script. The converter's spacing needs mending."""

import re

from latex2mathml.converter import convert

_FUNCTION = r"\\(?:sin|cos|tan|arctan|ln|log|exp|det)(?![a-z])"
_AROUND_FUNCTION = re.compile(rf"({_FUNCTION}) +(?=\w|\\[a-z])|(\w) *(?={_FUNCTION})")
_RAISED_PRIME = re.compile(r"<msup>(<mi>[^<]*</mi>)<mi>(&#x0203[234];)</mi></msup>")
_BAR_OR_SLASH = re.compile(r"<mo(?=[^>]*>&#x0(?:007C|2016|002F);)")


def mathml(source: str, options: dict[str, bool]) -> str:
    source = _AROUND_FUNCTION.sub(r"\1\2\\, ", source)
    markup = convert(source, display="block" if options["display_mode"] else "inline")
    markup = _RAISED_PRIME.sub(r'<mrow>\1<mo lspace="0.15em" rspace="0">\2</mo></mrow>', markup)
    return _BAR_OR_SLASH.sub('<mo lspace="0.05em" rspace="0.05em"', markup)
