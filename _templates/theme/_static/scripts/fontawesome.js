// Replaces the theme's script for icons, which is 1.5 MB and holds up every page. The theme's font
// has the icons too, so all that is left to do is to hide them from screen readers.
addEventListener("DOMContentLoaded", () => {
  for (const icon of document.querySelectorAll("[class*='fa-']")) icon.ariaHidden = "true";
});
