// Curves on a pair of axes, as the explorers and the live cells' graphs draw them.
const MARGIN = { left: 64, right: 14, top: 10, bottom: 44 };
const PLOT_HEIGHT = 280;
const STYLES = 5; // in widgets.css

// Further curves take the colours again, with longer and longer dashes.
function seriesStyle(i) {
  const dashes = i < STYLES ? {} : { style: `stroke-dasharray: ${4 * i - 4} 3 2 3` };
  return { class: `series series-${i % STYLES}`, ...dashes };
}

function addSeriesKey(root, names) {
  const key = add(root, "div", { class: "key" });
  names.forEach((name, i) => addToKey(key, name, (sample) => add(sample, "line", { ...seriesStyle(i), x1: 0, x2: 34, y1: 7, y2: 7 }), 34));
}

const tickText = (value) => (value && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e6) ? value.toExponential() : String(value));

function yTicks({ ylim, log }) {
  if (!log) return ticks(...ylim, 5).map((y) => [y, tickText(y)]);
  return ticks(...ylim.map(Math.log10), 7)
    .filter(Number.isInteger)
    .map((k) => [10 ** k, k < 0 && ylim[0] < 1e-3 ? `1e${k}` : (10 ** k).toFixed(Math.max(-k, 0))]);
}

function xTicks(x, [low, high], logx, most) {
  if (!logx) return ticks(low, high, most).filter((value) => Number.isInteger(value) || !x.every(Number.isInteger));
  const decades = ticks(Math.floor(Math.log10(low)), Math.ceil(Math.log10(high)), most).filter(Number.isInteger);
  const steps = high / low > 10 ** (most / 3) ? [1] : [1, 2, 5];
  return decades.flatMap((k) => steps.map((step) => Number(`${step}e${k}`))).filter((value) => low <= value && value <= high);
}

// Returns the function that gives the place of a point.
function drawPlot(svg, [width, height], { x, curves, axes, mark = null }) {
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  const [scaleX, scaleY] = [axes.logx, axes.log].map((log) => (log ? (v) => Math.log10(Math.max(v, 1e-300)) : (v) => v));
  const xlim = [x[0], x.length > 1 ? x.at(-1) : x[0] + 1];
  const [x0, x1, y0, y1] = [...xlim.map(scaleX), ...axes.ylim.map(scaleY)];
  const px = (value) => left + ((scaleX(value) - x0) / (x1 - x0)) * (right - left);
  const py = (value) => bottom - ((scaleY(value) - y0) / (y1 - y0)) * (bottom - top);

  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  for (const [y, text] of yTicks(axes)) {
    add(svg, "line", { class: "grid", x1: left, x2: right, y1: py(y), y2: py(y) });
    label(svg, text, left - 5, py(y) + 4, "end");
  }
  for (const value of xTicks(x, xlim, axes.logx, width < 450 ? 6 : 10)) {
    add(svg, "line", { class: "grid", x1: px(value), x2: px(value), y1: top, y2: bottom });
    label(svg, tickText(value), px(value), bottom + 17);
  }
  label(svg, axes.xlabel, (left + right) / 2, height - 6);
  label(svg, axes.ylabel, -(top + bottom) / 2, 12, "middle", { transform: "rotate(-90)" });

  const area = clipped(svg, left, top, right, bottom);
  if (mark !== null) add(area, "line", { class: "mark", x1: px(mark), x2: px(mark), y1: top, y2: bottom });
  curves.forEach((curve, i) => {
    const points = curve.map((y, k) => `${px(x[k]).toFixed(2)},${py(y).toFixed(2)}`);
    add(area, "polyline", { ...seriesStyle(i), points: points.join(" ") });
  });
  return (value, y) => ({ cx: px(value), cy: py(y) });
}
