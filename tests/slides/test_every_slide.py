"""Every slide of every lesson, on a small projector.

``COURSE_SCREENSHOTS=shots pytest tests/slides -k 05`` walks one lesson and keeps the pictures.
"""

from urllib.parse import urlsplit

import pytest
from slide_walk import Slides, present

from course.publishing import manuscript, material
from course.publishing.deck import deck

ROOT = material.shipped()
LESSONS = [path.stem for path in material.manuscripts(ROOT)]


@pytest.fixture(scope="module")
def projector(browser, tmp_path_factory):
    """One ``course present`` and one browser cache for every lesson, to save starting afresh."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(90_000)
    with present("05", tmp_path_factory.mktemp("home"), ROOT) as server:
        yield context, urlsplit(server.url)
        context.close()


@pytest.fixture
def slides(projector, lesson):
    context, address = projector

    def url(path):
        return address._replace(path=path).geturl()

    notebook = deck(manuscript.read(material.find_manuscript(ROOT, lesson)))
    model = {"type": "notebook", "content": notebook}
    assert context.request.put(url(f"/api/contents/{lesson}.ipynb"), data=model).ok
    page = context.new_page()
    page.goto(url(f"/lab/workspaces/{lesson}/tree/{lesson}.ipynb"))
    yield Slides(page).ready()
    page.close()
    for session in context.request.get(url("/api/sessions")).json():
        context.request.delete(url(f"/api/sessions/{session['id']}"))


@pytest.mark.slow
@pytest.mark.browser
@pytest.mark.parametrize("lesson", LESSONS)
def test_the_slides_are_fit_to_show(lesson, slides):
    assert slides.kind == "title"
    faults = slides.walk()
    slides.save(lesson)
    if slides.votes < 2:
        faults.append(f"a lesson needs two votes or more, and this has {slides.votes}")
    if not slides.drags:
        faults.append("no slide has a slider: mark an explorer's cell with <!-- show -->")
    if faults:
        pytest.fail("\n".join([f"{lesson}:", *faults]), pytrace=False)
