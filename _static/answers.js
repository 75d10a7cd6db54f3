// Gives each recorded answer a box and a Check button. The rules are those of qlib/book/_answers.py.
(() => {
  "use strict";
  const near = (given, value, tolerance) => Math.abs(given - value) <= (tolerance + 1e-9) * Math.abs(value);
  const figuresIn = (text) =>
    arithmetic.isPlain(text) ? text.split(/e/i)[0].replace(/\D/g, "").replace(/^0+/, "").length : Infinity;

  function roundsTo(given, value, figures) {
    if (!given) return !value;
    return Math.abs(given - value) <= (0.5 + 1e-9) * 10 ** (Math.floor(Math.log10(Math.abs(given))) + 1 - figures);
  }

  function bare(text, tolerance) {
    text = arithmetic.withoutWords(text);
    return !tolerance && /^[1-9]\d{0,2}([, ]\d{3})+$/.test(text) ? text.replace(/[, ]/g, "") : text;
  }

  // How the text is understood, unless it is a plain number as it stands.
  function reading({ tolerance }, text) {
    const { value, formula } = arithmetic.read(bare(text, tolerance)) ?? {};
    if (formula === undefined || /^-?[\d.]+(e[-+]?\d+)?$/i.test(text.trim())) return "";
    return /^-?[\d.]+$/.test(formula) ? `Read as ${formula}.` : `Read as ${formula} = ${Number(value.toPrecision(6))}.`;
  }

  // A chapter keeps what was typed. A deck does not, since the next class would see it.
  function keep(input, exercise) {
    const title = exercise.querySelector(".admonition-title").textContent.match(/\w+ [\d.]+/)[0];
    const name = `answer-${title.toLowerCase().replace(/\W/g, "-")}-${exercise.querySelectorAll("form").length}`;
    const restore = () => {
      const text = String(saved.read(name)?.text ?? "");
      if (text === input.value) return;
      input.value = text;
      input.dispatchEvent(new Event("input"));
    };
    restore();
    saved.watch(restore);
    input.addEventListener("input", () => saved.write(name, input.value ? { text: input.value } : null));
  }

  function verdict({ value, tolerance, rule, mistakes, figures: asked = 0 }, text) {
    text = text.trim();
    if (!text) return `No answer yet. It must be ${rule}.`;
    text = bare(text, tolerance);
    const given = arithmetic.read(text)?.value;
    if (given === undefined) return "That is not a number that I can read. Write it like 0.25, 25%, 1/4, 2^-2 or 1/(e+1).";
    const figures = tolerance ? figuresIn(text) : Infinity;
    const tooFew = figures < asked && !roundsTo(given, value, asked);
    if (near(given, value, tolerance) && !tooFew) return "Right.";
    const isRounded = (exact) => figures >= 2 && roundsTo(given, exact, figures);
    const mistake = !isRounded(value) && mistakes.find(([wrong]) => near(given, wrong, tolerance) || isRounded(wrong));
    if (mistake) return `Not yet. ${mistake[1]}`;
    if (tolerance && !text.includes("%") && near(given / 100, value, tolerance)) {
      return "Not yet. If that is a percentage, add the % sign.";
    }
    if (tolerance && (near(given, value, 10 * tolerance) || roundsTo(given, value, figures))) {
      return `Close, but it must be ${rule}. Keep more digits as you work.`;
    }
    return !tolerance && !Number.isInteger(given) ? `Not yet. It must be ${rule}.` : "Not yet. Check your working.";
  }

  function build(script) {
    const key = JSON.parse(atob(JSON.parse(script.textContent).key));
    const form = document.createElement("form");
    form.className = "answer";
    form.innerHTML = `<label><span></span> <input placeholder="number or formula" autocomplete="off" autocapitalize="off" spellcheck="false"></label>
      <button>Check</button><output aria-live="polite"></output><small></small>`;
    const [span, input, output, small] = ["span", "input", "output", "small"].map((tag) => form.querySelector(tag));
    span.textContent = `${key.what} (${key.rule})`;
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      output.textContent = verdict(key, input.value);
      small.textContent = reading(key, input.value);
      form.classList.toggle("right", output.textContent === "Right.");
    });
    input.addEventListener("input", () => {
      output.textContent = "";
      small.textContent = reading(key, input.value);
      form.classList.remove("right");
    });
    script.after(form);
    if (form.closest(".exercise")) keep(input, form.closest(".exercise"));
  }

  document.addEventListener("DOMContentLoaded", () => document.querySelectorAll("script.answer-data").forEach(build));
})();
