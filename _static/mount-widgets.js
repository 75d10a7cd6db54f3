// Brings to life each figure that carries data. qlib supplies the script that draws it.
document.addEventListener("DOMContentLoaded", () => {
  for (const script of document.querySelectorAll("script.widget-data")) {
    qlibWidgets.mount(script.closest("figure"), JSON.parse(script.textContent));
  }
});
