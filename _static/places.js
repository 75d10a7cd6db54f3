// Takes the reader to the right place: to the words that a search found, and with Back, to the link that they left.
(() => {
  "use strict";
  const NOT_PROSE = ".math, script, .headerlink, .downloads, details.hide";

  function firstText(start, words) {
    const walker = document.createTreeWalker(document.querySelector("article"), NodeFilter.SHOW_TEXT);
    walker.currentNode = start;
    const end = start.closest("section");
    for (let node; (node = walker.nextNode()) && end.contains(node); ) {
      const at = node.parentElement.closest(NOT_PROSE) ? -1 : node.data.replace(/\s/g, " ").indexOf(words);
      if (at >= 0) return [node, at, words.length];
    }
  }

  // The words may run across a link or an emphasis, and then the first of them has to do.
  function markFound() {
    const words = new URLSearchParams(location.search).get("find");
    const start = document.getElementById(location.hash.slice(1));
    const found = words && start?.closest("article section") && (firstText(start, words) ?? firstText(start, words.split(" ")[0]));
    if (!found) return;
    const [node, at, length] = found;
    const [range, mark] = [new Range(), Object.assign(document.createElement("mark"), { className: "found" })];
    range.setStart(node, at);
    range.setEnd(node, at + length);
    range.surroundContents(mark);
    if (performance.getEntriesByType("navigation")[0]?.type === "navigate") dropdowns.reveal(mark, "center");
  }

  // A dropdown that the link opens makes the page longer, so the browser's own record, in pixels, would be wrong.
  const links = () => [...document.querySelectorAll("article a[href^='#']")];
  document.addEventListener("click", ({ target }) => {
    const link = target.closest("article a[href^='#']");
    if (link) history.replaceState({ link: links().indexOf(link), top: link.getBoundingClientRect().top }, "");
  }, true);
  addEventListener("hashchange", () => {
    const link = links()[history.state?.link];
    if (!link || link.hash === location.hash) return;
    dropdowns.stayHere();
    scrollBy(0, link.getBoundingClientRect().top - history.state.top);
  });
  addEventListener("load", markFound);
})();
