// Folds: one switch opens them all, and a link into one opens it.
const folds = (() => {
  "use strict";
  const FOLDS = ".admonition.dropdown, details";

  function set(fold, open) {
    if (fold.tagName === "DETAILS") fold.open = open;
    else if (fold.classList.contains("toggle-hidden") === open) fold.querySelector(".admonition-title").click();
  }

  function followHash() {
    const target = document.getElementById(location.hash.slice(1));
    if (target?.closest(FOLDS)) reveal(target);
  }

  function reveal(target) {
    if (document.readyState !== "complete") return addEventListener("load", () => reveal(target));
    for (let fold = target.closest(FOLDS); fold; fold = fold.parentElement.closest(FOLDS)) set(fold, true);
    setTimeout(() => target.scrollIntoView(), 400); // the box moves the target as it grows
  }

  function addSwitch(article) {
    if (!article?.querySelector(".admonition.dropdown")) return;
    const label = document.createElement("label");
    label.className = "fold-switch";
    label.innerHTML = `<input type="checkbox" role="switch" autocomplete="off"> Open every fold
      <small>the source’s other steps, hints, solutions and drawing code</small>`;
    label.addEventListener("change", ({ target }) => {
      for (const fold of article.querySelectorAll(FOLDS)) set(fold, target.checked);
    });
    article.querySelector(".take-away, h1 + *").after(label);
  }

  document.addEventListener("DOMContentLoaded", () => addSwitch(document.querySelector("article.bd-article")));
  addEventListener("load", followHash);
  addEventListener("hashchange", followHash);
  // A link to the address that the page already has changes no hash.
  document.addEventListener("click", ({ target }) => {
    if (target.closest("a")?.href === location.href) followHash();
  });
  return { reveal };
})();
