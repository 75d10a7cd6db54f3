// A link that carries edits in its fragment: `#edits=1.` and then unpadded base64url of the
// zlib-compressed UTF-8 JSON `{ "cell-<id>": { code, base }, ... }`, of at most 1 MB.
// This is a stored format, which every later version must read.
const editLinks = (() => {
  "use strict";
  const [START, VERSION, MOST_BYTES] = ["#edits=", "1", 1e6];
  const through = (bytes, transform) => new Blob([bytes]).stream().pipeThrough(transform);

  async function make(cells) {
    const edits = cells.map(({ element, edits: { current } }) => [element.id, { code: current.code, base: current.base }]);
    const packed = through(JSON.stringify(Object.fromEntries(edits)), new CompressionStream("deflate"));
    const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
    const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    const payload = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
    return new URL(`${START}${VERSION}.${payload}`, location.href).href;
  }

  async function unpack(payload) {
    const bytes = Uint8Array.from(atob(payload.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
    const reader = through(bytes, new DecompressionStream("deflate")).getReader();
    const parts = [];
    for (let part, size = 0; !(part = await reader.read()).done; parts.push(part.value)) {
      if ((size += part.value.length) > MOST_BYTES) throw new RangeError();
    }
    const edits = Object.entries(JSON.parse(await new Blob(parts).text()));
    if (!edits.length || !edits.every(([, edit]) => CellEdits.valid(edit))) throw new TypeError();
    return edits.map(([anchor, { code, base }]) => {
      code = code.replace(/\r\n?/g, "\n"); // as the text box will
      return [anchor, { code, base, link: CellEdits.fingerprint(code) }];
    });
  }

  // Offers the edits in the page's URL, now and whenever it changes. `changed` is told of each cell.
  function open(cells, changed) {
    const panel = Object.assign(document.createElement("div"), { className: "link-panel", tabIndex: -1 });

    function say(place, pieces, choices = {}, previews = []) {
      const [words, bar] = [document.createElement("p"), Object.assign(document.createElement("p"), { className: "cell-bar" })];
      LiveCell.write(words, pieces);
      words.setAttribute("role", "status");
      for (const [textContent, choose] of Object.entries(choices)) {
        bar.append(Object.assign(document.createElement("button"), { type: "button", textContent, onclick: choose }));
      }
      panel.replaceChildren(words, ...previews, bar);
      place.before(panel);
      dropdowns.reveal(panel);
      panel.focus({ preventScroll: true });
    }

    function giveBack() {
      for (const cell of cells.filter(({ edits }) => edits.isOnLoan)) {
        cell.edits.giveBack();
        changed(cell);
      }
    }

    function offer(offered, unknown) {
      const place = offered[0][0].element;
      const origin = ["The link that you opened has code for ", ...LiveCell.listed(offered.map(([cell]) => cell)),
        ". Whoever made the link wrote it, not the book’s authors. Opening a link runs nothing, so read the code before you press Run.",
        unknown ? " The link also has code for a cell that this page no longer has." : ""];
      const keep = () => {
        for (const [cell, edit] of offered) {
          cell.edits.replace(cell.edits.isOnLoan ? cell.edits.current : edit);
          changed(cell);
        }
        say(place, ["The link’s code is saved in this browser. Undo, under a cell, brings back any earlier edit of yours."]);
      };
      const decline = () => {
        giveBack();
        say(place, ["The link’s code was not kept."]);
      };
      const isSame = ([{ edits }, edit]) => edits.stored?.code === edit.code;
      const inTheWay = offered.filter((pair) => pair[0].edits.stored && !isSame(pair));
      if (inTheWay.length) {
        const previews = offered.map(([{ name }, { code }]) =>
          Object.assign(document.createElement("pre"), { textContent: `# ${name}, from the link\n${code}`, tabIndex: 0 }));
        const own = [" You have saved edits of your own to ", ...LiveCell.listed(inTheWay.map(([cell]) => cell)),
          ", which the page still shows."];
        return say(place, [...origin, ...own], { "Use the link’s code": keep, "Keep my edits": decline }, previews);
      }
      for (const [cell, edit] of offered.filter((pair) => !isSame(pair))) {
        cell.edits.borrow(edit);
        changed(cell);
      }
      say(place, [...origin, " It is saved only if you keep it or edit it."], { "Keep it": keep, "Discard it": decline });
    }

    async function follow() {
      const { hash } = location;
      if (!hash.startsWith(START)) return;
      const [version, payload] = hash.slice(START.length).split(".");
      const refuse = (words) => say(cells[0].element, [`The link that you opened ${words}`]);
      giveBack();
      if (version !== VERSION) return refuse("is from a later version of this book, so its code cannot be shown here.");
      const edits = await unpack(payload).catch(() => null);
      if (!edits) return refuse("is damaged, or was cut short, so its code cannot be shown. Ask for the whole link.");
      const byAnchor = new Map(edits);
      const offered = cells.filter(({ element }) => byAnchor.has(element.id)).map((cell) => [cell, byAnchor.get(cell.element.id)]);
      if (!offered.length) return refuse("has code only for cells that this page does not have.");
      offer(offered, offered.length < edits.length);
    }

    addEventListener("hashchange", follow);
    follow();
  }

  return { make, open };
})();
