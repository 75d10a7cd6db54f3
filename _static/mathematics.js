// Typesets what is on the screen first. The rest follows in batches, seen or not, so that screen
// readers, searching and printing get all of it.
const mathematics = (() => {
  "use strict";
  const [FIRST_BATCH, BATCH] = [5, 150];
  const root = document.documentElement;
  const isNewVisit = performance.getEntriesByType("navigation")[0]?.type === "navigate";
  const pause = () => new Promise((resume) => setTimeout(resume, 30));
  let release;
  let queue = new Promise((resolve) => (release = resolve));

  // One call at a time, as MathJax requires.
  function typeset(elements) {
    queue = queue
      .then(() => hold())
      .then(() => MathJax.typesetPromise(elements))
      .then(() => hold(false), console.error);
    return queue;
  }

  // Not every browser keeps the reader's line where it is when formulas and pictures above it grow.
  let line, top, scrolled;
  function hold(readerMayHaveScrolled = true) {
    if (getComputedStyle(root).overflowAnchor === "auto") return; // the browser does it
    const moved = line?.isConnected ? line.getBoundingClientRect().top - top : 0;
    if (scrolled && Math.abs(moved) > 1) scrollBy(0, moved + (readerMayHaveScrolled ? scrollY - scrolled : 0));
    const inSight = [0.2, 0.3, 0.4, 0.5, 0.6].map((y) => document.elementFromPoint(innerWidth / 2, y * innerHeight));
    line = inSight.map((element) => element?.closest("article :is(p, pre, textarea, h2, h3, figure, table)")).find(Boolean);
    [top, scrolled] = [line?.getBoundingClientRect().top, scrollY];
  }

  function isNear(element) {
    const { top, bottom } = element.getBoundingClientRect();
    return bottom > 0 && top < 1.2 * innerHeight;
  }

  async function typesetPage() {
    release();
    // The browser has not yet gone to the URL's anchor.
    if (isNewVisit && !scrollY) document.getElementById(location.hash.slice(1))?.scrollIntoView();
    addEventListener("scroll", () => hold(), { passive: true });
    new ResizeObserver(() => hold()).observe(document.querySelector("article") ?? root);
    let raw = [...document.querySelectorAll(".math")];
    const sections = [...document.querySelectorAll(".bd-article > section > section")];
    for (let size = FIRST_BATCH; raw.length; size = BATCH) {
      const far = sections.filter((section) => !isNear(section)); // to look inside would lay them out
      const near = raw.filter((formula) => !far.some((section) => section.contains(formula)) && isNear(formula));
      const batch = near.length ? near : raw.slice(0, size);
      raw = raw.filter((formula) => !batch.includes(formula));
      await typeset(batch);
      await pause();
    }
  }

  // While the page loads, book.css lets the browser skip the sections that are out of sight. It
  // guesses their heights, which would spoil a return to an earlier place.
  root.classList.toggle("loading", isNewVisit);
  addEventListener("load", () => root.classList.remove("loading"));

  // A centred equation leaves as much room on its left as its number takes, which a phone cannot spare.
  const displayAlign = matchMedia("(max-width: 600px)").matches ? "left" : "center";
  window.MathJax = { chtml: { displayAlign }, startup: { pageReady: typesetPage } };
  return { typeset };
})();
