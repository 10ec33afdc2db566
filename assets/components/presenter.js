// The controls of a presentation: its steps, the keys and clickers that move through them, and full screen.
import { clamp, fill, html, set, write } from "./dom.js";
import { component } from "./host.js";

/** @type {Record<string, number>} */
const KEYS = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };

export default component(({ root, send, signal }) => {
  let data = { steps: [""], step: 0 };

  /** @type {(label: string, click: () => void) => HTMLButtonElement} */
  function button(label, click) {
    const made = html("button", { type: "button" }, label);
    made.addEventListener("click", click);
    return made;
  }

  /** @param {number} to */
  function go(to) {
    const step = clamp(to, 0, data.steps.length - 1);
    if (step === data.step) return;
    data = { ...data, step };
    send("step", { step });
    draw();
  }

  const leaveFullScreen = () => document.fullscreenElement && document.exitFullscreen();
  const [back, next] = [button("Back", () => go(data.step - 1)), button("Next", () => go(data.step + 1))];
  const steps = html("div");
  const whole = button("Full screen", () => leaveFullScreen() || document.documentElement.requestFullscreen());
  const exit = button("Exit", () => send("exit", {}));
  whole.hidden = !document.fullscreenEnabled;
  root.append(html("nav", { class: "wp-presenter", "aria-label": "Presentation" }, back, next, steps, whole, exit));

  function draw() {
    back.disabled = data.step === 0;
    next.disabled = data.step === data.steps.length - 1;
    fill(steps, data.steps, (at) => button("", () => go(at)), (one, name, at) => {
      write(one, name);
      set(one, { "aria-current": at === data.step ? "step" : null });
    });
  }

  addEventListener("keydown", (event) => {
    const taken = event.target instanceof HTMLInputElement && event.key.startsWith("Arrow");
    if (!(event.key in KEYS) || taken || event.altKey || event.metaKey) return;
    event.preventDefault();
    go(data.step + KEYS[event.key]);
  }, { signal });
  signal.addEventListener("abort", leaveFullScreen);
  return (/** @type {typeof data} */ given) => {
    data = given;
    draw();
  };
});
