// Joins a component to Streamlit: it is built once, drawn with each new set of data, and its events arrive in order.

/**
 * @typedef {object} Host
 * @property {HTMLElement} root The component's own element.
 * @property {(kind: string, payload: object) => void} send Tells the server. The next draw has its answer.
 * @property {AbortSignal} signal Aborted when the component leaves the page.
 */

/**
 * @template Data
 * @typedef {object} Arguments What Streamlit calls a module's default export with.
 * @property {{data: Data, handled: number, session: string, study: number}} data
 * @property {HTMLElement} parentElement
 * @property {(name: string, value: unknown) => void} setTriggerValue
 */

const REPEAT_MS = 2000;
let lastId = Date.now();

/**
 * Makes a module's default export. `setup` builds the component and returns the function that draws it.
 * Data that the server made before it had handled every event is not drawn, so nothing jumps back under the pointer.
 * @template Data
 * @param {(host: Host) => (data: Data) => void} setup
 */
export function component(setup) {
  /** @type {WeakMap<HTMLElement, (given: Arguments<Data>) => () => void>} */
  const mounted = new WeakMap();
  return (/** @type {Arguments<Data>} */ given) => {
    const update = mounted.get(given.parentElement) ?? mount(given, setup);
    mounted.set(given.parentElement, update);
    return update(given);
  };
}

/**
 * @template Data
 * @param {Arguments<Data>} latest
 * @param {(host: Host) => (data: Data) => void} setup
 */
function mount(latest, setup) {
  const root = latest.parentElement.appendChild(document.createElement("div"));
  const life = new AbortController();
  /** @type {{id: number, study: number, kind: string, payload: object}[]} */
  let outbox = [];
  let timer = 0;

  function post() {
    clearTimeout(timer);
    root.toggleAttribute("data-pending", outbox.length > 0);
    if (!outbox.length || !root.isConnected) return;
    latest.setTriggerValue("outbox", outbox);
    timer = setTimeout(post, REPEAT_MS);
  }

  const draw = setup({
    root,
    signal: life.signal,
    send(kind, payload) {
      outbox.push({ id: ++lastId, study: latest.data.study, kind, payload: structuredClone(payload) });
      post();
    },
  });
  return (/** @type {Arguments<Data>} */ given) => {
    const renewed = given.data.session !== latest.data.session;
    latest = given;
    outbox = outbox.filter((message) => message.id > given.data.handled);
    if (renewed || !outbox.length) post();
    if (!outbox.length) draw(given.data.data);
    return () => root.isConnected || life.abort();
  };
}
