import pytest
from matplotlib.colors import same_color
from matplotlib.patches import Circle, Rectangle

from course.pictures import picture, queue_diagram, rate_diagram
from course.pictures.style import PALE_ORANGE

pytestmark = pytest.mark.filterwarnings("error")


def shapes(figure, kind):
    return [patch for patch in figure.axes[0].patches if isinstance(patch, kind)]


def words(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def test_capacity_counts_those_in_service():
    figure = queue_diagram(servers=3, capacity=7, waiting=2)
    assert len(shapes(figure, Rectangle)) == 4
    assert len(shapes(figure, Circle)) == 3 + 2
    assert "turned away" in words(figure)
    assert "turned away" not in words(queue_diagram())


def test_each_arrow_is_labelled_by_the_state_that_it_leaves():
    figure = rate_diagram(range(3), births=lambda n: f"b{n}", deaths=lambda n: f"d{n}", shaded=[2])
    places = {text.get_text(): text.get_position() for text in figure.axes[0].texts}
    assert places["0"][0] < places["b0"][0] == places["d1"][0] < places["1"][0]
    assert places["b0"][1] > 0 > places["d1"][1]
    fills = [same_color(circle.get_facecolor(), PALE_ORANGE) for circle in shapes(figure, Circle)]
    assert fills == [False, False, True]
    assert "b0, b1" in figure.alt


def test_a_chain_can_go_on_given_axes():
    figure, ax = picture("t", alt="a")
    assert rate_diagram([0, 1, ...], loops=[0.9, 0.7], cut=0, ax=ax) is figure
    assert {"0.9", "0.7", "cut", "⋯"} <= set(words(figure))


@pytest.mark.parametrize(
    "draw",
    [
        lambda: queue_diagram(servers=50, capacity=50, title="Loss"),
        lambda: queue_diagram(capacity=100, waiting=99),
        lambda: rate_diagram([0, 1, ..., "$K-1$", "$K$"], loops="$p$", cut=0, title="Chain"),
        lambda: rate_diagram(range(13)),
    ],
)
def test_it_fits_a_slide_with_no_words_cut_off(draw):
    figure = draw()
    figure.png()
    assert figure.size[0] <= 900 and figure.size[1] <= 430
    for text in figure.axes[0].texts:
        assert all(figure.bbox.contains(*corner) for corner in text.get_window_extent().corners())


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: queue_diagram(servers=3, capacity=2), "counts those in service"),
        (lambda: rate_diagram([0, 1, 2], births=["λ"]), "needs 2 labels"),
        (lambda: rate_diagram([0, 1], cut=1), "A cut comes after"),
        (lambda: rate_diagram([0, 1], shaded=[5]), "Cannot shade"),
    ],
)
def test_mistakes_get_a_clear_error(draw, message):
    with pytest.raises(ValueError, match=message):
        draw()
