// Sliders and a plot. Every number comes from qlib; this file only picks a view and draws it.
function explorer(root, data, description) {
  const controls = data.sliders.map((slider) => {
    const row = add(root, "label");
    const shown = add(add(row, "span", {}, `${slider.label}: `), "b");
    const range = { min: 0, max: slider.values.length - 1, value: slider.values.indexOf(slider.start) };
    const input = add(row, "input", { type: "range", "aria-label": slider.label, ...range });
    return { values: slider.values, shown, input };
  });
  addSeriesKey(root, data.series);
  const svg = add(add(root, "div"), "svg", { class: "plot", role: "img", "aria-label": description, height: PLOT_HEIGHT });
  const sentence = add(root, "p", { class: "sentence", "aria-live": "polite" });

  function update() {
    let index = 0;
    for (const { values, shown, input } of controls) {
      index = index * values.length + input.valueAsNumber;
      shown.textContent = values[input.valueAsNumber];
      input.setAttribute("aria-valuetext", shown.textContent);
    }
    const view = data.views[index];
    if (sentence.textContent !== view.sentence) sentence.textContent = view.sentence;
    if (root.clientWidth > 100) drawPlot(svg, sizeOf(svg), { ...data, ...view });
  }
  root.addEventListener("input", update);
  return update;
}
