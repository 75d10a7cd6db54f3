// The pictures of a running queue: the stage, and the timeline with its histogram.
const STAGE_HEIGHT = 96;
const CHART_HEIGHT = 220;

// Customers differ in shape as well as in colour.
function drawCustomer(svg, look, x, y, size, more = {}) {
  const paint = { class: `fill-${look}`, ...more };
  if (look === 0) return add(svg, "circle", { cx: x, cy: y, r: size, ...paint });
  return add(svg, "rect", { x: x - size, y: y - size, width: 2 * size, height: 2 * size, ...paint });
}

function drawCross(svg, x, y, size = 4) {
  const d = `M${x - size},${y - size}l${2 * size},${2 * size}m0,${-2 * size}l${-2 * size},${2 * size}`;
  add(svg, "path", { class: "cross", d });
}

function drawTriangle(svg, x, y, up) {
  add(svg, "path", { class: "crossing", d: `M${x - 6},${y + (up ? 5 : -5)}h12l-6,${up ? -11 : 11}z` });
}

// `pace` is the part of the way to its place that each customer moves in this frame.
function drawStage(svg, width, run, pace) {
  const { servers, places, phases } = run.data;
  const y = 44;
  const seats = phases.length || servers;
  const seat = phases.length ? 46 : Math.min(34, ((width - 70) * (places === 0 ? 1 : 0.6)) / seats);
  const room = Math.max(Math.floor((width - 80 - seats * seat) / 18), 1);
  const slots = Math.min(places ?? Infinity, room);
  const front = (width + slots * 18 - seats * seat) / 2; // where the line meets the servers
  const seatX = (k) => front + 6 + seat * (k + 0.5);
  const slotX = (k) => front - 18 * (Math.min(k, slots - 1) + 0.5);

  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${STAGE_HEIGHT}`);
  label(svg, "→", 10, y + 4);
  label(svg, "→", width - 10, y + 4);
  label(svg, "in", 4, y - 10, "start");
  label(svg, "out", width - 2, y - 10, "end");
  if (places === null) add(svg, "path", { class: "place", d: `M${front - 18 * slots},${y - 12}H${front}v24h${-18 * slots}` });
  else for (let k = 0; k < slots; k++) add(svg, "rect", { class: "place", x: slotX(k) - 9, y: y - 12, width: 18, height: 24 });
  const unseen = run.waiting.length - slots;
  if (slots) label(svg, unseen > 0 ? `waiting, and ${unseen} more` : "waiting", front - 9 * slots, 18);
  label(svg, servers > 1 ? "servers" : "server", seatX((seats - 1) / 2), 18);
  for (let k = 0; k < seats; k++) {
    add(svg, "circle", { class: "place", cx: seatX(k), cy: y, r: Math.min(15, seat / 2 - 1) });
    if (phases.length) label(svg, phases[k], seatX(k), y + 31);
  }
  if (places !== null) label(svg, "lost:", 4, STAGE_HEIGHT - 8, "start");

  function move(customer, x, toY, fades = false) {
    customer.x = (customer.x ?? 0) + pace * (x - (customer.x ?? 0));
    customer.y = (customer.y ?? y) + pace * (toY - (customer.y ?? y));
    const opacity = fades ? Math.min(Math.abs(x - customer.x) / 12, 1) : 1;
    drawCustomer(svg, customer.look, customer.x, customer.y, 6.5, { opacity });
    if (customer.lost) drawCross(svg, customer.x, customer.y, 9);
  }
  run.waiting.slice(0, slots).forEach((customer, k) => move(customer, slotX(k), y));
  run.serving.forEach((customer, k) => customer && move(customer, seatX(phases.length ? customer.phase : k), y));
  run.gone.filter((customer) => !customer.lost).forEach((customer) => move(customer, width - 10, y, true));
  const lost = run.gone.filter((customer) => customer.lost);
  lost.forEach((customer, k) => move(customer, 48 + 22 * k, STAGE_HEIGHT - 12));
}

function drawChart(svg, width, height, run) {
  const { views, unit, cut, lumped } = run.data;
  const span = run.data.span / (width < 450 ? 2 : 1);
  const rows = views[0].exact.length;
  const [top, bottom] = [4, height - 40];
  const [left, split, right] = [46, 0.64 * width, width - 12];
  const rowHeight = (bottom - top) / rows;
  const py = (n) => bottom - (n + 0.5) * rowHeight;
  const earliest = Math.max(run.time - 0.97 * span, 0);
  const px = (time) => left + ((time - earliest) / span) * (split - 14 - left);

  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  const stride = Math.ceil(15 / rowHeight); // so that the numbers do not touch
  for (let n = 0; n < rows; n++) {
    if (n !== 0 && ((rows - 1 - n) % stride || n < stride)) continue;
    add(svg, "line", { class: "grid", x1: left, x2: right, y1: py(n), y2: py(n) });
    label(svg, lumped && n === rows - 1 ? `${n}+` : n, left - 5, py(n) + 4, "end");
  }
  label(svg, "Number present", -(top + bottom) / 2, 12, "middle", { transform: "rotate(-90)" });
  for (const time of ticks(earliest, earliest + span, width < 450 ? 3 : 6)) {
    const clearOfTheHistogram = px(time) + 4 * String(time).length < split - 20;
    if (clearOfTheHistogram) label(svg, time, px(time), bottom + 16);
  }
  label(svg, unit ? `Time (${unit})` : "Time", (left + split) / 2, height - 5);

  const timeline = clipped(svg, left, 0, split - 8, bottom);
  if (cut !== null) add(timeline, "line", { class: "cut", x1: left, x2: split, y1: py(cut + 0.5), y2: py(cut + 0.5) });
  const level = (n) => py(Math.min(n, rows - 1));
  const steps = run.history.map((event) => `H${px(event.time)}V${level(event.after)}`).join("");
  add(timeline, "path", { class: "staircase", d: `M${left},${level(run.history[0]?.before ?? 0)}${steps}H${px(run.time)}` });
  const looks = views.map((view) => view.of);
  for (const { time, kind, who, before, after, crossed } of run.history) {
    // An event that a histogram counts is marked in that histogram's colour.
    const look = kind === LEAVE ? looks.indexOf("departures") : kind <= LOSE ? looks.indexOf(who) : -1;
    if (look >= 0) drawCustomer(timeline, look, px(time), level(Math.min(before, after)), 4);
    if (crossed) drawTriangle(timeline, px(time), py(cut + 0.5), kind === JOIN);
    if (kind === LOSE) drawCross(timeline, px(time), level(after), 6);
  }

  const longest = 1.35 * Math.max(...views.flatMap((view) => view.exact));
  const length = (fraction) => (fraction / longest) * (right - split);
  for (const fraction of ticks(0, longest, width < 450 ? 3 : 4)) {
    label(svg, fraction, split + length(fraction), bottom + 16, "middle", { class: "fraction" });
  }
  label(svg, "Fraction", (split + right) / 2, height - 5);
  const histogram = clipped(svg, split - 4, 0, width, bottom);
  const thickness = (0.8 * rowHeight) / views.length;
  views.forEach((view, k) => {
    run.fractions(k).forEach((fraction, n) => {
      const y = py(n) - 0.4 * rowHeight + k * thickness;
      add(histogram, "rect", { class: `bar fill-${k}`, x: split, y, width: length(Math.min(fraction, longest)), height: thickness });
      // Early in a run a bar can be longer than the axis, and an arrowhead then says so.
      if (fraction > longest) add(histogram, "path", { class: `beyond fill-${k}`, d: `M${right + 2},${y + thickness / 2 - 5}l8,5l-8,5z` });
      add(histogram, "circle", { class: `exact exact-${k}`, cx: split + length(view.exact[n]), cy: y + thickness / 2, r: 3 });
    });
  });
}
