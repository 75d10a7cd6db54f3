// Connects a chapter's live cells to their buttons, to the reader's saved edits and to Python.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  const cells = [...document.querySelectorAll(".live-code")].map((element, k) => new LiveCell(element, k + 1));
  if (!cells.length) return;
  const runs = new ChapterRuns(cells, JSON.parse(document.getElementById("python-runtime").textContent));
  const KEYS = matchMedia("(pointer: coarse)").matches ? "" : "Shift+Enter runs. Ctrl+] indents, and Ctrl+[ undoes that.";
  const toShare = (cell) => runs.needed(cell).filter((other) => other.edited);

  function refresh() {
    runs.markOutdated();
    for (const cell of cells) {
      cell.parts.share.hidden = !toShare(cell).length;
      cell.parts.link.hidden = true;
    }
  }

  function changed(cell, status = "") {
    cell.showEdits();
    refresh();
    for (const other of cells.filter((other) => runs.needed(other).includes(cell) && !runs.isBusy(other))) {
      other.say(other === cell ? status : "");
    }
  }

  function typed(cell) {
    if (location.protocol !== "file:") runs.python.warmUp();
    // A link's cells belong together, so work on one of them keeps them all.
    if (cell.edits.isOnLoan) for (const { edits } of cells) if (edits.isOnLoan) edits.replace(edits.current);
    cell.edits.type(cell.editor.code);
    changed(cell, KEYS);
  }

  function reset(cell) {
    runs.stopIfItRuns(cell);
    if (!cell.edited) return;
    cell.edits.replace(null);
    changed(cell, "The book’s code is back.");
  }

  // The reader's work on the exercises, and on a queue of their own, stays.
  function restoreMethod() {
    cells.filter((cell) => cell.isStep).forEach(reset);
    return "The book’s method is back. Each cell that you had edited has an Undo button.";
  }

  async function share(cell) {
    const { link } = cell.parts;
    Object.assign(link, { value: await editLinks.make(toShare(cell)), hidden: false });
    link.select();
    // Only a page with HTTPS, or on this computer, has the clipboard.
    const isCopied = await navigator.clipboard?.writeText(link.value).then(() => true, () => false);
    cell.say(isCopied ? "Copied the link below." : "Copy the link below.", " It carries the code of ", ...LiveCell.listed(toShare(cell)), ".");
  }

  function tellOfSavedEdits(edited) {
    const note = Object.assign(document.createElement("p"), { className: "cell-bar saved-edits" });
    note.innerHTML = '<span class="status" role="status"></span><button type="button">Restore the method</button>';
    const [status, button] = note.children;
    const older = edited.filter((cell) => cell.edits.isOfOlderCell);
    const warning = older.length ? [" The book has since changed its code for ", ...LiveCell.listed(older), "."] : [];
    LiveCell.write(status, ["This browser has kept your edits to ", ...LiveCell.listed(edited), ".", ...warning]);
    button.hidden = !edited.some((cell) => cell.isStep);
    button.addEventListener("click", () => (status.textContent = restoreMethod()));
    document.querySelector(".take-away").after(note);
  }

  function followOtherTabs() {
    for (const cell of cells.filter(({ edits }) => !edits.isOnLoan && edits.stored?.code !== edits.current?.code)) {
      cell.edits.giveBack();
      changed(cell, "This cell was changed in another tab.");
    }
  }

  // For a downloaded file: the book's version, the cell's code, and any earlier cell that was edited.
  function madeBy(cell, source) {
    const codes = JSON.parse(source ?? runs.sourceOf(cell, "original"));
    const steps = runs.needed(cell).flatMap((step, k) =>
      step === cell || codes[k] !== step.editor.original ? ["", `${step.name} (#${step.element.id}):`, ...codes[k].trimEnd().split(/[\n\r\f]/)] : []);
    const page = location.pathname.split("/").at(-1);
    return [`Made in the page ${page} of Five Queues, version ${document.querySelector(".edition").textContent}`, ...steps];
  }

  for (const cell of cells) {
    const { editor, parts } = cell;
    cell.madeBy = (source) => madeBy(cell, source);
    // The built output of an exercise is a failure, which the reader's saved work has not earned.
    cell.show(cell.isExercise && cell.edited ? { text: "" } : cell.built, cell.edited ? null : runs.sourceOf(cell, "original"));
    editor.box.addEventListener("input", () => typed(cell));
    editor.box.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !event.shiftKey) return;
      event.preventDefault();
      runs.request(cell);
    });
    parts.run.addEventListener("click", () => runs.request(cell));
    parts.stop.addEventListener("click", () => runs.stop());
    parts.reset.addEventListener("click", () => reset(cell));
    parts.share.addEventListener("click", () => share(cell));
    parts.restore.addEventListener("click", () => {
      parts.run.focus();
      cell.say(restoreMethod());
    });
    parts.undo.addEventListener("click", () => {
      cell.edits.undo();
      if (!cell.edits.canUndo) parts.reset.focus();
      changed(cell, "Your earlier edit is back.");
    });
  }
  refresh();
  if (cells.some((cell) => cell.edited)) tellOfSavedEdits(cells.filter((cell) => cell.edited));
  saved.watch(followOtherTabs);
  editLinks.open(cells, changed);
  for (const code of document.querySelectorAll(".cell:not(.live-code, .tag_hide-input) > .cell_input")) {
    const textContent = "This cell runs only in the notebook, so it does not follow your edits.";
    if (!code.closest(".solution")) code.after(Object.assign(document.createElement("p"), { className: "fixed-cell", textContent }));
  }
});
