import doctest
import subprocess
import sys
from base64 import b64decode
from io import BytesIO

import numpy as np
import pytest
from PIL import Image, ImageColor

from course.pictures import FORMULA, MEASURED, SIMULATION, label_line, picture, style


def example():
    figure, ax = picture("It rises", alt="A rising line.", xlabel="x", ylabel="y")
    label_line(ax.plot([0, 1, 2], [0, 1, 4], **FORMULA), "formula")
    return figure


def test_the_example_in_the_docstring():
    assert doctest.testmod(style) == (0, 3)


def test_a_picture_is_small_opaque_repeatable_and_described():
    figure = example()
    data, metadata = figure._repr_mimebundle_()
    png = b64decode(data["image/png"])
    assert png == figure.png() == example().png()
    assert len(png) < 30_000
    assert data["text/plain"] == metadata["image/png"]["alt"] == "A rising line."
    image = Image.open(BytesIO(png)).convert("RGBA")
    assert image.width == 2 * metadata["image/png"]["width"]
    assert image.getpixel((0, 0)) == (255, 255, 255, 255)
    assert ImageColor.getcolor(FORMULA["color"], "RGBA") in {c for _, c in image.getcolors()}


def test_drawing_leaves_pyplot_and_the_global_settings_alone():
    script = """
import sys, matplotlib
before = matplotlib.rcParams.copy()
from course.pictures import picture
picture("t", alt="a")[0].png()
assert "matplotlib.pyplot" not in sys.modules
assert dict.__eq__(before, matplotlib.rcParams)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_three_sources_differ_in_colour_and_in_line():
    for key in ("color", "linestyle"):
        assert len({source[key] for source in (FORMULA, SIMULATION, MEASURED)}) == 3


def test_a_label_stands_by_the_last_visible_point_or_where_asked():
    _, ax = picture("t", alt="a", ylim=(0, 5))
    line = ax.plot([0, 1, 2, 3, 4], [0, 1, 4, 9, np.nan])
    assert label_line(line, "end").xy == (2, 4)
    assert label_line(line, "middle", x=1.5, side="above left").xy == (1.5, 2.5)
    assert not label_line(ax.plot([0, 1], [8, 9]), "out of sight").get_visible()


@pytest.mark.parametrize("bad", [{"alt": " "}, {"alt": "a", "size": (8, 4)}])
def test_an_empty_alternative_or_a_size_in_inches_is_refused(bad):
    with pytest.raises(ValueError, match="describes|pixels"):
        picture("t", **bad)


def test_a_limit_with_an_open_end_still_follows_the_data():
    figure, ax = picture("Tall", alt="A line far above one.", ylim=(0, None))
    ax.plot([0, 1], [40, 50])
    figure.png()
    low, high = ax.get_ylim()
    assert low == 0 and 50 < high < 60
