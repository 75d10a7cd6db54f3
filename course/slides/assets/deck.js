// Starts the talk, or lays the slides out as pages: with ?print-pdf the handout, with ?notes the speaker's copy.
(() => {
  "use strict";
  const root = document.documentElement;
  const asked = new URLSearchParams(location.search);
  const isTalk = !asked.has("print-pdf") && !asked.has("notes");

  function layOutPages() {
    root.classList.add("pages");
    for (const button of document.querySelectorAll(".running button")) {
      if (button.textContent === "Skip to the end") button.click();
    }
    for (const widget of document.querySelectorAll(".widget")) widget.dispatchEvent(new Event("redraw"));
  }

  // The speaker's window has no MathJax, but a browser can show MathML by itself.
  function notesToMathML() {
    for (const notes of document.querySelectorAll("aside.notes .math")) {
      notes.innerHTML = MathJax.tex2mml(notes.textContent.trim().slice(2, -2), { display: notes.matches(".block") });
    }
  }

  window.MathJax = {
    // Hidden slides cannot be measured, so the mathematics keeps one fixed scale.
    chtml: { matchFontHeight: false, scale: 1.15 },
    options: { enableMenu: false },
    startup: {
      pageReady() {
        if (isTalk) notesToMathML();
        return MathJax.startup.defaultPageReady();
      },
    },
  };

  // An answer box's rule would crowd the slide, and its verdict gives it when needed.
  addEventListener("DOMContentLoaded", () => {
    for (const label of document.querySelectorAll("form.answer span")) {
      label.textContent = label.textContent.replace(/ \([^(]*\)$/, "");
    }
  });

  if (!isTalk) {
    root.classList.toggle("with-notes", asked.has("notes"));
    addEventListener("load", layOutPages);
    return;
  }
  addEventListener("beforeprint", layOutPages);
  addEventListener("afterprint", () => root.classList.remove("pages"));
  Reveal.initialize({
    width: 960,
    height: 540,
    margin: 0.06,
    maxScale: 4,
    center: false,
    controls: matchMedia("(pointer: coarse)").matches,
    hash: true,
    navigationMode: "linear",
    slideNumber: "c",
    transition: "none",
    scrollActivationWidth: null,
    defaultTiming: 180, // turns on the pacing in the speaker's window
    plugins: [RevealNotes],
  });
})();
