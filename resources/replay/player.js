// The panes, the transport and the keys. Every change asks for `render`, which shows the whole state afresh.

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8, 16];
const STEPS_A_SECOND = 2;
const LONGEST_PLAY_SECONDS = 25;
const TURN_DEGREES = 10;
const OPENING = "Press play, or go one step at a time.";
const PHONE = matchMedia("(max-width: 700px), (max-height: 440px)"); // as in the style sheet

const byId = (id) => document.getElementById(id);
const numeral = (number) => number.toLocaleString("en");

function fillMenu(menu, titles, chosen, changed) {
  menu.replaceChildren(...titles.map((title) => element("option", {}, title)));
  Object.assign(menu, {
    selectedIndex: chosen,
    hidden: titles.length < 2,
    onchange: () => changed(menu.selectedIndex),
  });
}

class Pane {
  constructor(run, camera, longestSentence, leaveTrial) {
    this.run = run;
    this.pictures = new Pictures(run);
    this.stage = new Stage(camera);
    this.status = element("p", { className: "status" });
    this.sentence = element("p", { className: "sentence" });
    this.leave = element("button", { className: "leave", onclick: leaveTrial }, "Back to the step");
    const title = element("h2", { title: run.title }, run.title);
    const words = element(
      "div",
      { className: "words" },
      element("p", { className: "longest" }, unbroken(longestSentence)),
      this.sentence,
    );
    this.element = element("section", { className: "pane" }, title, this.status, this.stage.element, words);
  }

  get lastStep() {
    return this.run.frames.at(-1).step;
  }

  frameAtStep(step) {
    return this.run.frames.findLast((frame) => frame.step <= step);
  }

  frameAtShare(share) {
    const miss = (frame) => Math.abs(frame.share - share);
    return this.run.frames.reduce((best, frame) => (miss(frame) < miss(best) ? frame : best));
  }

  // `choice` is a candidate or a trial of this frame, or null.
  render(viewTitle, choice, moving) {
    const { run, frame, stage } = this;
    const index = Math.max(
      run.views.findIndex((view) => view.title === viewTitle),
      0,
    );
    const place = `Step ${numeral(frame.step)} of ${numeral(this.lastStep)}`;
    const trial = choice?.verdict ? choice : null;
    stage.element.style.setProperty("--shape", shapeOf(run.views[index]));
    if (trial) {
      this.status.textContent = `${place} · trial finish of ${trial.label} · ${trial.value}`;
      this.sentence.replaceChildren(unbroken(trial.reason), this.leave);
      stage.draw(this.pictures, frame.round.view, [trial.pictures], moving);
    } else {
      this.status.textContent = `${place} · ${frame.step === this.lastStep ? run.outcome : frame.status}`;
      this.sentence.textContent = unbroken(frame.sentence ?? (this.lastStep ? OPENING : ""));
      const layers = [frame.pictures, ...(choice ? [choice.ghosts] : [])].map((layer) => layer[index]);
      stage.draw(this.pictures, run.views[index], layers, moving);
    }
    stage.canvas.setAttribute("aria-label", `${run.title}. ${this.status.textContent}`);
  }
}

class Player {
  constructor(data) {
    this.data = data;
    this.camera = new Camera(data.camera, () => this.request());
    this.reasons = new Reasons(byId("reasons"), data.palettes, (picked) => this.showChoice(picked));
    const sentences = data.runs.flatMap((run) => run.frames.map((frame) => frame.sentence ?? ""));
    const longest = sentences.reduce((most, sentence) => (sentence.length > most.length ? sentence : most), OPENING);
    this.allPanes = data.runs.map((run) => new Pane(run, this.camera, longest, () => this.reasons.pick(null)));
    this.swatches = new Pictures(data.swatches);
    this.playing = this.requested = false;
    this.connectTransport();
    this.connectOverlays();
    this.connectTheme();
    const titles = data.comparison ? [] : data.runs.map((run) => run.title);
    fillMenu(byId("material"), titles, 0, (index) => this.arrange([this.allPanes[index]]));
    this.arrange(data.comparison ? this.allPanes : this.allPanes.slice(0, 1), data.step ?? Infinity);
    addEventListener("keydown", (event) => this.press(event));
    addEventListener("resize", () => this.request());
    new ResizeObserver(() => this.request()).observe(byId("panes"));
    byId("method").open = data.showsMethod;
    byId("items").ontoggle = () => this.listItems();
  }

  // Shows these panes. The playhead stops at every step that one of them has.
  arrange(panes, step = Infinity) {
    this.panes = panes;
    this.steps = [...new Set(panes.flatMap((pane) => pane.run.frames.map((frame) => frame.step)))].sort(
      (a, b) => a - b,
    );
    const several = panes.length > 1;
    const notices = panes.flatMap(({ run }) => run.notices.map((text) => (several ? `${run.title}: ${text}` : text)));
    Object.assign(byId("notice"), { textContent: notices.join(" "), hidden: !notices.length });
    byId("panes").replaceChildren(...panes.map((pane) => pane.element));
    byId("panes").classList.toggle("compared", several);
    byId("pace").hidden = byId("tabs").hidden = !several;
    byId("tabs").replaceChildren(
      ...panes.map((pane) => element("button", { onclick: () => this.explain(pane) }, pane.run.title)),
    );
    for (const pane of panes) pane.element.onclick = () => this.explain(pane);
    const views = panes.map((pane) => pane.run.views).reduce((most, own) => (own.length > most.length ? own : most));
    fillMenu(
      byId("view"),
      views.map((view) => view.title),
      0,
      () => this.camera.reset(),
    );
    byId("scrubber").max = this.steps.length - 1;
    this.explain(panes.find((pane) => pane.run.frames.some((frame) => frame.round)) ?? panes[0]);
    this.goTo(this.steps.findLastIndex((own) => own <= step));
    this.camera.reset();
  }

  explain(pane) {
    this.explained = pane;
    this.listItems();
    this.request();
  }

  listItems() {
    if (byId("items").open)
      byId("items").lastChild.replaceChildren(...itemTable(this.explained.run, this.data.palettes));
  }

  showChoice(picked) {
    if (picked) this.playing = false;
    // On a phone the picture may have been scrolled away to reach the table.
    if (picked && PHONE.matches) this.explained.element.scrollIntoView({ block: "nearest" });
    this.request();
  }

  connectTransport() {
    byId("first").onclick = () => this.goTo(0);
    byId("back").onclick = () => this.goTo(this.position - 1);
    byId("play").onclick = () => this.togglePlay();
    byId("forward").onclick = () => this.goTo(this.position + 1);
    byId("last").onclick = () => this.goTo(Infinity);
    byId("scrubber").oninput = (event) => this.goTo(event.target.valueAsNumber);
    byId("pace").onchange = () => this.request();
    fillMenu(
      byId("speed"),
      SPEEDS.map((speed) => `${speed}×`),
      SPEEDS.indexOf(1),
      () => {},
    );
  }

  connectOverlays() {
    look.hidden = new Set(this.data.overlays.filter(({ on }) => !on).map(({ key }) => key));
    for (const { key, title, meaning, on } of this.data.overlays) {
      const button = element("button", { title: meaning }, element("canvas"), title);
      button.setAttribute("aria-pressed", on);
      button.onclick = () => {
        if (!look.hidden.delete(key)) look.hidden.add(key);
        button.setAttribute("aria-pressed", !look.hidden.has(key));
        this.request();
      };
      byId("overlays").append(button);
    }
  }

  // The page follows the device, unless it was saved dark.
  connectTheme() {
    const device = matchMedia("(prefers-color-scheme: dark)");
    device.onchange = () => this.setDark(device.matches);
    byId("theme").onclick = () => this.setDark(!look.dark);
    this.setDark(this.data.dark || device.matches);
  }

  setDark(dark) {
    look.dark = dark;
    document.documentElement.classList.toggle("dark", dark);
    byId("theme").setAttribute("aria-pressed", dark);
    const { size } = this.data.swatches;
    this.data.overlays.forEach(({ picture }, at) => {
      const surface = prepared(byId("overlays").children[at].firstChild, ...size);
      drawFlat(surface, this.swatches, { sizes: [size] }, [[picture]], this.camera.home);
    });
    this.listItems();
    this.request();
  }

  press(event) {
    const onControl =
      event.target.matches("select") || (event.key === " " && event.target.matches("summary, button:focus-visible"));
    if (event.ctrlKey || event.metaKey || event.altKey || onControl) return;
    const page = Math.ceil(this.steps.length / 10);
    const shiftSpeed = (by) =>
      (byId("speed").selectedIndex = clamp(byId("speed").selectedIndex + by, 0, SPEEDS.length - 1));
    const action = {
      " ": () => this.togglePlay(),
      arrowleft: () => this.goTo(this.position - 1),
      arrowright: () => this.goTo(this.position + 1),
      pageup: () => this.goTo(this.position - page),
      pagedown: () => this.goTo(this.position + page),
      home: () => this.goTo(0),
      end: () => this.goTo(Infinity),
      "[": () => shiftSpeed(-1),
      "]": () => shiftSpeed(1),
      a: () => this.camera.turn(TURN_DEGREES, 0),
      d: () => this.camera.turn(-TURN_DEGREES, 0),
      w: () => this.camera.turn(0, TURN_DEGREES),
      s: () => this.camera.turn(0, -TURN_DEGREES),
      "+": () => this.camera.zoomBy(1.25),
      "=": () => this.camera.zoomBy(1.25),
      "-": () => this.camera.zoomBy(0.8),
      0: () => this.camera.reset(),
      t: () => this.setDark(!look.dark),
      escape: () => this.reasons.pick(null),
    }[event.key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    action();
  }

  // Pauses there.
  goTo(position) {
    this.position = clamp(position, 0, this.steps.length - 1);
    this.playing = false;
    this.request();
  }

  togglePlay() {
    if (this.playing) return this.goTo(this.position);
    if (this.position === this.steps.length - 1) this.position = 0;
    Object.assign(this, { playing: true, owed: 0.5, tickedAt: performance.now() });
    this.request();
  }

  // As in the window: two steps a second, or more if the run would otherwise take too long.
  advance() {
    const now = performance.now();
    const last = this.steps.length - 1;
    const rate = SPEEDS[byId("speed").selectedIndex] * Math.max(STEPS_A_SECOND, last / LONGEST_PLAY_SECONDS);
    this.owed += Math.min((now - this.tickedAt) / 1000, 0.5) * rate;
    this.tickedAt = now;
    if (this.owed < 1) return;
    this.position = Math.min(this.position + Math.floor(this.owed), last);
    this.owed %= 1;
    this.playing = this.position < last;
    this.stale = true;
  }

  request() {
    this.stale = true;
    this.schedule();
  }

  schedule() {
    if (this.requested) return;
    this.requested = true;
    requestAnimationFrame(() => {
      this.requested = false;
      if (this.playing) this.advance();
      if (this.stale) this.render();
      if (this.playing) this.schedule();
    });
  }

  render() {
    this.stale = false;
    const { panes, explained } = this;
    const step = this.steps[this.position];
    const leader = panes.reduce((longest, pane) => (pane.lastStep > longest.lastStep ? pane : longest));
    const byShare = byId("pace").selectedIndex === 1;
    for (const pane of panes) {
      const frame =
        byShare && pane !== leader ? pane.frameAtShare(leader.frameAtStep(step).share) : pane.frameAtStep(step);
      if (frame !== pane.frame) pane.stage.tip.hidden = true;
      pane.frame = frame;
    }
    this.renderTransport(step);
    this.reasons.show(explained);
    const lines = methodRows(explained.run, explained.frame);
    byId("method").hidden = !lines.length;
    byId("method").lastChild.replaceChildren(...lines);
    this.chooseColumns();
    const moving = panes.some((pane) => pane.stage.pointers.size && pane.stage.travelled >= TAP_PIXELS);
    panes.forEach((pane, at) => {
      pane.element.classList.toggle("explained", pane === explained);
      byId("tabs").children[at].setAttribute("aria-pressed", pane === explained);
      pane.sentence.setAttribute("aria-live", this.playing || pane !== explained ? "off" : "polite");
      pane.render(byId("view").value, pane === explained ? this.reasons.shown : null, moving);
    });
    if (!moving) this.reasons.drawThumbnails(this.camera);
  }

  renderTransport(step) {
    const total = numeral(this.steps.at(-1));
    byId("scrubber").value = this.position;
    byId("scrubber").setAttribute("aria-valuetext", `Step ${numeral(step)} of ${total}`);
    byId("counter").textContent = `${numeral(step)} / ${total}`;
    byId("counter").style.minWidth = `${2 * total.length + 2}ch`;
    byId("play").classList.toggle("playing", this.playing);
    byId("play").setAttribute("aria-label", this.playing ? "Pause" : "Play");
  }

  // The grid in which the pictures come out largest. A phone has two across, unless the pictures are wide.
  chooseColumns() {
    const grid = byId("panes");
    const count = this.panes.length;
    const { views } = this.explained.run;
    const shape = shapeOf(views.find((view) => view.title === byId("view").value) ?? views[0]);
    const words = this.explained.element.offsetHeight - this.explained.stage.element.offsetHeight;
    const widthWith = (columns) =>
      Math.min(grid.clientWidth / columns, (grid.clientHeight / Math.ceil(count / columns) - words) * shape);
    let columns = shape > 1.5 && innerWidth < innerHeight ? 1 : Math.min(count, 2);
    if (!PHONE.matches)
      columns = this.panes
        .map((_, at) => at + 1)
        .reduce((best, own) => (widthWith(own) > widthWith(best) ? own : best));
    grid.style.setProperty("--columns", columns);
  }
}

async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

// The still picture stays for a browser that cannot start the player.
async function start() {
  byId("still").hidden = true;
  try {
    const player = new Player(await unpack(byId("data").textContent));
    byId("player").hidden = false;
    player.render();
    byId("still").remove();
  } catch (error) {
    byId("player").hidden = true;
    byId("still").hidden = false;
    byId("excuse").textContent =
      `This replay cannot be played: the file is damaged, or the browser is older than 2023. (${error})`;
  }
}

start();
