// The search page: finds sections, boxes, terms and functions, and shows an excerpt of each.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  const results = document.getElementById("search-results");
  const query = new URLSearchParams(location.search).get("q")?.trim();
  if (!results || !query) return;
  for (const input of document.querySelectorAll("input[name=q]")) input.value = query;

  const WEIGHTS = { section: 1, box: 0.8, term: 0.7, function: 0.5, solution: 0.3 };
  const EXCERPT = 36; // words
  const stemmer = new Stemmer(); // Sphinx's, as are the stopwords
  const stems = new Map();
  const stem = (word) => stems.get(word) ?? stems.set(word, stemmer.stemWord(word)).get(word);
  const plainWords = (text) =>
    text.normalize("NFKD").toLowerCase().replace(/\p{M}|['’]s\b/gu, "").match(/[\p{L}\d]+/gu) ?? [];
  const tokens = (text) => plainWords(text).map((word) => ({ word, stem: stem(word) }));

  const phrase = tokens(query);
  const telling = phrase.filter(({ word }) => !stopwords.includes(word));
  const wanted = telling.length ? telling : phrase;
  const matches = (token, term) => token?.stem === term.stem || (term.word.length > 3 && token?.word.startsWith(term.word));
  const phraseAt = (list, k) => phrase.every((term, j) => matches(list[k + j], term));
  const phrasesIn = (list) => list.filter((_, k) => phraseAt(list, k)).length;
  const hasAll = (list) => wanted.every((term) => list.some((token) => matches(token, term)));

  // The section in which the glossary says that the term is defined comes first.
  const terms = searchEntries.filter(({ kind, title }) => kind === "term" && phrasesIn(tokens(title)));
  const defining = new Map(terms.map(({ defined, title }) => [defined, phrase.length / tokens(title).length]));

  function score({ kind, url, title, text }) {
    const [head, body] = [tokens(title), tokens(text)];
    if (!phrase.length || !hasAll([...head, ...body])) return 0;
    const inTitle = phrasesIn(head) ? 6 + (6 * phrase.length) / head.length : 3 * hasAll(head);
    const defines = kind === "solution" ? 0 : 10 * (defining.get(url) ?? 0);
    return WEIGHTS[kind] * (1 + inTitle + defines + 2 * Math.log(1 + phrasesIn(body)));
  }

  function element(tag, properties, ...children) {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
  }

  // A word here is what stands between spaces, and a formula is never split.
  const words = (text) => text.match(/(?:\\\(.*?\\\)|\S)+/g) ?? [];
  const isWanted = (word) => tokens(word).some((token) => wanted.some((term) => matches(token, term)));

  function marked(list) {
    return list.flatMap((word) => {
      if (word.includes("\\(")) return [element("span", { className: "math" }, word), " "];
      return [isWanted(word) ? element("mark", {}, word) : word, " "];
    });
  }

  function excerpt(text) {
    const all = words(text);
    const exact = all.findIndex((word, k) => isWanted(word) && phrasesIn(tokens(all.slice(k, k + phrase.length).join(" "))));
    const start = Math.max(0, (exact < 0 ? all.findIndex(isWanted) : exact) - 10);
    return [start ? "… " : "", ...marked(all.slice(start, start + EXCERPT)), start + EXCERPT < all.length ? "…" : ""];
  }

  const found = searchEntries.map((entry) => ({ ...entry, score: score(entry) })).filter((entry) => entry.score);
  const items = found
    .sort((one, other) => other.score - one.score)
    .map(({ url, title, page, text }) =>
      element(
        "li",
        {},
        element("a", { href: url }, ...marked(words(title))),
        element("small", {}, page === title ? "" : page),
        element("p", {}, ...excerpt(text)),
      ),
    );
  const count = found.length === 1 ? "One place has" : `${found.length} places have`;
  const summary = found.length ? `${count} “${query}”.` : `Nothing has “${query}”. Try fewer words, or the glossary.`;
  results.replaceChildren(element("p", { role: "status" }, summary), element("ul", { className: "found" }, ...items));
  mathematics.typeset([results]);
});
