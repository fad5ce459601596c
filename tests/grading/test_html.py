"""Markdown with maths, as HTML."""

from course.checking.html import to_html


def test_maths_and_tables():
    page = to_html("$\\rho < 1$\n\n$$\n\\frac{a}{b}\n$$\n\n| a |\n|---|\n| 1 |")
    for piece in ("<mi>ρ</mi><mo>&lt;</mo>", 'display="block"', "<mfrac>", "<td>1</td>"):
        assert piece in page


def test_money_and_broken_maths_stay_readable():
    assert "$5 or $10" in to_html("$5 or $10")
    assert "<code>x^</code>" in to_html("$x^$")


def test_only_trusted_text_may_hold_html_links_or_images():
    text = "<b>x</b> ![a](b.png) [c](d.html) $\\text{<script>}$"
    assert not any(tag in to_html(text) for tag in ("<b>", "<img", "<a ", "<script"))
    assert all(tag in to_html(text, trusted=True) for tag in ("<b>", "<img", "<a "))
