// A click on a control must not take the keys from the speaker. Someone who reached it with Tab, or is
// typing an answer, keeps them, all but PageUp and PageDown.
(() => {
  "use strict";
  const FORWARD = ["ArrowRight", "ArrowDown", " ", "PageDown"];
  const BACK = ["ArrowLeft", "ArrowUp", "PageUp"];
  const COMMANDS = ["Escape", "s", "b"]; // the overview, the speaker's window, and a black screen
  let keysTurnSlides = false;

  // A click in a box that has text is a wish to edit it.
  addEventListener("pointerdown", ({ target }) => (keysTurnSlides = !(target.type === "text" && target.value)), true);
  addEventListener("submit", () => (keysTurnSlides = true), true);
  addEventListener("input", ({ target }) => target.type === "text" && (keysTurnSlides = false), true);
  addEventListener(
    "keydown",
    (event) => {
      if (event.key === "Tab") keysTurnSlides = false;
      const control = event.target.closest?.(".slides :is(input, select, button)");
      if (!control || !Reveal.isReady() || event.ctrlKey || event.metaKey || event.altKey) return;
      if (COMMANDS.includes(event.key.replace(/^[SB]$/, (letter) => letter.toLowerCase()))) {
        if (keysTurnSlides || event.key === "Escape" || control.type !== "text") control.blur(); // so reveal.js takes the key
        return;
      }
      if (![...FORWARD, ...BACK].includes(event.key)) return;
      event.stopPropagation();
      if (!keysTurnSlides && !event.key.startsWith("Page")) return;
      event.preventDefault();
      control.blur();
      if (FORWARD.includes(event.key)) Reveal.next();
      else Reveal.prev();
    },
    true,
  );
})();
