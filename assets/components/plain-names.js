// Streamlit gives screen readers a widget's label as it was written, in Markdown. This leaves them the plain text.

const MARKUP = /\\([\\`*_[\]<>#$~|&:+=.)-])|:material\/\w+:\s*|\*\*|\u2060/g;
const STREAMLITS = "[aria-label]:not(.stBidiComponent *)";

/** @type {WeakMap<Element, string | null>} What each element was left with, so that no name is stripped twice. */
const stripped = new WeakMap();

function stripAll() {
  for (const element of document.querySelectorAll(STREAMLITS)) {
    const written = element.getAttribute("aria-label") ?? "";
    if (stripped.get(element) === written) continue;
    const plain = written.replace(MARKUP, "$1");
    stripped.set(element, plain);
    if (plain !== written) element.setAttribute("aria-label", plain);
  }
}

/** @param {AbortSignal} signal */
export function keepNamesPlain(signal) {
  const observer = new MutationObserver((changes) => {
    if (changes.some(({ target }) => target.isConnected && !target.parentElement?.closest(".stBidiComponent"))) stripAll();
  });
  observer.observe(document.body, { subtree: true, childList: true, attributeFilter: ["aria-label"] });
  signal.addEventListener("abort", () => observer.disconnect());
  stripAll();
}
