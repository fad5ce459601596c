"""Presents a lesson from a temporary folder, so that nothing of the lecturer's own is changed."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

from course.files import write
from course.publishing import lab
from course.publishing.deck import deck
from course.publishing.manuscript import Lesson

_ASSETS = Path(__file__).with_name("assets")
_SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {"autosave": False},
    "@jupyterlab/notebook-extension:tracker": {
        "windowingMode": "none",  # every slide is drawn before it is needed
        "scrollPastEnd": False,
        "codeCellConfig": {"lineWrap": True},
    },
}
# A deck has no use for these parts of JupyterLab, and opens sooner without them.
_UNUSED = {
    "disabledExtensions": {"@jupyterlab/debugger-extension": True, "jupyterlab-jupytext": True}
}


def present(lesson: Lesson, options: Sequence[str] = ()) -> int:
    """Open the lesson's slides, until the lecturer stops them. ``options`` are JupyterLab's."""
    with TemporaryDirectory(prefix="course-slides-", ignore_cleanup_errors=True) as temporary:
        home = Path(temporary)
        name = f"{lesson.name}.ipynb"
        _write(home / "deck" / name, nbformat.writes(deck(lesson)))
        _add_extension(home / "jupyter" / "labextensions" / "course-slides")
        _write(home / "jupyter" / "labconfig" / "page_config.json", json.dumps(_UNUSED))
        for variable in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
            searched = [str(home / "jupyter"), os.getenv(variable)]
            os.environ[variable] = os.pathsep.join(filter(None, searched))
        os.environ.update(
            COURSE_PROGRESS=str(home / "progress.json"),
            JUPYTERLAB_SETTINGS_DIR=str(home / "settings"),
            JUPYTERLAB_WORKSPACES_DIR=str(home / "workspaces"),
        )
        return lab.launch(home / "deck", name, options, settings=_SETTINGS)


def _add_extension(folder: Path) -> None:
    """Our script and style sheet, as a JupyterLab extension that lasts for this run."""
    script, style = ((_ASSETS / f"slides.{kind}").read_text("utf-8") for kind in ("js", "css"))
    _write(folder / "static" / "slides.js", f"(STYLE => {{\n{script}}})({json.dumps(style)});\n")
    entry = {"load": "static/slides.js", "extension": "./extension"}
    package = {"name": folder.name, "version": "1.0.0", "jupyterlab": {"_build": entry}}
    _write(folder / "package.json", json.dumps(package))


def _write(path: Path, text: str) -> None:
    write(path, text.encode())
