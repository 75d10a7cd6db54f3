// What the browser keeps of a reader's work on this page, as JSON in localStorage. Each key is
// `five-queues:<the page's path, less .html>#<name>`. These are stored formats, which every later
// version must read. An <id> is a cell's in the notebook, so it never changes.
//
//   cell-<id>              {"version": 1, "code": "...", "base": "...", "link": "..."}
//   cell-<id>:undo         {"version": 1, "edits": [{"code", "base", "link"}, ...]}, the latest first
//   answer-check-1-1-<k>   {"version": 1, "text": "..."}, for box k of Check 1.1, counted from 1
//
// python/edits.js explains `base` and `link`.
const saved = (() => {
  "use strict";
  const prefix = `five-queues:${location.pathname.replace(/\.html$/, "")}#`;
  const refused = new Map(); // what the browser would not keep lasts until the page is closed

  function read(name) {
    try {
      return refused.has(name) ? refused.get(name) : JSON.parse(localStorage.getItem(prefix + name));
    } catch {
      return null;
    }
  }

  // Null removes it. Says whether the browser has kept it.
  function write(name, value) {
    try {
      if (value) localStorage.setItem(prefix + name, JSON.stringify({ version: 1, ...value }));
      else localStorage.removeItem(prefix + name);
      refused.delete(name);
    } catch {
      refused.set(name, value);
    }
    return !refused.has(name);
  }

  // Calls `update` whenever another tab may have written. A tab that was asleep gets no notice of that.
  function watch(update) {
    addEventListener("storage", ({ key }) => (key ?? prefix).startsWith(prefix) && update());
    addEventListener("pageshow", ({ persisted }) => persisted && update());
    document.addEventListener("visibilitychange", () => document.hidden || update());
  }

  return { read, write, watch };
})();
