// The talk's own window decides where the talk is. The copy in the speaker's window only follows it, and passes on
// the keys and clicks that it gets. reveal.js would have each set the other's place, and a late echo then undoes a step.
(() => {
  "use strict";
  const controls = () => [...document.querySelectorAll(".widget :is(button, input, select)")];
  function read({ data }) {
    try {
      return JSON.parse(data) ?? {};
    } catch {
      return {};
    }
  }

  if (!new URLSearchParams(location.search).has("receiver")) {
    addEventListener("message", (event) => {
      const { namespace, keyCode, control, value } = read(event);
      if (namespace !== "speaker" || event.source?.parent.opener !== window) return;
      if (keyCode) {
        document.activeElement?.blur();
        return Reveal.triggerKey(keyCode);
      }
      const target = controls()[control];
      if (target.tagName === "BUTTON") return target.click();
      target.value = value;
      target.dispatchEvent(new Event("input", { bubbles: true }));
    });
    return;
  }

  const send = (message) => parent.opener?.postMessage(JSON.stringify({ namespace: "speaker", ...message }), "*");
  function passOnKey(event, keyCode) {
    event.stopImmediatePropagation();
    send({ keyCode });
  }
  function passOnControl({ type, target }) {
    const control = controls().indexOf(target);
    if (control >= 0 && (type === "click") === (target.tagName === "BUTTON")) send({ control, value: target.value });
  }

  addEventListener("message", (event) => read(event).method === "triggerKey" && passOnKey(event, read(event).args[0]), true);
  addEventListener("keydown", (event) => event.key !== "Tab" && !event.target.matches("input") && passOnKey(event, event.keyCode), true);
  addEventListener("click", passOnControl);
  addEventListener("input", passOnControl);
  // The speaker's window needs the first event, "ready", and no later one.
  Reveal.on("ready", () => setTimeout(() => Reveal.configure({ postMessageEvents: false, touch: false, controls: false })));
})();
