// Dropdowns: one switch opens them all, and a link into one opens it.
const dropdowns = (() => {
  "use strict";
  const DROPDOWNS = ".admonition.dropdown, details";

  function set(dropdown, open) {
    if (dropdown.tagName === "DETAILS") dropdown.open = open;
    else if (dropdown.classList.contains("toggle-hidden") === open) dropdown.querySelector(".admonition-title").click();
  }

  function followHash() {
    const target = document.getElementById(location.hash.slice(1));
    if (target?.closest(DROPDOWNS)) reveal(target);
  }

  function reveal(target) {
    if (document.readyState !== "complete") return addEventListener("load", () => reveal(target));
    for (let dropdown = target.closest(DROPDOWNS); dropdown; dropdown = dropdown.parentElement.closest(DROPDOWNS)) set(dropdown, true);
    setTimeout(() => target.scrollIntoView(), 400); // the box moves the target as it grows
  }

  function addSwitch(article) {
    if (!article?.querySelector(".admonition.dropdown")) return;
    const label = document.createElement("label");
    label.className = "fold-switch";
    label.innerHTML = `<input type="checkbox" role="switch" autocomplete="off"> Open every dropdown
      <small>the source’s other steps, hints, solutions and drawing code</small>`;
    label.addEventListener("change", ({ target }) => {
      for (const dropdown of article.querySelectorAll(DROPDOWNS)) set(dropdown, target.checked);
    });
    article.querySelector(".take-away, h1 + *").after(label);
  }

  document.addEventListener("DOMContentLoaded", () => addSwitch(document.querySelector("article.bd-article")));
  addEventListener("load", followHash);
  addEventListener("hashchange", followHash);
  // A link to the URL that the page already has changes no hash.
  document.addEventListener("click", ({ target }) => {
    if (target.closest("a")?.href === location.href) followHash();
  });
  return { reveal };
})();
