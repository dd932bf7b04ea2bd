// Why a step was taken: its trial finishes, the terms of its score, and the candidates that it beat.

// A name of one letter is a symbol, and keeps its case.
function capital(text) {
  return text.length < 2 ? text : text[0].toUpperCase() + text.slice(1);
}

// A size or a place stays on one line.
function unbroken(text) {
  return text.replace(/ × |\([\d., /]+\)/g, (found) => found.replaceAll(" ", "\u00a0"));
}

function dot(colour) {
  const made = element("span", { className: "dot" });
  made.style.background = colour ?? "none";
  return made;
}

class Reasons {
  // `changed` is called when the candidate or the trial to show in the pane is another.
  constructor(container, palettes, changed) {
    this.container = container;
    this.palettes = palettes;
    this.changed = changed;
    this.choices = new Map(); // from a candidate or a trial to its element
    this.picked = this.pointed = null;
  }

  get shown() {
    return this.pointed ?? this.picked;
  }

  show(pane) {
    const { frame } = pane;
    if (frame === this.frame && look.dark === this.dark) return;
    if (frame !== this.frame) this.picked = this.pointed = null;
    Object.assign(this, { frame, dark: look.dark, pictures: pane.pictures, thumbnailsDrawn: "" });
    this.choices.clear();
    const parts = [
      ...(frame.terms?.length ? this.terms(frame.terms) : []),
      ...(frame.round ? this.trials(frame.round) : []),
      ...(frame.candidates?.length ? this.candidates(frame) : []),
    ];
    const nothing = frame.step
      ? "The sentence is all that the solver says of this step."
      : "Each step's reasons appear here.";
    this.container.replaceChildren(...(parts.length ? parts : [element("p", {}, nothing)]));
    this.mark();
  }

  terms(terms) {
    const rows = terms.map(({ name, text, meaning, decisive, colours }) => {
      const properties = {
        className: decisive ? "decisive" : "",
        title: meaning + (decisive ? "\nThis term decided." : ""),
      };
      return element(
        "tr",
        properties,
        element("th", {}, dot(colours[+look.dark]), capital(name)),
        element("td", {}, unbroken(text)),
      );
    });
    return [element("h3", {}, "Why this move"), element("table", { className: "terms" }, ...rows)];
  }

  trials({ caption, sentence, view, trials }) {
    const cards = trials.map((trial) => {
      const value = element(
        "span",
        { className: "value" },
        trial.value + (trial.verdict === "best" ? " · chosen" : ""),
      );
      const properties = { className: trial.verdict, title: trial.reason, onclick: () => this.pick(trial) };
      const card = element("button", properties, element("canvas"), value, element("span", {}, trial.label));
      if (trial.tag) card.append(element("span", { className: "tag" }, trial.tag));
      this.choices.set(trial, card);
      return card;
    });
    const grid = element("div", { className: "trials" }, ...cards);
    grid.style.setProperty("--shape", clamp(shapeOf(view), 0.7, 2));
    return [element("h3", {}, capital(caption)), element("p", {}, unbroken(sentence)), grid];
  }

  candidates({ caption, columns, candidates }) {
    const names = columns.length ? columns : [["Move", ""]];
    const head = element("tr", {}, ...names.map(([name, title]) => element("th", { title }, capital(name))));
    const rows = candidates.map((candidate) => {
      const cells = names.map((_, at) => element("td", {}, unbroken(candidate.cells[at] ?? "")));
      cells[0].prepend(dot(this.palettes[+look.dark][candidate.colour]));
      const row = element("tr", { className: candidate.ghosts ? "" : "chosen" }, ...cells);
      if (candidate.ghosts) this.offer(row, candidate);
      return row;
    });
    const table = element("table", { className: "candidates" }, head, ...rows);
    return [element("h3", {}, capital(caption)), element("div", { className: "scrolls" }, table)];
  }

  // A mouse shows the choice while it is over the row; a click, a tap or Enter keeps it shown.
  offer(row, choice) {
    this.choices.set(choice, row);
    Object.assign(row, {
      tabIndex: 0,
      onclick: () => this.pick(choice),
      onkeydown: (event) => void (event.key === "Enter" && this.pick(choice)),
      onpointermove: (event) => void (event.pointerType === "mouse" && this.point(choice)),
      onpointerleave: () => this.point(null),
    });
  }

  point(choice) {
    if (choice === this.pointed) return;
    this.pointed = choice;
    this.mark();
    this.changed(false);
  }

  pick(choice) {
    this.picked = choice === this.picked ? null : choice;
    this.pointed = null;
    this.mark();
    this.changed(Boolean(this.picked));
  }

  mark() {
    for (const [choice, made] of this.choices) made.classList.toggle("shown", choice === this.shown);
  }

  drawThumbnails({ azimuth, elevation }) {
    const { round } = this.frame;
    const state = [azimuth, elevation, this.container.clientWidth].join();
    if (!round || state === this.thumbnailsDrawn) return;
    this.thumbnailsDrawn = state;
    const camera = { azimuth, elevation, zoom: 1, panX: 0, panY: 0 };
    for (const trial of round.trials) {
      drawView(this.choices.get(trial).firstChild, this.pictures, round.view, [trial.pictures], camera);
    }
  }
}

// The solver's pseudo-code, with the step's line marked and its values beside the lines.
function methodRows(run, frame) {
  const lines = Object.hasOwn(run.methods, frame.solver) ? run.methods[frame.solver] : [];
  return lines.map((line, at) => {
    const code = element("td", {}, element("code", {}, line.trim()));
    code.style.paddingLeft = `${5 + 6 * (line.length - line.trimStart().length)}px`;
    return element(
      "tr",
      { className: at === frame.line ? "decisive" : "" },
      code,
      element("td", {}, frame.values[at] ?? ""),
    );
  });
}

function itemTable(run, palettes) {
  const rows = run.items.map(([colour, text, placed]) =>
    element(
      "tr",
      {},
      element("td", {}, dot(palettes[+look.dark][colour]), text),
      element("td", {}, `${placed} placed`),
    ),
  );
  const more = run.itemCount - rows.length;
  return [element("table", {}, ...rows), ...(more ? [element("p", {}, `And ${more.toLocaleString("en")} more.`)] : [])];
}
