// The queue of a chapter's runs. Each starts afresh, and goes through the method's earlier steps.
// An exercise adds only the checker, so an unfinished one never holds up another. Nor does a step's
// refusal hold up a cell that does not need its results.
class ChapterRuns {
  #waiting = []; // the first of these is running
  #checker = document.querySelector(".tag_checker pre")?.textContent;

  constructor(cells, runtime) {
    Object.assign(this, { cells, runtime, python: new PythonSession(runtime) });
  }

  // No cell needs an exercise, which may be unfinished, or a cell that has numbers of its own.
  needed(cell) {
    return [...this.cells.slice(0, this.cells.indexOf(cell)).filter((other) => other.isStep), cell];
  }

  sourceOf(cell, which = "code") {
    return JSON.stringify(this.needed(cell).map(({ editor }) => editor[which]));
  }

  isBusy(cell) {
    return this.#waiting.some((job) => job.cell === cell);
  }

  markOutdated() {
    for (const cell of this.cells) {
      const [source, original] = [this.sourceOf(cell), this.sourceOf(cell, "original")];
      if (source !== cell.source) {
        cell.editor.mark(null);
        if (source === original) cell.show(cell.built, source);
      }
      cell.remark(source !== cell.source, source !== original);
    }
  }

  request(cell) {
    if (location.protocol === "file:") {
      return cell.say("A browser will not start Python in a page opened as a file. In the unpacked site zip, run “python serve.py .”, " +
        "or in the project, “make serve”. Then open the address that it prints.");
    }
    const [running] = this.#waiting;
    // To run a mended loop, the endless one must end first.
    if (running?.cell === cell && running.started && running.source !== this.sourceOf(cell)) this.stop();
    if (this.isBusy(cell)) return;
    cell.busy = true;
    this.#waiting.push({ cell });
    if (this.#waiting.length === 1) this.#begin(this.#waiting[0]);
    else cell.say("Waiting for ", this.#waiting[0].cell, ".");
  }

  stop() {
    for (const { cell } of this.#waiting.splice(1)) {
      cell.busy = false;
      cell.say("Stopped.");
    }
    if (this.#waiting.length) this.python.stop();
  }

  stopIfItRuns(cell) {
    if (this.#waiting.some((job) => this.needed(job.cell).includes(cell))) this.stop();
  }

  #begin(job) {
    const { cell } = job;
    const steps = this.needed(cell).map(({ name, editor, edits, standsAlone }) => (
      { name, code: editor.code, shown: true, draws: standsAlone, newer: edits.isOfOlderCell ? editor.original : "" }
    ));
    if (cell.isExercise) steps.splice(-1, 0, { name: "try_cases", code: this.#checker, shown: false });
    job.source = this.sourceOf(cell);
    job.sources = new Map(this.cells.map((each) => [each, this.sourceOf(each)]));
    job.edits = this.needed(cell).filter((other) => other !== cell && other.edited);
    for (const step of this.cells) step.editor.mark(null);
    cell.say(this.python.ready ? "Running…" : "Starting Python…");
    this.python.run(steps, (message) => this.#follow(job, message));
  }

  #follow(job, message) {
    const { cell } = job;
    const { progress } = cell.parts;
    if (message.kind === "fetching") {
      progress.value = message.received / this.runtime.bytes;
      cell.say(`Fetching Python, about ${Math.round(this.runtime.bytes / 1e6)} MB…`);
      return;
    }
    progress.removeAttribute("value");
    if (message.kind === "starting") cell.say("Starting Python…");
    else if (message.kind === "cell") {
      this.#paint(job);
      job.started = true;
      job.current = this.cells.find(({ name }) => name === message.name);
      job.output = { text: "" };
      this.#paintSoon(job);
    } else if (message.kind === "text") {
      job.output.text += message.text;
      job.output.cut = message.cut;
      this.#paintSoon(job);
    } else if (message.kind === "results") job.output.results = message.results;
    else if (message.kind === "error") {
      Object.assign(job.output, { error: message.text, refused: message.refused });
      for (const [name, line] of message.places) this.cells.find((other) => other.name === name).editor.mark(line);
    } else this.#finish(job, message);
  }

  // A quick cell is painted once, when it ends, so that the page does not jump.
  #paintSoon(job) {
    job.timer ??= setTimeout(() => {
      this.#paint(job);
      job.cell.say(...(job.current && job.current !== job.cell ? ["Running ", job.current, " first…"] : ["Running…"]));
      this.markOutdated();
    }, 250);
  }

  #paint(job) {
    clearTimeout(job.timer);
    job.timer = null;
    job.current?.show(job.output, job.sources.get(job.current));
  }

  #finish(job, message) {
    const { cell, current, output } = job;
    const earlier = current && current !== cell;
    this.#paint(job);
    if (earlier && output.error) cell.show({ text: "", error: output.error }, job.source);
    this.markOutdated();
    if (earlier && message.kind === "stopped") current.say("Stopped.");
    cell.say(...ChapterRuns.#ending(job, message, earlier), ...ChapterRuns.#editsUsed(job));
    cell.parts.restore.hidden = !(job.started && job.edits.length);
    cell.busy = false;
    this.#waiting.shift();
    if (this.#waiting.length) this.#begin(this.#waiting[0]);
  }

  static #ending({ current, output }, { kind, text, started }, earlier) {
    if (kind === "stopped") return earlier ? ["Stopped in ", current, ", which runs first."] : ["Stopped."];
    if (kind === "failed" && started) return [`Python crashed (${text}). Run starts it again.`];
    if (kind === "failed") return [`Python could not start. ${text}`];
    if (output.refused) return ["The cell stopped; the reason is below.", output.error.includes("qlib.") ? " To use qlib, open the notebook." : ""];
    if (output.error) return earlier ? ["The run failed in ", current, ", which comes first."] : ["The run failed; see below."];
    return [output.text || output.results ? "Done." : "Done. It printed nothing."];
  }

  static #editsUsed({ cell, started, edits, output }) {
    if (!started || !edits.length) return [];
    const whose = edits.some((step) => step.edits.current?.link) ? "the edits" : "your edits";
    const suspect = cell.isExercise && !output.text.includes("Right. All") ? ", which can make right code fail." : ".";
    const older = edits.filter((step) => step.edits.isOfOlderCell);
    const warning = older.length ? [" The book has since changed its code for ", ...LiveCell.listed(older), "; Reset there shows it."] : [];
    return [` It used ${whose} to `, ...LiveCell.listed(edits), suspect, ...warning];
  }
}
