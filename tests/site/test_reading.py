"""The reading edition in a browser with no network, served from a subfolder as on GitHub Pages."""

import re
from contextlib import contextmanager
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import course
from course.publishing import material, site, site_folder

pytestmark = pytest.mark.browser

ROOT = material.shipped()
LESSONS = sorted(path.stem for path in ROOT.glob("solutions/*.ipynb"))
REFERENCE = [page.stem for page in material.reference_pages(ROOT)]

FAULTS = r"""async () => {
    const faults = [], all = selector => [...document.querySelectorAll(selector)];
    all(".exercise details, h1 + details").forEach(fold => (fold.open = true));
    const edge = document.documentElement.clientWidth;
    if (document.documentElement.scrollWidth > edge) faults.push("the page scrolls sideways");
    for (const image of all("img")) {
        for (const _ of [1, 2]) await image.decode().catch(() => {}); // an animation loads twice
        if (!image.naturalWidth) faults.push(`broken picture: ${image.alt}`);
        if (image.alt.length < 15 || image.alt.startsWith("<")) faults.push(`no alt: ${image.src}`);
    }
    for (const code of all(".math code")) faults.push(`raw LaTeX: ${code.textContent}`);
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    for (let text; (text = texts.nextNode()); ) {
        const raw = text.parentElement.closest("math") ? /\\|^&$/
            : /\\[a-zA-Z]{2,}|\$\$|\$[^\s\d$][^$]*\$|\{=/;
        if (!text.parentElement.closest("code, pre, style") && raw.test(text.data))
            faults.push(`raw LaTeX: ${text.data}`);
    }
    return faults;
}"""


@contextmanager
def reader(browser, folder, **options):
    """A phone that can reach nothing but the site's own files. Yields a way to open a page."""
    context = browser.new_context(viewport={"width": 360, "height": 700}, **options)
    context.set_default_timeout(90_000)
    strays = []

    def answer(route):
        path = folder / route.request.url.removeprefix("http://127.0.0.1/course/")
        if path.is_file():
            route.fulfill(path=path)
        else:
            strays.append(route.request.url)
            route.abort()

    def visit(name):
        page.goto(f"http://127.0.0.1/course/{name}.html")
        page.evaluate("document.fonts.ready")
        return page

    context.route("**/*", answer)
    page = context.new_page()
    yield visit
    context.close()
    assert strays == []


@pytest.fixture(scope="module")
def made():
    return site.make(ROOT)


@pytest.fixture(scope="module")
def visit(browser, made, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    site_folder.write(made.files, folder)
    with reader(browser, folder) as visit:
        yield visit


@pytest.mark.parametrize("name", ["index", *LESSONS, *REFERENCE])
def test_a_page_is_whole_on_a_phone(name, visit, made):
    page = visit(name)
    if name in LESSONS:
        cells = nbformat.read(ROOT / "solutions" / f"{name}.ipynb", as_version=4).cells
        answers = [cell for cell in cells if "answer" in cell.metadata.get("tags", [])]
        assert page.locator(".exercise > .solution").count() == len(answers) > 0
        assert page.locator("details[open]").count() == 0
        assert not re.search(r"Correct\.|record=False", page.locator("main").inner_text())
        explorers = sum("course.explore(" in c.source for c in cells if c.cell_type == "code")
        assert page.locator("figcaption").count() >= explorers
    assert page.evaluate(FAULTS) == []
    for link in page.evaluate("[...document.links].map(link => link.getAttribute('href'))"):
        target = urlsplit(link)
        if not target.scheme:
            content = made.files[target.path or f"{name}.html"]
            assert not target.fragment or f'id="{unquote(target.fragment)}"'.encode() in content


def test_no_lesson_links_to_a_page_that_is_missing(made):
    assert [link for link in made.unlinked if link[:2].isdigit()] == []


def test_next_and_previous_follow_the_contents(visit, made):
    order = [f"{name}.html" for name in LESSONS + REFERENCE]
    page = visit("index")
    assert (
        page.locator("main a").evaluate_all("all => all.map(a => a.getAttribute('href'))") == order
    )
    for earlier, later in zip(order, order[1:], strict=False):
        assert f'rel="next" href="{later}"'.encode() in made.files[earlier]
        assert f'rel="prev" href="{earlier}"'.encode() in made.files[later]
    page.locator("[rel=next]").click()
    page.wait_for_url(f"**/{order[0]}")
    page.get_by_role("link", name="Contents").click()
    page.wait_for_url("**/index.html")


def test_answers_stay_folded_until_asked_for(visit):
    page = visit("05-mm1")
    option = page.locator("#mm1-guess .option").nth(2)
    assert "Correct" not in option.inner_text()
    option.locator("summary").click()
    assert "Correct" in option.inner_text()
    function = page.locator("#mm1-formula")
    last_line = course.exercise("mm1-formula").question.preamble(solved=True).splitlines()[-1]
    assert "def " in function.inner_text() and last_line not in function.inner_text()
    function.get_by_text("Worked solution").click()
    assert last_line in function.inner_text()


MATHS = r"""# Sample

$$\begin{aligned} a + b + c &= \left[\sum_{n=0}^\infty \frac{1}{n!}\right] \\[4pt]
d &= W_q \end{aligned}$$

$$\begin{pmatrix} 1 & 2 \\ 3 & 4 \\ 5 & 6 \end{pmatrix} \underbrace{u + v}_{w}$$

$$x + x + x + x + x + x + x + x + x + x + x + x + x + x + x + x + x + x + x + z$$
"""


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    root = tmp_path_factory.mktemp("sample")
    film = course.replay(arrival_times=[0, 1, 2], service_times=[2, 2, 2]).animate()
    shown = new_output("display_data", {"text/html": film._repr_html_()})
    cells = [new_markdown_cell(MATHS), new_code_cell("log.animate()", outputs=[shown])]
    (root / "solutions").mkdir()
    nbformat.write(new_notebook(cells=cells), root / "solutions" / "01-sample.ipynb")
    site_folder.write(site.make(root).files, root / "site")
    return root / "site"


def test_maths_is_set_properly_with_no_font_but_the_sites_own(browser, sample):
    with reader(browser, sample) as visit:
        page = visit("01-sample")
        page.add_style_tag(content='math { font-family: "Course Maths" }')
        assert page.evaluate("document.fonts.load('1em \"Course Maths\"').then(f => f.length)")

        def box(text, nth=0):
            return page.locator("math").get_by_text(text, exact=True).nth(nth).bounding_box()

        def bottom(text):
            return box(text)["y"] + box(text)["height"]

        assert box("=")["x"] == pytest.approx(box("=", 2)["x"], abs=1)
        assert box("d")["x"] > box("b")["x"]  # set against its equals sign
        assert bottom("∞") <= box("∑")["y"] and box("0")["y"] >= bottom("∑")
        assert bottom("1") < box("!")["y"] and bottom("q") > bottom("W") + 4
        assert box("(")["y"] <= box("2")["y"] and bottom("(") >= bottom("6")
        assert box("w")["y"] > bottom("u") and "4pt" not in page.locator("main").text_content()
        assert box("x")["x"] >= 0 and box("z")["x"] > 360 and page.evaluate(FAULTS) == []
        page.locator("div.math").last.evaluate("formula => formula.scrollBy(9999, 0)")
        assert box("z")["x"] < 360


def test_an_animation_plays_and_pauses_with_no_script(browser, sample):
    with reader(browser, sample, java_script_enabled=False) as visit:
        page = visit("01-sample")
        film = page.locator(".output")
        film.scroll_into_view_if_needed()
        box = film.bounding_box()
        below_the_button = {**box, "y": box["y"] + 30, "height": box["height"] - 30}

        def moves():
            first = page.screenshot(clip=below_the_button)
            page.wait_for_timeout(400)
            return page.screenshot(clip=below_the_button) != first

        assert any(moves() for _ in range(10))
        film.click()
        assert any(not moves() and not moves() for _ in range(5))
        film.click()
        assert any(moves() for _ in range(10))


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_it_opens_from_the_disk_in_the_readers_colours(page, sample, scheme):
    page.emulate_media(color_scheme=scheme)
    page.goto((sample / "index.html").as_uri())
    paper, ink = (
        int(re.findall(r"\d+", page.evaluate(f"getComputedStyle(document.body).{part}"))[1])
        for part in ("backgroundColor", "color")
    )
    assert (paper - ink if scheme == "light" else ink - paper) > 180
