// A link to an equation, a theorem, an algorithm or a term shows it, on hover, focus or a first tap.
(() => {
  "use strict";
  const DATA = new URL("previews.data.js", document.currentScript.src);
  const LINKS = "article a:is([href*='#eq-'], [href*='#theorem-'], [href*='#algorithm-'], [href*='#term-'], [class*='term-'])";
  const box = Object.assign(document.createElement("div"), { id: "preview", hidden: true });
  box.setAttribute("role", "tooltip");
  const drawn = new Map();
  let loading, current, timer, touched;

  const linkAt = ({ target }) => target.closest?.(LINKS);
  const previewOf = (link) => [link.hash.slice(1), ...link.classList].map((key) => window.previews?.[key]).find(Boolean);

  async function show(link, tapped = false) {
    clearTimeout(timer);
    if (link === current) return;
    hide();
    current = link;
    await (loading ??= new Promise((done) => {
      document.head.append(Object.assign(document.createElement("script"), { src: DATA, onload: done, onerror: done }));
    }));
    if (!window.previews) loading = null; // so that the next link tries again
    const html = previewOf(link);
    if (link !== current || !html) return;
    const content = drawn.get(html) ?? Object.assign(document.createElement("div"), { innerHTML: html });
    document.body.append(box);
    box.replaceChildren(content);
    if (tapped) box.insertAdjacentHTML("beforeend", "<small>Tap the link again to go there.</small>");
    Object.assign(box.style, { visibility: "hidden", left: 0, top: 0 });
    box.hidden = false;
    if (!drawn.has(html) && content.querySelector(".math")) {
      keepPunctuationWithFormulas(content);
      await mathematics.typeset([content]);
    }
    if (content.isConnected) drawn.set(html, content);
    if (link !== current) return;
    overflow.fit([...content.querySelectorAll(".math")]);
    place(link);
    link.setAttribute("aria-describedby", box.id);
  }

  function place(link) {
    const [anchor, size] = [link.getBoundingClientRect(), box.getBoundingClientRect()];
    const width = document.documentElement.clientWidth;
    const left = Math.max(8, Math.min(anchor.left + (anchor.width - size.width) / 2, width - size.width - 8));
    const above = anchor.bottom + size.height + 12 > innerHeight && anchor.top > size.height + 12;
    const top = above ? anchor.top - size.height - 4 : anchor.bottom + 4;
    Object.assign(box.style, { left: `${left + scrollX}px`, top: `${top + scrollY}px`, visibility: "" });
  }

  function hide() {
    clearTimeout(timer);
    current?.removeAttribute("aria-describedby");
    current = null;
    box.hidden = true;
  }

  // The delays let the pointer pass over a link, and cross from a link to its preview.
  document.addEventListener("pointerover", (event) => {
    if (event.pointerType === "touch") return;
    const link = linkAt(event);
    clearTimeout(timer);
    if (link) timer = setTimeout(show, 120, link);
    else if (current && !box.contains(event.target) && current !== document.activeElement) timer = setTimeout(hide, 250);
  });
  document.addEventListener("pointerdown", (event) => {
    touched = event.pointerType === "touch";
  });
  document.addEventListener("click", (event) => {
    const link = linkAt(event);
    if (link && touched && event.detail && link !== current) {
      event.preventDefault();
      show(link, true);
    } else if (!box.contains(event.target)) hide();
  });
  document.addEventListener("focusin", (event) => {
    if (linkAt(event) && !touched) show(linkAt(event));
  });
  document.addEventListener("focusout", (event) => {
    if (event.target === current && !box.matches(":hover")) hide();
  });
  document.addEventListener("keydown", ({ key }) => {
    touched = false;
    if (key === "Escape") hide();
  });
  // The page moves under a preview while its mathematics is typeset, and when a dropdown opens.
  new ResizeObserver(() => current?.hasAttribute("aria-describedby") && place(current)).observe(document.documentElement);
})();
