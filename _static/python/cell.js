// One cell that runs in the page: its editor, buttons and output.
// Whatever Python or the reader wrote is only ever set as text.
class LiveCell {
  constructor(element, number) {
    this.element = element;
    this.name = `Cell ${number}`;
    this.isExercise = element.classList.contains("tag_starter");
    this.standsAlone = element.classList.contains("tag_standalone");
    this.editor = new CodeEditor(element.querySelector(".cell_input pre"), `Python code of cell ${number}`);
    this.edits = new CellEdits(element.id, this.editor.original);
    const drawn = this.standsAlone && element.nextElementSibling?.querySelector("script.results-data");
    this.built = { text: element.querySelector(".cell_output pre")?.textContent ?? "", ...(drawn && JSON.parse(drawn.textContent)) };
    element.querySelector(".cell_output")?.remove();
    // Stop keeps its place, so that a second click on it cannot land on another button.
    element.insertAdjacentHTML(
      "beforeend",
      `<p class="origin" hidden></p>
      <div class="cell-bar">
        <button type="button" class="run">Run</button>
        <button type="button" class="stop" disabled>Stop</button>
        <button type="button" class="reset">Reset</button>
        <button type="button" class="undo" hidden>Undo</button>
        <button type="button" class="share" hidden>Copy link</button>
        <button type="button" class="restore" hidden>Restore the method</button>
        <progress aria-label="Python’s progress" hidden></progress>
        <span class="status" role="status"></span>
        <span class="name"></span>
      </div>
      <input class="link" aria-label="The link to your edits" readonly hidden>
      <div class="cell_output">
        <p class="remark" hidden></p>
        <div class="output stream"><div class="highlight"><pre class="printed" tabindex="0"></pre></div></div>
        <p class="cut" hidden>The output is too long, so it is cut here.</p>
        <pre class="fault" hidden></pre>
        <div class="results"></div>
      </div>`,
    );
    const parts = "origin run stop reset undo share restore status name link remark printed cut fault results".split(" ");
    this.parts = Object.fromEntries(parts.map((name) => [name, element.querySelector(`.${name}`)]));
    this.parts.progress = element.querySelector("progress");
    this.showEdits();
  }

  get edited() {
    return this.edits.current !== null;
  }

  get isStep() {
    return !this.isExercise && !this.standsAlone;
  }

  showEdits() {
    const { edits, editor, parts } = this;
    if (editor.code !== edits.code) editor.code = edits.code;
    const fromLink = edits.current?.link;
    const notes = [
      fromLink && "This code came from a link, not from the book.",
      edits.isOfOlderCell && "The book’s code for this cell has changed since this edit was made. " +
        "Reset shows the new code, and Undo brings the edit back.",
      this.edited && !edits.isKept && "This browser would not save your edit, so a reload will lose it.",
    ].filter(Boolean);
    Object.assign(parts.origin, { textContent: notes.join(" "), hidden: !notes.length });
    this.element.classList.toggle("edited", this.edited);
    parts.name.textContent = this.name + (fromLink ? ", from a link" : this.edited ? ", edited" : "");
    parts.undo.hidden = !edits.canUndo;
  }

  // `source` stands for all the code that gave this output.
  show({ text, cut = false, error = "", refused = false, results = [] }, source) {
    const { printed, fault } = this.parts;
    this.source = source;
    printed.textContent = text;
    printed.closest(".output").hidden = !text;
    this.parts.cut.hidden = !cut;
    Object.assign(fault, { textContent: error, hidden: !error });
    fault.classList.toggle("refusal", refused);
    if (results !== this.results) showResults(this.parts.results, (this.results = results), () => this.madeBy(source));
  }

  // Says of an output that it is not from the code as it stands, or not the book's.
  remark(outdated, isOwn) {
    const { printed, fault, remark } = this.parts;
    const stale = printed.textContent || fault.textContent
      ? `Outdated: the code has changed. Run this cell${this.isStep ? ", or a later one," : ""} to update it.`
      : "Not yet run with the code as it stands.";
    const own = isOwn && this.isStep && printed.textContent;
    const text = outdated ? stale : own ? "From your edited code. The text still has the book’s numbers." : "";
    this.element.classList.toggle("outdated", outdated);
    Object.assign(remark, { textContent: text, hidden: !text });
  }

  set busy(busy) {
    const { run, stop, progress, printed } = this.parts;
    if (!busy && document.activeElement === stop) run.focus();
    stop.disabled = progress.hidden = !busy;
    this.element.classList.toggle("busy", busy);
    // Only the output that the reader asked for is read aloud.
    if (busy) printed.setAttribute("aria-live", "polite");
    else setTimeout(() => this.element.classList.contains("busy") || printed.removeAttribute("aria-live"), 1000);
  }

  say(...pieces) {
    this.parts.restore.hidden = true;
    LiveCell.write(this.parts.status, pieces);
  }

  static listed(cells) {
    return cells.flatMap((cell, k) => (k ? [", ", cell] : [cell]));
  }

  // Each piece is text, or a cell, which becomes a link to it.
  static write(place, pieces) {
    const link = ({ element, name }) =>
      Object.assign(document.createElement("a"), { href: `#${element.id}`, textContent: name.toLowerCase() });
    const shown = pieces.map((piece) => (piece instanceof LiveCell ? link(piece) : piece));
    const text = shown.map((piece) => piece.textContent ?? piece).join("");
    if (text !== place.textContent) place.replaceChildren(...shown);
  }
}
