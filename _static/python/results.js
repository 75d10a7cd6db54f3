// Shows the graphs and tables of a live cell, as `qlib/book/_results.py` has prepared them, each with
// its downloads. They come from the reader's code, so their words are only ever set as text.
// `origin` gives the lines that say what made them.
function showResults(place, results, origin) {
  "use strict";
  const TYPES = { csv: "text/csv", tex: "application/x-tex", svg: "image/svg+xml" };
  const TAGS = new Map([["bold", "strong"], ["sub", "sub"]]);
  const add = (parent, tag, properties = {}) => parent.appendChild(Object.assign(document.createElement(tag), properties));

  function offer(row, label, { name, title }, suffix, content) {
    const link = add(row, "a", { textContent: label, download: `${name}.${suffix}`, href: "#" });
    link.setAttribute("aria-label", `${label} of ${title}`);
    const fill = () => {
      if (!link.href.startsWith("blob:")) link.href = URL.createObjectURL(new Blob([content()], { type: TYPES[suffix] }));
    };
    for (const event of ["click", "auxclick", "contextmenu"]) link.addEventListener(event, fill);
    row.append(" ");
  }

  function table(holder, { cells: [headings, ...rows], numeric, title }) {
    const frame = add(holder, "div", { className: "result-table", tabIndex: 0 });
    frame.setAttribute("role", "region");
    frame.setAttribute("aria-label", title);
    const element = add(frame, "table", { className: "table" });
    const fill = (row, cells, isHeading) =>
      cells.forEach((pieces, k) => {
        const cell = add(row, isHeading || !k ? "th" : "td", { className: numeric[k] ? "text-right" : "text-left" });
        for (const [style, textContent] of pieces) TAGS.has(style) ? add(cell, TAGS.get(style), { textContent }) : cell.append(textContent);
      });
    fill(element.createTHead().insertRow(), headings, true);
    const body = element.createTBody();
    for (const cells of rows) fill(body.insertRow(), cells, false);
  }

  for (const link of place.querySelectorAll("a[href^='blob:']")) URL.revokeObjectURL(link.href);
  place.replaceChildren();
  for (const result of results) {
    const holder = add(place, "div", { className: "result" });
    add(holder, "p", { className: "result-title", textContent: result.title });
    if (result.kind === "table") table(holder, result);
    else qlibWidgets.mount(add(holder, "div"), { ...result, kind: "graph" });
    const files = add(holder, "p", { className: "result-files", textContent: `${result.note ?? ""} Download: `.trimStart() });
    offer(files, "CSV", result, "csv", () => result.csv);
    if (result.kind === "table") offer(files, "LaTeX", result, "tex", () => origin().map((line) => `% ${line}\n`).join("") + result.tex);
    else offer(files, "SVG", result, "svg", () => qlibWidgets.asSVG(result, origin().join("\n")));
  }
}
