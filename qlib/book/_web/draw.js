// What the widgets share. The files of this folder are joined into one scope.
const SVG = "http://www.w3.org/2000/svg";

function add(parent, tag, attributes = {}, text = "") {
  const drawn = tag === "svg" || parent.namespaceURI === SVG;
  const node = drawn ? document.createElementNS(SVG, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function label(svg, text, x, y, anchor = "middle", more = {}) {
  return add(svg, "text", { x, y, "text-anchor": anchor, ...more }, text);
}

// A nested viewport in the same coordinates, which clips what is drawn in it.
function clipped(svg, left, top, right, bottom) {
  const box = { x: left, y: top, width: right - left, height: bottom - top };
  return add(svg, "svg", { ...box, viewBox: Object.values(box).join(" ") });
}

// As laid out, since a slide sets its own heights.
function sizeOf(svg) {
  const { width, height } = getComputedStyle(svg);
  return [width, height].map((length) => Math.round(parseFloat(length)));
}

function addToKey(key, name, drawSample, width = 16) {
  const entry = add(key, "span");
  drawSample(add(entry, "svg", { width, height: 14, "aria-hidden": true }));
  entry.append(name);
}

// Round values between low and high, in at most `most` steps.
function ticks(low, high, most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = [1, 2, 5, 10].map((s) => s * power).find((s) => (high - low) / s <= most);
  const values = [];
  for (let k = Math.ceil(low / step - 1e-9); k <= high / step + 1e-9; k++) {
    values.push(Number((k * step).toPrecision(10)));
  }
  return values;
}

// Replaces the still image in `container`, if it has one, by the widget that `data` describes.
function mount(container, data) {
  const still = container.querySelector("img");
  // The attribute keeps JupyterLab from taking the arrow keys for its own shortcuts.
  const root = add(container, "div", { class: `widget ${data.kind}`, "data-lm-suppress-shortcuts": true });
  container.prepend(root);
  container.classList.add("has-widget");
  const redraw = { explorer, graph, running }[data.kind](root, data, still?.alt);
  new ResizeObserver(redraw).observe(root);
  root.addEventListener("redraw", redraw); // printing does not wait for the observer
  redraw();
}

window.qlibWidgets = { mount, asSVG };
