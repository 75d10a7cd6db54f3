// Dropdowns: one switch opens them all, and a link into one opens it.
const dropdowns = (() => {
  "use strict";
  const DROPDOWNS = ".admonition.dropdown, section details";
  let glide;

  function set(dropdown, open) {
    if (dropdown.tagName === "DETAILS") dropdown.open = open;
    else if (dropdown.classList.contains("toggle-hidden") === open) dropdown.querySelector(".admonition-title").click();
  }

  function followHash() {
    const target = document.getElementById(location.hash.slice(1));
    if (target?.closest(DROPDOWNS)) reveal(target);
  }

  function reveal(target, block = "start") {
    if (document.readyState !== "complete") return addEventListener("load", () => reveal(target, block));
    for (let dropdown = target.closest(DROPDOWNS); dropdown; dropdown = dropdown.parentElement.closest(DROPDOWNS)) set(dropdown, true);
    clearTimeout(glide);
    glide = setTimeout(() => target.scrollIntoView({ block }), 400); // the box moves the target as it grows
  }

  function addSwitch(article) {
    if (!article?.querySelector(".admonition.dropdown")) return;
    const label = document.createElement("label");
    label.className = "fold-switch";
    label.innerHTML = `<input type="checkbox" role="switch" autocomplete="off"> Open every dropdown`;
    label.addEventListener("change", ({ target }) => {
      for (const dropdown of article.querySelectorAll(DROPDOWNS)) set(dropdown, target.checked);
    });
    article.querySelector(".take-away.compact > details")?.before(label);
  }

  document.addEventListener("DOMContentLoaded", () => addSwitch(document.querySelector("article.bd-article")));
  addEventListener("load", followHash);
  addEventListener("hashchange", followHash);
  // A link to the URL that the page already has changes no hash.
  document.addEventListener("click", ({ target }) => {
    if (target.closest("a")?.href === location.href) followHash();
  });
  // The menu of downloads closes like any other menu.
  const closeMenu = () => document.querySelector(".take-away details")?.removeAttribute("open");
  document.addEventListener("click", ({ target }) => target.closest(".take-away details") || closeMenu());
  document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenu());
  return { reveal, stayHere: () => clearTimeout(glide) };
})();
