"""Markdown as HTML that needs no script and no network: maths becomes MathML."""

from functools import cache
from html import escape, unescape
from typing import Any
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin


def to_html(markdown: str, *, trusted: bool = False) -> str:
    """Markdown with tables, ``$`` and ``$$``. Raw HTML, links and images pass only if trusted."""
    return str(_parser(trusted).render(markdown))


@cache
def _parser(trusted: bool) -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": trusted}).enable(["table", "strikethrough"])
    if not trusted:
        parser.disable(["link", "image", "autolink", "reference"])
    return parser.use(
        dollarmath_plugin,
        allow_labels=False,
        allow_space=False,  # so that "$5 or $10" is money
        double_inline=True,
        renderer=lambda latex, options: _mathml(latex, options["display_mode"], trusted),
    )


@cache
def _mathml(latex: str, block: bool, trusted: bool) -> str:
    known = latex.replace("{aligned}", "{align*}")  # the converter has only the second
    try:
        formula: Any = convert_to_element(known, display="block" if block else "inline")
    except Exception:  # the converter's errors have no common base
        return f"<code>{escape(latex)}</code>"
    for element in formula.iter():
        element.text = element.text and unescape(element.text)
        if not trusted:
            for attribute in ("href", "style"):
                element.attrib.pop(attribute, None)
    return tostring(formula, encoding="unicode")
