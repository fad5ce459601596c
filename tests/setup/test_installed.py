"""The course as a newcomer gets it: from a fresh clone, a wheel or a git address.

These tests install packages, so they need the package index. They share one clone, and so run on
one worker, in order.
"""

import csv
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import nbformat
import pytest
from jupyterlab_driver import Notebook, serve
from playwright.sync_api import expect
from slide_walk import SHOWN, Slides

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("installed")]

ROOT = Path(__file__).parents[2]
BARE_PYTHON = sys._base_executable  # with nothing of the course installed
BIN = "Scripts" if os.name == "nt" else "bin"
PATIENT = {"timeout": 90_000}


def environment():
    ours = ("COURSE_VENV", "PYTHONPATH", "VIRTUAL_ENV")
    return {k: v for k, v in os.environ.items() if k not in ours} | {"PYTHONIOENCODING": "utf-8"}


def call(*command, cwd):
    """Run a command that must succeed, and return all that it printed."""
    done = subprocess.run(
        command, cwd=cwd, env=environment(), capture_output=True, encoding="utf-8", timeout=900
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """The tracked files, as they stand, in a folder with an awkward name."""
    folder = tmp_path_factory.mktemp("clone") / "théorie des files"
    if not (ROOT / ".git").exists() or not shutil.which("git"):
        pytest.skip("this is not a git checkout, so there is no list of tracked files")
    for name in call("git", "ls-files", "-z", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    yield folder
    shutil.rmtree(folder, ignore_errors=True)


@pytest.fixture
def installed(clone):
    """The clone's own Python, once run.py has set it up."""
    call(BARE_PYTHON, "run.py", "--copy-only", cwd=clone)
    return clone / ".venv" / BIN / "python"


@pytest.mark.browser
def test_from_a_fresh_clone_to_a_checked_answer(clone, page, tmp_path):
    with serve([BARE_PYTHON, "run.py"], cwd=clone, home=tmp_path, env=environment()) as server:
        assert server.open(page).name == min(path.name for path in (clone / "lessons").glob("0*"))
        assert "[3/3] Installing" in server.log.read_text("utf-8")

        lesson = server.open(page, "05-mm1.ipynb")
        lesson.run_all()
        assert lesson.errors() == []
        assert all(c["execution_count"] for c in lesson.cells() if c["cell_type"] == "code")

        explorer = lesson.cell("course.explore(")
        picture = explorer.locator("img.widget-image").first
        before = picture.get_attribute("src"), picture.screenshot()
        handle = explorer.locator(".noUi-handle").first
        handle.hover()
        box = handle.bounding_box()
        page.mouse.down()
        page.mouse.move(box["x"] - 60, box["y"], steps=4)
        page.mouse.up()
        expect(picture).not_to_have_attribute("src", before[0], **PATIENT)
        assert picture.screenshot() != before[1]

        opening = 'mm1_gateway = course.exercise("mm1-gateway")'
        answer = opening + "\nmm1_gateway.check(utilization=0.25, L=0.333, W={})"
        feedback = lesson.run(opening, answer.format(0.667))
        expect(feedback).to_contain_text("waiting", **PATIENT)
        expect(feedback).not_to_contain_text("2.67")
        expect(lesson.run(opening, answer.format(2.67))).to_contain_text("Correct", **PATIENT)
        progress = lesson.run(opening, answer.format(2.67) + "\ncourse.progress()")
        expect(progress.locator("tr", has_text="05")).to_contain_text("1 of", **PATIENT)
        lesson.save()
    saved, original = (clone / name / "05-mm1.ipynb" for name in ("my-course", "lessons"))
    assert "W=2.67" in "".join(cell.source for cell in nbformat.read(saved, 4).cells)
    assert "W=2.67" not in original.read_text("utf-8")


def test_the_second_start_installs_nothing_and_a_learner_has_no_test_tools(clone, installed):
    assert call(BARE_PYTHON, "run.py", "--copy-only", cwd=clone).startswith("Your copy")
    probe = "import importlib.util as u; print(u.find_spec('pytest'), u.find_spec('playwright'))"
    assert call(installed, "-c", probe, cwd=clone).split() == ["None", "None"]


def test_a_damaged_environment_repairs_itself(clone, installed):
    where = "import ipywidgets; print(ipywidgets.__path__[0])"
    package = Path(call(installed, "-c", where, cwd=clone).strip())
    shutil.rmtree(package)
    assert "repairing" in call(BARE_PYTHON, "run.py", "--copy-only", cwd=clone)
    assert package.is_dir()


class Installation:
    """The package in a clean environment of its own, with a folder to work in."""

    def __init__(self, folder, source, clone):
        self.folder, self.bin = folder, folder / "environnement" / BIN
        venv.create(self.bin.parent, symlinks=os.name != "nt")
        python = clone / ".venv" / BIN / "python"
        target = ["--python", shutil.which("python", path=self.bin)]
        wanted = ["install", "-c", "requirements.txt", source]
        try:
            call(python, "-m", "uv", "pip", *wanted, *target, cwd=clone)
        except AssertionError:  # as in run.py: only pip may know the way to the index
            call(python, "-m", "pip", *target, *wanted, cwd=clone)
        self.run("course", "start", "mes leçons", "--copy-only")

    def run(self, program, *words):
        return call(self.bin / program, *words, cwd=self.folder)

    def package_files(self):
        package = Path(self.run("python", "-c", "import course; print(*course.__path__)").strip())
        files = [p for p in package.rglob("*") if p.is_file() and p.suffix != ".pyc"]
        return {p.relative_to(package): p.read_bytes() for p in files}


@pytest.fixture(scope="module")
def wheel(clone, tmp_path_factory):
    call(BARE_PYTHON, "run.py", "--copy-only", cwd=clone)
    python = clone / ".venv" / BIN / "python"
    call(python, "-m", "pip", "wheel", "--no-deps", "-w", "dist", ".", cwd=clone)
    (built,) = (clone / "dist").glob("*.whl")
    folder = tmp_path_factory.mktemp("wheel") / "cours d'été à Zürich"
    yield Installation(folder, f"dist/{built.name}", clone)
    shutil.rmtree(folder, ignore_errors=True)


def test_the_wheel_carries_all_of_the_material(wheel, clone):
    where = "from course.publishing.material import shipped; print(shipped())"
    shipped = Path(wheel.run("python", "-c", where).strip())
    assert shipped.is_relative_to(wheel.folder.resolve())

    def files(folder):
        return {p.relative_to(folder) for p in folder.rglob("[!.]*") if p.is_file()}

    for name in ("manuscript", "lessons", "solutions"):
        assert files(shipped / name) == files(clone / name)
    pages = {Path("formula-sheet.md"), Path("choosing-a-model.md")}
    assert files(wheel.folder / "mes leçons") == files(clone / "lessons") | pages


def test_a_lesson_runs_from_the_wheel(wheel):
    # Without the wheel's folder on the PATH, `jupyter execute` could be another installation's.
    execute = "from nbclient.cli import main; main()"
    wheel.run("python", "-c", execute, "--inplace", "mes leçons/05-mm1.ipynb")
    cells = nbformat.read(wheel.folder / "mes leçons/05-mm1.ipynb", 4).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) >= 3


@pytest.mark.browser
def test_slides_open_from_the_wheel(wheel, page, tmp_path):
    command = [wheel.bin / "course", "present", "05"]
    with serve(command, cwd=wheel.folder, home=tmp_path, env=environment()) as server:
        page.goto(server.url)
        Slides(page).ready()
        expect(page.locator(SHOWN).first).to_contain_text("how busy is too busy?")
        assert Notebook(page).errors() == []


def test_homework_is_set_and_graded_from_the_wheel(wheel):
    wheel.run("course", "assign", "hw1", "mm1-gateway", "mm1-formula", "--solved", "zoe1")
    (wheel.folder / "à noter").mkdir()
    (wheel.folder / "hw1-solved.ipynb").rename(wheel.folder / "à noter" / "zoe1.ipynb")
    wheel.run("course", "grade", "hw1.key.json", "à noter")
    grades = (wheel.folder / "graded" / "grades.csv").read_text("utf-8-sig")
    (row,) = csv.DictReader(grades.splitlines())
    assert (row["status"], float(row["score"]), float(row["max_score"])) == ("graded", 4, 4)


def test_a_git_address_installs_the_same_files_as_the_wheel(wheel, clone, tmp_path):
    repository = tmp_path / "repository"
    call("git", "init", "-q", repository, cwd=tmp_path)
    git = ["git", f"--git-dir={repository / '.git'}", "-c", "commit.gpgsign=false"]
    call(*git, "add", "-A", cwd=clone)
    call(*git, "-c", "user.name=test", "-c", "user.email=", "commit", "-qm", "All", cwd=clone)
    installed = Installation(tmp_path / "depuis git é", f"git+{repository.as_uri()}", clone)
    assert installed.package_files() == wheel.package_files()
    shutil.rmtree(installed.folder, ignore_errors=True)
