"""Open a lesson's slides in a browser, as a lecturer would, and say what is wrong with them."""

import os
import sys
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

from jupyterlab_driver import Notebook, serve
from PIL import Image
from playwright.sync_api import TimeoutError as BrowserTimeout

SHOWN = ".course-stage .jp-Cell.jp-deck-mod-visible"

# Wait for the slide's pictures and fonts, and for it to be fitted to them.
_SETTLE = """async shown => {
    await Promise.allSettled([...document.querySelectorAll(`${shown} img`)].map(i => i.decode()));
    await document.fonts.ready;
    for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
}"""

_STATE = """shown => {
    const find = selector => document.querySelector(selector);
    return {
        kind: find(".course-stage").dataset.slide,
        number: parseInt(find(".course-stage > footer output").textContent),
        title: find(`${shown} :is(h1, h2)`).innerText,
        sliders: !!find(`${shown} .noUi-target`),
        last: find(".course-stage > footer [aria-label=On]").disabled,
    };
}"""

_FAULTS = r"""shown => {
    const cells = [...document.querySelectorAll(shown)], faults = new Set();
    const all = selector => cells.flatMap(cell => [...cell.querySelectorAll(selector)]);
    const brief = node => node.textContent.trim().replace(/\s+/g, " ").slice(0, 70);
    const seen = node => node.checkVisibility({opacityProperty: true, visibilityProperty: true});

    for (const node of all("[data-mime-type$='.stderr'], [data-mime-type$='.error']"))
        faults.add(`error output: ${brief(node)}`);
    for (const node of all("mjx-merror, mjx-mtext[style*='red']"))
        faults.add(`raw LaTeX: ${brief(node.closest("mjx-container"))}`);
    for (const node of all(".jp-OutputArea-output"))
        if (/Error displaying widget|Loading widget|model not found/.test(node.textContent))
            faults.add(`dead widget: ${brief(node)}`);
    for (const node of all(".jupyter-widgets-disconnected")) faults.add("dead widget: no kernel");
    for (const node of all("img"))
        if (node.complete && !node.naturalWidth) faults.add(`broken picture: ${node.alt}`);
    const filled = cell => cell.innerText.trim() || cell.querySelector("img, mjx-container");
    if (cells[0].dataset.role != "title" && !cells.slice(1).some(filled)) faults.add("empty slide");
    for (const cell of cells)
        if (cell.dataset.role == "output" && !filled(cell))
            faults.add("empty output: a cell marked 'show' shows nothing");

    // Every piece of text and every picture must lie within all that could clip it.
    const pieces = all("img, mjx-math, .noUi-handle").filter(seen)
        .filter(node => !node.matches("img:has(+ details)"))
        .map(node => [node, node.getBoundingClientRect()]);
    for (const cell of cells) {
        const texts = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT);
        for (let text; (text = texts.nextNode()); ) {
            const node = text.parentElement, range = new Range();
            if (!text.data.trim() || !seen(node)) continue;
            if (node.closest("mjx-container, img + details, .cm-announced")) continue;
            if (!node.closest("code, .cm-editor") && /\\[a-zA-Z]{2,}|\$\$|\$[^\s\d$][^$]*\$|[_^]\{/
                .test(text.data)) faults.add(`raw LaTeX: ${brief(text)}`);
            range.selectNode(text);
            pieces.push([node, range.getBoundingClientRect()]);
        }
    }
    const room = document.querySelector(".course-stage .jp-WindowedPanel-outer");
    let worst = [4];
    for (const [node, box] of pieces.filter(([, box]) => box.width)) {
        for (let parent = node; room.contains(parent); parent = parent.parentElement) {
            const style = getComputedStyle(parent);
            if (style.overflow == "visible" || style.display == "inline") continue;
            const edge = parent.getBoundingClientRect();
            const over = Math.max(box.bottom - edge.bottom, box.right - edge.right,
                edge.left - box.left, edge.top - box.top - box.height / 5);
            if (over > worst[0]) worst = [over, brief(node) || node.alt || node.localName];
        }
    }
    if (worst[1]) faults.add(`cut off by ${Math.round(worst[0])} px: ${worst[1]}`);
    const frame = room.getBoundingClientRect();
    if (frame.top < 0 || frame.left < 0 || frame.bottom > innerHeight || frame.right > innerWidth)
        faults.add("cut off: the slide is larger than the window");
    return [...faults];
}"""


def present(lesson, home, cwd):
    """``course present``, running for as long as the ``with`` block."""
    return serve([sys.executable, "-m", "course", "present", lesson], home=home, cwd=cwd)


@contextmanager
def presenting(page, lesson, home, cwd=None):
    """Run ``course present`` and follow the address that it prints."""
    with present(lesson, home, cwd) as server:
        page.goto(server.url)
        yield Slides(page).ready()
        page.goto("about:blank")


class Slides:
    def __init__(self, page):
        self.page = page
        self.pictures = []  # a screenshot of each slide walked, if they are wanted
        self.votes = self.drags = 0

    def ready(self):
        self.page.wait_for_function(
            """document.querySelector(".course-stage[data-state=ready]")
                && !document.querySelector("#jupyterlab-splash")""",
            polling=200,
            timeout=300_000,
        )
        self.page.evaluate(_SETTLE, SHOWN)
        return self

    def find(self, selector):
        return self.page.locator(SHOWN).locator(selector)

    @property
    def kind(self):
        return self.page.evaluate(_STATE, SHOWN)["kind"]

    @property
    def name(self):
        now = self.page.evaluate(_STATE, SHOWN)
        return f"slide {now['number']}{' (revealed)' * (now['kind'] == 'reveal')}, {now['title']!r}"

    @property
    def text(self):
        return "\n".join(self.page.locator(SHOWN).all_inner_texts())

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.page.evaluate(_SETTLE, SHOWN)

    def faults(self):
        """What is wrong with the slide in view."""
        return self.page.evaluate(_FAULTS, SHOWN)

    def drag(self, patience=30):
        """Whether dragging one of this slide's sliders changes what it shows."""
        state = """shown => [...document.querySelectorAll(`${shown} .jp-OutputArea img`)]
            .map(image => image.src).join()"""
        before = self.page.evaluate(state, SHOWN)
        for slider in self.find(".noUi-target").all():
            track = slider.bounding_box()
            handle = slider.locator(".noUi-handle").first.bounding_box()
            x, y = handle["x"] + handle["width"] / 2, handle["y"] + handle["height"] / 2
            towards = 1 if x < track["x"] + track["width"] / 2 else -1
            self.page.mouse.move(x, y)
            self.page.mouse.down()
            self.page.mouse.move(x + towards * 0.45 * track["width"], y, steps=2)
            self.page.mouse.up()
            try:
                self.page.wait_for_function(
                    f"([shown, before]) => ({state})(shown) != before",
                    arg=[SHOWN, before],
                    timeout=1000 * patience,
                )
            except BrowserTimeout:
                continue
            self.page.evaluate(_SETTLE, SHOWN)
            return True
        return False

    def walk(self, patience=30):
        """Press the right arrow to the end. Returns the faults, each with its slide's name."""
        found = self._unseen_errors()
        while True:
            name, faults, now = self.name, self.faults(), self.page.evaluate(_STATE, SHOWN)
            self.votes += now["kind"] == "reveal"
            if os.environ.get("COURSE_SCREENSHOTS"):
                self.pictures.append(self.page.screenshot())
            if now["sliders"]:
                self.drags += 1
                if not self.drag(patience):
                    faults.append("dead widget: no drag changes the picture")
                faults += [f"after a drag, {f}" for f in self.faults() if f not in faults]
            found += [f"{name}: {fault}" for fault in faults]
            if now["last"]:
                return found
            self.press("ArrowRight")
            assert self.name != name, f"the right arrow does not leave {name}"

    def _unseen_errors(self):
        found, title = [], ""
        for cell in Notebook(self.page).cells():
            marks = cell["metadata"]["course"]
            if marks["role"] in ("title", "heading", "vote"):
                title = cell["source"].lstrip("# ")
            if marks["role"] == "hidden" and not marks["may_fail"]:
                errors = [output for output in cell["outputs"] if "ename" in output]
                found += [f"after {title!r}: hidden error output: {e['evalue']}" for e in errors]
        return found

    def save(self, name):
        """Write NAME-01.png and so on, and NAME-sheet.png, to the COURSE_SCREENSHOTS folder."""
        if not self.pictures:
            return
        folder = Path(os.environ["COURSE_SCREENSHOTS"])
        folder.mkdir(parents=True, exist_ok=True)
        for old in folder.glob(f"{name}-[0-9][0-9].png"):
            old.unlink()
        width, height = 640, 360
        rows = -(-len(self.pictures) // 3)
        sheet = Image.new("RGB", (3 * (width + 8), rows * (height + 8)), "grey")
        for place, png in enumerate(self.pictures):
            (folder / f"{name}-{place + 1:02}.png").write_bytes(png)
            small = Image.open(BytesIO(png)).resize((width, height), Image.Resampling.LANCZOS)
            sheet.paste(small, (4 + place % 3 * (width + 8), 4 + place // 3 * (height + 8)))
        sheet.save(folder / f"{name}-sheet.png")
