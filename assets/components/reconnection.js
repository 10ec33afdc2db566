// After a broken connection the server may have forgotten this tab, and would drop its next edit. So the page takes
// no input until the server has been told what the tab was showing, and has drawn it again.
import { html, set } from "./dom.js";

/** @typedef {HTMLInputElement | HTMLTextAreaElement} Box */

/**
 * Puts text back as if it had been typed, and saves it if it had been entered.
 * @param {{box: Box, text: string, entered: boolean}} typed
 */
function retype({ box, text, entered }) {
  if (!box.isConnected) return;
  box.focus();
  if (box.value !== text) {
    Reflect.set(Object.getPrototypeOf(box), "value", text, box); // React ignores a plain assignment.
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }
  if (entered) setTimeout(() => box.blur());
}

/**
 * @param {() => void} resume Tells the server what the tab was showing.
 * @param {AbortSignal} signal
 * @returns {() => void} To be called when the server has answered.
 */
export function guardReconnection(resume, signal) {
  const app = /** @type {HTMLElement} */ (document.querySelector("[data-testid=stApp]"));
  const veil = html("div", { class: "wp-reconnecting", role: "status" }, html("p", {}, "Reconnecting. Your work is kept."));
  /** @type {"live" | "broken" | "resuming" | "redrawing"} */
  let state = "live";
  /** @type {{box: Box, text: string, entered: boolean} | null} Typing that the server may not have. */
  let typed = null;

  function look() {
    const connected = app.dataset.testConnectionState === "CONNECTED";
    const idle = app.dataset.testScriptState === "notRunning";
    if (!connected) state = "broken";
    else if (state === "broken") {
      state = "resuming";
      resume();
    } else if (state === "redrawing" && idle) {
      state = "live";
      if (typed) retype(typed);
      typed = null;
    } else if (state === "live" && idle && typed?.entered) typed = null;
    if (veil.isConnected === (state !== "live")) return;
    set(app, { "aria-disabled": state === "live" ? null : true });
    if (state === "live") veil.remove();
    else document.body.append(veil);
  }

  const options = { signal, capture: true };
  const note = (/** @type {Event} */ { target: box }) => {
    const text = box instanceof HTMLTextAreaElement || (box instanceof HTMLInputElement && ["text", "number"].includes(box.type));
    if (text && state === "live" && !box.role && !box.closest(".stBidiComponent")) typed = { box, text: box.value, entered: false };
  };
  const enter = (/** @type {Event} */ { target }) => {
    if (state === "live" && typed?.box === target && !typed.box.disabled) typed.entered = true;
  };
  addEventListener("input", note, options);
  addEventListener("focusout", enter, options);
  addEventListener("keydown", (event) => {
    if (state === "live") return event.key === "Enter" && event.target instanceof HTMLInputElement && enter(event);
    event.stopPropagation();
    if (!event.ctrlKey && !event.metaKey && event.key !== "F5") event.preventDefault();
  }, options);
  const observer = new MutationObserver(look);
  observer.observe(app, { attributeFilter: ["data-test-connection-state", "data-test-script-state"] });
  signal.addEventListener("abort", () => {
    observer.disconnect();
    veil.remove();
    set(app, { "aria-disabled": null });
  });
  return () => {
    if (state === "resuming") state = "redrawing";
    look();
  };
}
