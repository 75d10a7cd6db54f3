// The versions of one cell's code: the book's, the reader's, and the earlier ones that Undo brings back.
// An edit is `{ code, base, link }`, where `base` is the fingerprint of the book's code that it began
// from, and `link` that of the link's code, if it came from one. Null stands for the book's code.
// If the book's code has changed since, the page says so, and a run adds any functions that the edit lacks.
class CellEdits {
  static #MOST_UNDOS = 20;
  // Version 1.2.0 stored no base. These are the fingerprints of its cells that 1.3.0 left as they were.
  static #AS_FIRST_RELEASED = new Set(
    "0de2f248 17587507 1fefc2ce 235d0c22 430bb4cb 54ea9a3e 5f561c36 6d69bf5d a1eca097 c84b6464 dce55827".split(" "),
  );

  // 32-bit FNV-1a over UTF-16 code units, in eight hex digits. It is stored, so it never changes.
  static fingerprint(code) {
    let hash = 0x811c9dc5;
    for (let k = 0; k < code.length; k++) hash = Math.imul(hash ^ code.charCodeAt(k), 0x01000193);
    return (hash >>> 0).toString(16).padStart(8, "0");
  }

  static valid(edit) {
    return typeof edit?.code === "string" ? { code: edit.code, base: edit.base, link: edit.link } : null;
  }

  #name;
  #original;
  #base;
  #seen; // the stored edit, as this tab last read or wrote it

  constructor(name, original) {
    [this.#name, this.#original, this.#base] = [name, original, CellEdits.fingerprint(original)];
    this.current = this.#seen = this.stored;
    this.isKept = true;
  }

  get code() {
    return this.current?.code ?? this.#original;
  }

  get stored() {
    return this.#unlessOriginal(CellEdits.valid(saved.read(this.#name)));
  }

  // Whether the book has changed this cell since the edit was begun.
  get isOfOlderCell() {
    if (!this.current) return false;
    return this.current.base ? this.current.base !== this.#base : !CellEdits.#AS_FIRST_RELEASED.has(this.#base);
  }

  get isOnLoan() {
    return this.current !== this.#seen;
  }

  get canUndo() {
    return this.#earlier.length > 0;
  }

  // Shows a link's code, and stores nothing.
  borrow(edit) {
    this.current = this.#unlessOriginal(edit);
  }

  giveBack() {
    this.current = this.#seen = this.stored;
  }

  type(code) {
    if (this.stored?.code !== this.#seen?.code) this.#setAside(this.stored); // another tab's work
    this.#store({ ...(this.current ?? { base: this.#base }), code });
  }

  replace(edit) {
    this.#setAside(this.stored);
    if (edit !== this.current) this.#setAside(this.current);
    this.#store(edit);
  }

  // The present edit goes to the far end of the list, so that further Undos come round to it.
  undo() {
    const [edit, ...others] = this.#earlier;
    if (!edit) return;
    this.#earlier = [...others, this.stored];
    this.#store(edit);
  }

  #unlessOriginal(edit) {
    return edit?.code === this.#original ? null : edit;
  }

  #store(edit) {
    this.current = this.#seen = this.#unlessOriginal(edit);
    this.isKept = saved.write(this.#name, this.current);
  }

  #setAside(edit) {
    if (edit) this.#earlier = [edit, ...this.#earlier.filter(({ code }) => code !== edit.code)];
  }

  get #earlier() {
    const edits = saved.read(`${this.#name}:undo`)?.edits;
    return Array.isArray(edits) ? edits.map(CellEdits.valid).filter(Boolean) : [];
  }

  set #earlier(edits) {
    edits = edits.filter(Boolean).slice(0, CellEdits.#MOST_UNDOS);
    saved.write(`${this.#name}:undo`, edits.length ? { edits } : null);
  }
}
