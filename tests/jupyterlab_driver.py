"""Drive a real JupyterLab on loopback from a Playwright page.

with serve([sys.executable, "-m", "course", "start", folder], home=tmp_path) as server:
    notebook = server.open(page)  # or server.open(page, "05-mm1.ipynb")
    notebook.run_all()
    assert notebook.errors() == []
"""

import os
import re
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, urlsplit

import psutil

_CURRENT = "window.jupyterapp.shell.currentWidget"
_OPTIONS = ["--no-browser", "--ip=127.0.0.1", "--port=0", "--LabApp.expose_app_in_browser=True"]


@contextmanager
def serve(command, *, home, cwd=None, env=None, timeout=600):
    """Run a command that starts JupyterLab, with all of Jupyter's own files under ``home``."""
    home = Path(home)
    home.mkdir(parents=True, exist_ok=True)
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    env = {**(env or os.environ), **{name: str(home / name.lower()) for name in folders}}
    log = home / "server.log"
    with log.open("wb") as output:
        process = psutil.Popen(
            [*map(str, command), *_OPTIONS],
            cwd=cwd,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    try:
        deadline = time.monotonic() + timeout
        address = re.compile(r"http://127\.0\.0\.1:[1-9]\d*/\S*token=\w+(?=\s)")
        while not (found := address.search(text := log.read_text("utf-8", "replace"))):
            assert process.poll() is None and time.monotonic() < deadline, text
            time.sleep(0.1)
        for _ in range(600):  # the address is printed a moment before the server listens there
            with suppress(ConnectionRefusedError):
                socket.create_connection(("127.0.0.1", urlsplit(found[0]).port)).close()
                break
            time.sleep(0.1)
        yield Server(found[0], log)
    finally:
        _stop(process)


def _stop(process):
    family = [process]
    with suppress(psutil.NoSuchProcess):
        family += process.children(recursive=True)
        process.terminate()
    psutil.wait_procs([process], timeout=20)
    for member in family:
        with suppress(psutil.NoSuchProcess):
            member.kill()


@dataclass
class Server:
    url: str  # as printed, with its token
    log: Path  # all that the command has printed

    def open(self, page, name=None):
        """Follow the printed address, or open the named notebook alone. Waits for the kernel."""
        parts = urlsplit(self.url)
        named = parts._replace(path=f"/lab/tree/{quote(name or '')}", query=f"{parts.query}&reset")
        page.goto(named.geturl() if name else self.url)
        return Notebook(page).ready()


class Notebook:
    """The notebook in front. A cell is found by a piece of its source."""

    def __init__(self, page):
        self.page = page

    def ready(self):
        self.page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"
        )
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")
        return self

    def command(self, name, **arguments):
        """Run a JupyterLab command, as its menu item would, and wait for it."""
        self.page.evaluate(
            "async ([name, args]) => { await window.jupyterapp.commands.execute(name, args) }",
            [name, arguments],
        )

    @property
    def name(self):
        return self.page.evaluate(f"{_CURRENT}.context.path")

    def cells(self):
        """Every cell as it would be saved, whether or not it is scrolled into view."""
        return self.page.evaluate(f"{_CURRENT}.model.toJSON().cells")

    def run_all(self):
        self.command("notebook:run-all-cells")

    def save(self):
        self.page.evaluate(f"async () => {{ await {_CURRENT}.context.save() }}")

    def errors(self):
        """Exceptions, and anything written to standard error."""
        outputs = [output for cell in self.cells() for output in cell.get("outputs", [])]
        return [o for o in outputs if o["output_type"] == "error" or o.get("name") == "stderr"]

    def cell(self, text):
        """Select the first code cell that contains ``text``, scroll to it and return a locator."""
        sources = ["".join(c["source"]) * (c["cell_type"] == "code") for c in self.cells()]
        matches = [index for index, source in enumerate(sources) if text in source]
        assert matches, f"no code cell contains {text!r}"
        self.page.evaluate(
            f"""async index => {{
                const notebook = {_CURRENT}.content;
                notebook.deselectAll();
                notebook.activeCellIndex = index;
                await notebook.scrollToItem(index, "center");
            }}""",
            matches[0],
        )
        return self.page.locator(
            f".jp-NotebookPanel:visible .jp-Cell[data-windowed-list-index='{matches[0]}']"
        )

    def run(self, text, source=None):
        """Run the cell that contains ``text``, first typing ``source`` over it, if given.

        Returns a locator for its outputs.
        """
        cell = self.cell(text)
        if source is not None:
            cell.locator(".cm-content").click()
            self.page.keyboard.press("ControlOrMeta+a")
            self.page.keyboard.insert_text(source)
        self.command("notebook:run-cell")
        return cell.locator(".jp-OutputArea").first
