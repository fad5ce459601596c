"""Every slide of every lesson, on a small projector.

``COURSE_SCREENSHOTS=shots pytest tests/slides -k 05`` walks one lesson and keeps the pictures.
"""

import pytest
from slide_walk import presenting

from course.publishing import material

LESSONS = [path.stem for path in material.manuscripts(material.shipped())]


@pytest.mark.slow
@pytest.mark.browser
@pytest.mark.parametrize("lesson", LESSONS)
def test_the_slides_are_fit_to_show(lesson, page, tmp_path):
    with presenting(page, lesson, tmp_path, cwd=material.shipped()) as slides:
        assert slides.kind == "title"
        faults = slides.walk()
    slides.save(lesson)
    if slides.votes < 2:
        faults.append(f"a lesson needs two votes or more, and this has {slides.votes}")
    if not slides.drags:
        faults.append("no slide has a slider: mark an explorer's cell with <!-- show -->")
    if faults:
        pytest.fail("\n".join([f"{lesson}:", *faults]), pytrace=False)
