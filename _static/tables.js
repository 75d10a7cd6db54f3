// On a phone, a wide table of words becomes a list, in which each value needs its heading beside it.
// Other tables scroll, with their first column in sight. book.css does both.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  const LONG = 20; // letters
  for (const table of document.querySelectorAll("article table.table")) {
    const headings = [...table.querySelectorAll("thead th")];
    const rows = [...table.querySelectorAll("tbody tr")];
    const columns = headings.map((_, k) => rows.map((row) => row.cells[k]?.textContent.trim() ?? ""));
    const isLong = (texts) => texts.some((text) => text.length > LONG);
    const hasWords = (texts) => texts.some((text) => /\p{L}{4}/u.test(text));
    const isWordy = columns.slice(1).some(hasWords) && (columns.some(isLong) || columns.length > 4);
    if (!isWordy || table.querySelector("thead .math")) continue;
    table.classList.add("as-list");
    for (const cell of table.querySelectorAll("tbody td:not(:first-child)")) {
      if (headings.length > 2) cell.dataset.heading = headings[cell.cellIndex].textContent.trim();
      cell.classList.toggle("empty", !cell.textContent.trim());
    }
  }
});
