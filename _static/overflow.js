// A phone shows no scroll bar, and an equation that is cut off can look whole. So a wide formula shrinks if
// that makes it fit, and whatever still scrolls has a shaded edge while there is more to its right.
const overflow = (() => {
  "use strict";
  const SCROLLERS = ".math, pre, .pst-scrollable-table-container";
  const SMALLEST = 0.7; // of its usual size
  const NARROWEST = 200; // pixels; a short formula overflows only by the slant of its last letter
  const hidden = (box) => (box.clientWidth > NARROWEST ? box.scrollWidth - box.clientWidth : 0);
  const mark = (box) => box.classList.toggle("has-more", hidden(box) - box.scrollLeft > 2);

  // All are measured before any is changed, so that the page is laid out only once for each step.
  function fit(boxes) {
    const formulas = boxes.filter((box) => box.matches(".math") && box.querySelector("mjx-container"));
    for (const formula of formulas) formula.style.removeProperty("--shrink");
    const scales = formulas.map((formula) => (hidden(formula) > 1 ? (formula.clientWidth - 4) / formula.scrollWidth : 0));
    formulas.forEach((formula, k) => scales[k] >= SMALLEST && formula.style.setProperty("--shrink", scales[k].toFixed(3)));
    boxes.forEach(mark);
  }

  const resized = new ResizeObserver((entries) => requestAnimationFrame(() => fit(entries.map(({ target }) => target))));
  // Watching costs time, so short formulas are left out, and the first screen is typeset first.
  document.addEventListener("DOMContentLoaded", () => {
    const boxes = [...document.querySelectorAll(`article :is(${SCROLLERS})`)].filter((box) => box.textContent.length > 25);
    addEventListener("load", () => setTimeout(() => boxes.forEach((box) => resized.observe(box)), 200));
  });
  document.addEventListener("scroll", ({ target }) => target.matches?.(SCROLLERS) && mark(target), true);
  return { fit };
})();
