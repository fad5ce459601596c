// Makes a deck ready to go: starts jupyterlab-deck, runs every cell, fits each slide to the screen
// and turns whole slides at a key. slides.py supplies STYLE, which is slides.css.

const WIDTH = 1280, HEIGHT = 720; // a slide is laid out at this size, then scaled to the window
const LARGE_TYPE = ["36px", "32px", "30px", "28px"], SMALL_TYPE = ["26px", "24px", "22px"];
const PICTURES = [1.6, 1.5, 1.4, 1.3, 1.2, 1.1, 1, 0.9, 0.8], GOOD_PICTURE = 1.1;
const FORMULAS = [1.4, 1.2, 1];
const STEPS = { ArrowRight: 1, PageDown: 1, " ": 1, ArrowLeft: -1, PageUp: -1 };
const HELP = "→ on  ·  ← back  ·  F full screen  ·  Shift+Enter runs code";

const role = cell => cell.model.getMetadata("course")?.role;
const presenting = () => document.body.dataset.jpDeckMode === "presenting";
const pause = () => new Promise(resolve => setTimeout(resolve, 50));

class Show {
  constructor(app, panel, actions) {
    Object.assign(this, { app, panel, actions, notebook: panel.content, typed: "", status: "" });
    this.stage = this.notebook.node;
    this.page = this.stage.querySelector(".jp-WindowedPanel-viewport");
    for (const cell of this.cells) {
      const lines = cell.model.sharedModel.source.split("\n");
      cell.node.style.setProperty("--columns", Math.max(1, ...lines.map(line => line.length)));
      cell.node.dataset.role = role(cell);
    }
    this.stage.classList.add("course-stage");
    for (let node = this.stage; (node = node.parentElement); ) node.classList.add("course-wings");
    this.stage.insertAdjacentHTML(
      "beforeend",
      `<footer><span role="status"></span><button aria-label="Back">‹</button>
       <output></output><button aria-label="On">›</button></footer>`,
    );
    [this.note, this.back, this.counter, this.on] = this.stage.lastElementChild.children;
    this.back.onclick = () => this.go(this.place - 1);
    this.on.onclick = () => this.go(this.place + 1);
  }

  get cells() {
    return this.notebook.widgets;
  }

  // The cells that start a slide, or reveal a vote's answer.
  get stops() {
    return this.cells.filter(cell => cell.model.getMetadata("slideshow")?.slide_type === "slide");
  }

  get numbered() {
    return this.stops.filter(cell => role(cell) !== "reveal");
  }

  get place() {
    return this.stops.findLastIndex(c => this.cells.indexOf(c) <= this.notebook.activeCellIndex);
  }

  async start() {
    const earlier = sessionStorage.getItem(this.panel.context.path); // set if this is a reload
    addEventListener("keydown", event => this.press(event), true);
    addEventListener("pointerdown", () => (this.tabbed = false), true);
    addEventListener("resize", () => this.update());
    for (const name of ["dblclick", "contextmenu"]) { // these would start editing the slides
      const guard = event => presenting() && !this.typing(event) && event.stopPropagation();
      addEventListener(name, guard, true);
    }
    const model = this.panel.model;
    const clean = () => (model.dirty = false); // there is nothing to save, so never ask
    model.stateChanged.connect(() => queueMicrotask(clean));
    clean();
    this.notebook.activeCellChanged.connect(() => this.update());
    const refit = () => this.page.offsetHeight !== this.fitted && this.fitSoon();
    new ResizeObserver(refit).observe(this.page);
    addEventListener("pointerup", refit, true);
    document.fonts.addEventListener("loadingdone", () => this.fitSoon());
    await this.app.commands.execute("deck:start");
    this.go(Number(earlier));
    await this.run(earlier !== null);
  }

  async run(afresh) {
    const session = this.panel.sessionContext;
    this.report("running", "Running the lesson’s code…");
    await session.ready;
    // A new kernel, not a restart, after which JupyterLab may wait for ever for a lost reply.
    if (afresh) await session.changeKernel({ name: session.session.kernel.name });
    await session.session.kernel.info;
    const code = this.cells.filter(cell => cell.model.type === "code");
    if (code.length) await this.actions.runCells(this.notebook, code, session);
    const failures = code
      .filter(cell => !cell.model.getMetadata("course").may_fail)
      .flatMap(cell => cell.model.outputs.toJSON().filter(output => output.ename));
    const first = failures[0];
    this.report("ready", first ? `A cell failed with ${first.ename}: ${first.evalue}` : "");
  }

  report(state, status) {
    this.status = status;
    this.update();
    this.stage.dataset.state = state;
  }

  go(place) {
    const stop = this.stops[Math.max(0, Math.min(place, this.stops.length - 1))];
    this.notebook.mode = "command";
    this.notebook.deselectAll();
    this.notebook.activeCellIndex = this.cells.indexOf(stop);
    document.activeElement.blur();
    this.update();
  }

  update() {
    const { place, stops, numbered } = this;
    const number = stops.slice(0, place + 1).filter(cell => numbered.includes(cell)).length;
    const kind = (this.stage.dataset.slide = role(stops[place]));
    const help = { title: HELP, vote: "Vote first. → shows the answer." }[kind];
    this.note.textContent = this.status || help || "";
    this.counter.textContent = `${number} / ${numbered.length}`;
    this.back.disabled = place === 0;
    this.on.disabled = place === stops.length - 1;
    document.body.style.setProperty("--scale", Math.min(innerWidth / WIDTH, innerHeight / HEIGHT));
    sessionStorage.setItem(this.panel.context.path, place);
    this.fitSoon();
  }

  fitSoon() {
    cancelAnimationFrame(this.fitting);
    this.fitting = requestAnimationFrame(() => this.fit());
  }

  // The largest type that leaves the pictures a good size; then the largest pictures and formulas.
  fit() {
    if (!presenting() || this.stage.querySelector(".noUi-active")) return; // not during a drag
    const set = (name, value) => this.page.style.setProperty(`--${name}`, value);
    const shown = selector => [...this.page.querySelectorAll(`.jp-deck-mod-visible ${selector}`)];
    const room = this.page.closest(".jp-WindowedPanel-outer");
    const spare = () => room.clientHeight - this.page.offsetHeight;
    const wide = shown(":is(.jp-RenderedHTMLCommon, mjx-container[display])");
    const fits = () => spare() >= 0 && wide.every(node => node.scrollWidth <= node.clientWidth + 1);
    const largest = (name, sizes) => sizes.some(size => (set(name, size), fits()));
    set("spare", "0px");
    set("formula", 1);
    set("picture", GOOD_PICTURE);
    if (!largest("type", LARGE_TYPE)) {
      set("picture", PICTURES.at(-1));
      largest("type", SMALL_TYPE);
    }
    if (shown("img").length) largest("picture", PICTURES);
    if (shown("mjx-container[display]").length) largest("formula", FORMULAS);
    // Sliders stay where they are, whatever appears below them.
    if (!shown(".jupyter-widgets").length) set("spare", `${Math.max(0, spare() / 3) | 0}px`);
    this.fitted = this.page.offsetHeight;
  }

  typing({ target }) {
    return target.isContentEditable || target.matches("textarea, input:not([type=checkbox])");
  }

  press(event) {
    const { key, target } = event;
    if (!presenting() || target.closest(".jp-Dialog")) return;
    const cell = this.notebook.activeCell;
    this.tabbed ||= key === "Tab";
    if (key === "Enter" && (event.shiftKey || event.ctrlKey || event.metaKey)) {
      const shown = this.cells.filter(c => c.hasClass("jp-deck-mod-visible") && role(c) === "code");
      const chosen = shown.includes(cell) ? [cell] : shown;
      this.go(this.place);
      if (chosen.length) void this.actions.runCells(this.notebook, chosen, this.panel.sessionContext);
    } else if (event.ctrlKey || event.metaKey || event.altKey || /^F\d/.test(key)) {
      return;
    } else if (this.typing(event) && !key.startsWith("Page")) {
      return;
    } else if (key === " " && this.tabbed && target.matches("button, summary, input")) {
      return; // reached with Tab: Space works it
    } else if (key in STEPS) {
      this.go(this.place + (key === " " && event.shiftKey ? -1 : STEPS[key]));
    } else if (key === "Home" || key === "End") {
      this.go(key === "Home" ? 0 : Infinity);
    } else if (key === "Enter" && this.typed) {
      this.go(this.stops.indexOf(this.numbered[this.typed - 1] ?? this.stops[this.place]));
    } else if (key.toLowerCase() === "f") {
      if (document.fullscreenElement) void document.exitFullscreen();
      else void document.documentElement.requestFullscreen();
    } else if (key === "Tab" || (target.closest(".jp-OutputArea, footer") && key.length > 1)) {
      return; // the up and down arrows nudge a slider
    } else if (key === "ArrowDown" || key === "ArrowUp") {
      this.go(this.place + (key === "ArrowDown" ? 1 : -1));
    }
    // Any other key stops here too: to JupyterLab, X means "cut this cell".
    this.typed = /^\d$/.test(key) ? this.typed + key : "";
    event.preventDefault();
    event.stopImmediatePropagation();
  }
}

let shared; // JupyterLab's own modules

async function begin(app) {
  document.head.append(Object.assign(document.createElement("style"), { textContent: STYLE }));
  const { NotebookActions } = (await Object.values(shared["@jupyterlab/notebook"])[0].get())();
  await app.restored;
  while (!app.shell.currentWidget?.content?.widgets?.some(role)) await pause();
  const panel = app.shell.currentWidget;
  await panel.context.ready;
  await new Show(app, panel, NotebookActions).start();
}

// What JupyterLab expects of a prebuilt extension, written out so that nothing needs building.
const plugin = { id: "course-slides:show", autoStart: true, activate: app => void begin(app) };
(window._JUPYTERLAB ??= {})["course-slides"] = {
  init: scope => void (shared = scope),
  get: async () => () => ({ __esModule: true, default: plugin }),
};
