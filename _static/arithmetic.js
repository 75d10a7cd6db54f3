// Reads a number as a student writes it, by the rules of qlib/book/_arithmetic.py. Nothing is evaluated.
const arithmetic = (() => {
  "use strict";
  const NUMBER = String.raw`(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?`;
  const LONGEST = 200;
  const SPELLINGS = { "−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "⁄": "/", "**": "^", π: " pi ", "√": " sqrt " };
  const UNITS = "ms|s|h|(?:millisecond|second|sec|minute|min|hour|hr|day|erlang|service|line|place|bed|packet|call|customer|patient)s?";
  const table = (entries) => new Map(Object.entries(entries));
  const CONSTANTS = table({ e: Math.E, pi: Math.PI });
  const FUNCTIONS = table({ exp: Math.exp, ln: Math.log, log2: Math.log2, log10: Math.log10, sqrt: Math.sqrt });
  const BRACKETS = table({ "(": ")", "[": "]", "{": "}" });
  let tokens, formula; // the formula is written out as it is understood

  function demand(condition) {
    if (!condition) throw new RangeError("unreadable");
  }

  function finite(value) {
    demand(Number.isFinite(value));
    return value;
  }

  const nextIs = (...kinds) => kinds.includes(tokens[0]);
  const takes = (token) => nextIs(token) && (formula += tokens.shift());

  function sum() {
    let value = product();
    while (nextIs("+", "-")) value += product(); // which takes the sign
    return finite(value);
  }

  function product() {
    let value = signed();
    for (let operator = "*"; ; ) {
      if (nextIs("*", "/", "%")) operator = tokens.shift();
      else if (operator !== "*" || !nextIs(...CONSTANTS.keys(), ...FUNCTIONS.keys(), ...BRACKETS.keys())) return value;
      formula += operator;
      value = finite(operator === "*" ? value * signed() : value / (operator === "/" ? signed() : 100));
    }
  }

  function signed() {
    if (takes("+")) return signed();
    if (takes("-")) return -signed();
    let value = atom();
    if (takes("!")) {
      demand(Number.isInteger(value) && value >= 0 && value <= 170);
      value = Array.from({ length: value }).reduce((factorial, _, k) => factorial * (k + 1), 1);
    }
    return takes("^") ? finite(value ** inBrackets(signed)) : value;
  }

  // Shows how far an exponent, or a function's argument, reaches.
  function inBrackets(part) {
    const [start, isBracketed] = [formula.length, BRACKETS.has(tokens[0])];
    const value = part();
    if (!isBracketed) formula = `${formula.slice(0, start)}(${formula.slice(start)})`;
    return value;
  }

  function atom() {
    const token = tokens.shift();
    const [digits, power] = new RegExp(`^${NUMBER}$`).test(token) ? token.replace(",", ".").split("e") : [];
    formula += power ? `(${digits}*10^${power})` : (digits ?? token);
    if (BRACKETS.has(token)) {
      const value = sum();
      demand(takes(BRACKETS.get(token)));
      return value;
    }
    if (FUNCTIONS.has(token)) return finite(FUNCTIONS.get(token)(inBrackets(atom)));
    if (CONSTANTS.has(token)) return CONSTANTS.get(token);
    demand(digits);
    return finite(Number(token.replace(",", ".")));
  }

  // The text without a sign of equality before it, or a unit after it.
  const withoutWords = (text) =>
    text.trim().replace(/^[≈~=]\s*/, "").replace(/\s*per ?cent$/i, "%").replace(new RegExp(`([^a-z\\s])\\s*(?:${UNITS})$|\\s+(?:${UNITS})$`, "i"), "$1");

  function spelledOut(text) {
    const plain = (characters) => characters.normalize("NFKC");
    text = text
      .toLowerCase()
      .replace(/(?:(\d+) ?)?([¼-¾⅐-⅞])/g, (_, whole, part) => `(${whole ? `${whole}+` : ""}${plain(part)})`)
      .replace(/[⁺⁻]?[⁰¹²³⁴-⁹]+/g, (power) => `^(${plain(power)})`)
      .replace(/[₀-₉]+/g, plain)
      .replace(/log_?(2|10)(?=\s*[([{])|log/g, (_, base) => (base ? ` log${base} ` : " ln "));
    for (const [written, spelled] of Object.entries(SPELLINGS)) text = text.replaceAll(written, spelled);
    return text;
  }

  // The value of the text and its formula, or null.
  function read(text) {
    if (text.length > LONGEST) return null;
    tokens = spelledOut(text).match(new RegExp(String.raw`log2|log10|${NUMBER}|[a-z]+|\S`, "g")) ?? [];
    formula = "";
    try {
      const value = sum();
      return tokens.length ? null : { value, formula: formula.replaceAll("*", "×") };
    } catch {
      return null;
    }
  }

  const isPlain = (text) => new RegExp(`^[-+−]?${NUMBER} *%?$`, "i").test(text);
  return { isPlain, read, withoutWords };
})();
