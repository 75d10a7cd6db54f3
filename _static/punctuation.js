// A browser would start a new line with the comma after a formula. The decks load this too.
function keepPunctuationWithFormulas(root) {
  for (const formula of root.querySelectorAll("span.math")) {
    const mark = formula.nextSibling;
    if (!(mark instanceof Text && /^[,.;:?)]/.test(mark.data))) continue;
    mark.splitText(1);
    const pair = document.createElement("span");
    pair.style.whiteSpace = "nowrap";
    formula.before(pair);
    pair.append(formula, mark);
  }
}

addEventListener("DOMContentLoaded", () => keepPunctuationWithFormulas(document));
