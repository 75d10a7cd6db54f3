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
  const GREEK = { α: "alpha", θ: "theta", λ: "lambda", μ: "mu", π: "pi", ρ: "rho", τ: "tau" }; // as the formulas spell them
  const SPELLINGS = [
    [/[αθλμπρτ]/g, (letter) => ` ${GREEK[letter]} `],
    [/([iy])s(e[ds]?|ing|ations?)\b/g, "$1z$2"],
    [/(cent|met|fib)re/g, "$1er"],
    [/(behavi|neighb|col)our/g, "$1or"],
    [/(model|label|cancel)l(?=ed|ing)/g, "$1"],
    [/queuing/g, "queueing"],
    [/\b(kh|h|ch)int?(ch|sch|č)ine?\b/g, "khinchine"],
  ];
  const SYNONYMS = [
    ["sojourn time", "response time", "system time", "flow time", "latency"],
    ["waiting time", "queueing delay", "queueing time"],
    ["offered load", "traffic intensity", "offered traffic"],
    ["utilization", "occupancy"],
    ["help desk", "call center", "contact center"],
    ["blocking probability", "loss probability", "grade of service", "packet loss", "drop rate"],
    ["groups", "batch", "bulk"],
    ["abandonment", "reneging", "impatience"],
    ["capacity", "buffer size", "waiting room"],
    ["percentile", "quantile", "p90", "p95", "p99"],
    ["stationary distribution", "equilibrium distribution", "steady state"],
    ["first come first served", "fifo", "fcfs"],
    ["continuous time markov chain", "ctmc"],
  ];
  const respelled = (text) => SPELLINGS.reduce((text, [pattern, usual]) => text.replace(pattern, usual), text);
  const plainWords = (text) =>
    respelled(text.normalize("NFKD").toLowerCase().replace(/\p{M}|['’]s\b/gu, "")).match(/[\p{L}\d]+/gu) ?? [];
  const tokens = (text) => plainWords(text).map((word) => ({ word, stem: stem(word) }));
  const matches = (token, term) => token?.stem === term.stem || (term.word.length > 3 && token?.word.startsWith(term.word));

  // One way to put the query, with what it finds.
  function wording(text, weight) {
    const phrase = tokens(text);
    const telling = phrase.filter(({ word }) => !stopwords.includes(word));
    const wanted = telling.length ? telling : phrase;
    const phrasesIn = (list) => list.filter((_, k) => phrase.every((term, j) => matches(list[k + j], term))).length;
    const hasAll = (list) => wanted.every((term) => list.some((token) => matches(token, term)));
    const isWanted = (word) => tokens(word).some((token) => wanted.some((term) => matches(token, term)));

    // The section in which the glossary says that the term is defined comes first.
    const terms = searchEntries.filter(({ kind, title }) => kind === "term" && phrasesIn(tokens(title)));
    const defining = new Map(terms.map(({ defined, title }) => [defined, phrase.length / tokens(title).length]));

    function score({ kind, url }, head, body) {
      if (!phrase.length || !hasAll([...head, ...body])) return 0;
      const inTitle = phrasesIn(head) ? 6 + (6 * phrase.length) / head.length : 3 * hasAll(head);
      const defines = kind === "solution" ? 0 : 10 * (defining.get(url) ?? 0);
      return weight * WEIGHTS[kind] * (1 + inTitle + defines + 2 * Math.log(1 + phrasesIn(body)));
    }

    // Where the best match begins among the words, and how many it has.
    function placeIn(all) {
      const exact = all.findIndex((word, k) => isWanted(word) && phrasesIn(tokens(all.slice(k, k + phrase.length).join(" "))));
      return exact < 0 ? [all.findIndex(isWanted), 1] : [exact, text.split(/\s+/).length];
    }
    return { score, isWanted, placeIn };
  }

  const asked = ` ${plainWords(query).join(" ")} `;
  const others = SYNONYMS.flatMap((names) => {
    const used = names.find((name) => asked.includes(` ${name} `));
    return used ? names.filter((name) => name !== used).map((name) => asked.replace(` ${used} `, ` ${name} `).trim()) : [];
  });
  const wordings = [wording(query, 1), ...others.map((text) => wording(text, 0.4))];

  function element(tag, properties, ...children) {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
  }

  // A word here is what stands between spaces, and a formula is never split.
  const words = (text) => text.match(/(?:\\\(.*?\\\)|\S)+/g) ?? [];

  function marked(list, { isWanted }) {
    return list.flatMap((word) => {
      if (word.includes("\\(")) return [element("span", { className: "math" }, word), " "];
      return [isWanted(word) ? element("mark", {}, word) : word, " "];
    });
  }

  function best(entry) {
    const [head, body] = [tokens(entry.title), tokens(entry.text)];
    const scored = wordings.map((wording) => ({ ...entry, wording, score: wording.score(entry, head, body) }));
    return scored.reduce((one, other) => (other.score > one.score ? other : one));
  }

  function item({ url, title, page, text, wording }) {
    const all = words(text);
    const [at, count] = wording.placeIn(all);
    const start = Math.max(0, at - 10);
    const excerpt = [start ? "… " : "", ...marked(all.slice(start, start + EXCERPT), wording), start + EXCERPT < all.length ? "…" : ""];
    // places.js marks these words in the page, and goes to them.
    const [inTitle, length] = wording.placeIn(words(title));
    const source = inTitle >= 0 && length >= count ? words(title).slice(inTitle, inTitle + length) : all.slice(at, at + count);
    const find = source.join(" ").replace(/^[^\p{L}\d]+|[^\p{L}\d]+$/gu, "");
    const href = find ? url.replace("#", `?find=${encodeURIComponent(find)}#`) : url;
    const link = element("a", { href }, ...marked(words(title), wording));
    return element("li", {}, link, element("small", {}, page === title ? "" : page), element("p", {}, ...excerpt));
  }

  const found = searchEntries.map(best).filter((entry) => entry.score);
  const items = found.sort((one, other) => other.score - one.score).map(item);
  const count = found.length === 1 ? "One place has" : `${found.length} places have`;
  const summary = found.length ? `${count} “${query}”.` : `Nothing has “${query}”. Try fewer words, or the glossary.`;
  results.replaceChildren(element("p", { role: "status" }, summary), element("ul", { className: "found" }, ...items));
  mathematics.typeset([results]);
});
