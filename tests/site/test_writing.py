"""What ``course site`` writes, and what it leaves alone."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from course.cli import main
from course.publishing import site


def solve(root, name, *cells):
    (root / "solutions").mkdir(exist_ok=True)
    cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    nbformat.write(new_notebook(cells=cells), root / "solutions" / f"{name}.ipynb")


@pytest.fixture
def root(tmp_path, monkeypatch):
    (tmp_path / "manuscript").mkdir()
    solve(tmp_path, "01-one", "# 01 · One: why wait?")
    solve(tmp_path, "02-two", "# 02 · Two & more")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_second_run_removes_its_own_old_pages_and_nothing_else(root):
    assert main(["site"]) == 0
    (root / "site" / "CNAME").write_text("mine", encoding="utf-8")
    before = contents(root / "site")
    assert main(["site"]) == 0 and contents(root / "site") == before
    (root / "solutions" / "02-two.ipynb").unlink()
    assert main(["site"]) == 0
    assert {path.name for path in before.keys() - contents(root / "site")} == {"02-two.html"}
    assert (root / "site" / ".nojekyll").exists()


def test_an_old_page_that_was_edited_is_kept(root):
    main(["site"])
    (root / "site" / "02-two.html").write_text("mine", encoding="utf-8")
    (root / "solutions" / "02-two.ipynb").unlink()
    assert main(["site"]) == 0
    assert (root / "site" / "02-two.html").read_text(encoding="utf-8") == "mine"


@pytest.mark.parametrize("written_before", [False, True])
def test_somebody_elses_file_is_not_replaced(root, capsys, written_before):
    folder = root / "www"
    folder.mkdir()
    if written_before:
        main(["site", "--out", "www"])
    (folder / "style.css").write_text("mine", encoding="utf-8")
    before = contents(folder)
    assert main(["site", "--out", "www"]) == 1
    assert contents(folder) == before and "style.css" in capsys.readouterr().err


def test_mistakes_get_one_clear_line(root, capsys):
    def complaint(*words):
        assert main(["site", *words]) == 1
        (line,) = capsys.readouterr().err.splitlines()
        return line

    assert "is a file" in complaint("--out", "solutions/01-one.ipynb")
    for damage in ("{", "[]", ""):
        (root / "solutions" / "01-one.ipynb").write_text(damage, encoding="utf-8")
        assert "01-one.ipynb is not a notebook" in complaint()
    gone = {"course": {"exercise": "no-longer-set", "role": "statement"}}
    solve(root, "01-one", new_markdown_cell("### Exercise", metadata=gone))
    assert "01-one.ipynb is out of date" in complaint()
    (root / "solutions").rename(root / "elsewhere")
    assert "course build" in complaint()


def test_links_lead_to_pages_and_those_that_cannot_are_reported(root):
    (root / "docs").mkdir()
    sheet = "# Sheet\n\n## Little's law\n\n[One](../lessons/01-one.ipynb)"
    (root / "docs" / "formula-sheet.md").write_text(sheet, encoding="utf-8")
    links = "[a](../docs/formula-sheet.md#Little's-law) [b](02-two.ipynb) [c](../docs/other.md)"
    solve(root, "01-one", "# 01 · One: why wait?", links)
    made = site.make(root)
    one, sheet, index = (
        made.files[f"{name}.html"].decode() for name in ("01-one", "formula-sheet", "index")
    )
    assert '<a href="formula-sheet.html#littles-law">a</a> <a href="02-two.html">b</a> c' in one
    assert 'id="littles-law"' in sheet and '<a href="01-one.html">One</a>' in sheet
    assert made.unlinked == ["01-one.ipynb links to ../docs/other.md"]
    assert "Why wait?" in index and "Two &amp; more" in index and "formula-sheet.html" in index


def test_code_is_highlighted_and_what_it_prints_is_escaped(root):
    printed = new_output("stream", name="stdout", text="<b> & $x$\n")
    solve(root, "01-one", "```python\nif a < b: pass\n```", new_code_cell("1", outputs=[printed]))
    page = site.make(root).files["01-one.html"].decode()
    assert '<span class="k">if</span>' in page and '<span class="o">&lt;</span>' in page
    assert "&lt;b&gt; &amp; $x$" in page
