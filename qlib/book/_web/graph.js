// The graph of a live cell, in the page and as a file. `_results.py` gives its data.
const MOST_MARKERS = 60;

function drawGraph(svg, size, { x, curves, axes, dots }) {
  const values = curves.flat();
  const [low, high] = [Math.min, Math.max].map((extreme) => values.reduce((a, b) => extreme(a, b), 0));
  const ylim = [1.05 * low, high - low > 1e-290 ? 1.05 * high : 1];
  const place = drawPlot(svg, size, { x, curves, axes: { ...axes, ylim } });
  const isCount = x.length <= MOST_MARKERS && x.every(Number.isInteger);
  curves.forEach((curve, i) => {
    const dot = (point, r) => add(svg, "circle", { class: `dot series-${i % STYLES}`, r, ...place(...point) });
    if (isCount) curve.forEach((y, k) => dot([x[k], y], 3));
    if (dots[i]) dot(dots[i], 4.5);
  });
}

function graph(root, data) {
  if (data.series.length > 1) addSeriesKey(root, data.series);
  const svg = add(add(root, "div"), "svg", { class: "plot", role: "img", "aria-label": data.title, height: PLOT_HEIGHT });
  return () => root.clientWidth > 100 && drawGraph(svg, sizeOf(svg), data);
}

// The text of an SVG file that stands alone: dark on white in either theme, with its title and key.
function asSVG(data, origin) {
  const [WIDTH, HEIGHT, PER_ROW, ROW] = [640, 360, 4, 22];
  const root = add(document.body, "div", { class: "widget graph on-paper", hidden: "" });
  const above = ROW * (1.3 + Math.ceil(data.series.length / PER_ROW));
  const file = add(root, "svg", { width: WIDTH, height: above + HEIGHT, viewBox: `0 0 ${WIDTH} ${above + HEIGHT}` });
  add(file, "title", {}, data.title);
  add(file, "metadata", {}, origin);
  add(file, "rect", { width: "100%", height: "100%", fill: "white" });
  label(file, data.title, WIDTH / 2, 0.9 * ROW);
  const spacing = (WIDTH - MARGIN.left) / Math.min(data.series.length, PER_ROW);
  data.series.forEach((name, i) => {
    const [x, y] = [MARGIN.left + (i % PER_ROW) * spacing, ROW * (1.8 + Math.floor(i / PER_ROW))];
    add(file, "line", { ...seriesStyle(i), x1: x, x2: x + 34, y1: y, y2: y });
    label(file, name, x + 40, y + 4, "start");
  });
  drawGraph(add(file, "svg", { x: 6, y: above, width: WIDTH - 6, height: HEIGHT }), [WIDTH - 6, HEIGHT], data);
  for (const shape of file.querySelectorAll("line, polyline, circle, text")) {
    const style = getComputedStyle(shape);
    const names = shape.tagName === "text" ? ["fill", "font-size", "font-family"] : ["fill", "stroke", "stroke-width", "stroke-dasharray"];
    for (const name of names) shape.setAttribute(name, style.getPropertyValue(name).replaceAll("px", ""));
  }
  root.remove();
  return new XMLSerializer().serializeToString(file);
}
