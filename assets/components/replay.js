// Plays one or two runs on one clock. It holds a window of them, and asks for the next before it is needed.
import { button, zoomButtons } from "./diagram.js";
import { clamp, html, set } from "./dom.js";
import { component } from "./host.js";
import { Scene, shown } from "./replay-scene.js";

/**
 * @typedef {object} Data
 * @property {import("./replay-scene.js").Run[]} runs
 * @property {{name: string, colour: string}[]} kinds
 * @property {number} end
 * @property {string} unit
 * @property {number} speed Time units a second, to start with.
 * @property {{start: number, renew: number, end: number}} window After `renew`, the next window is asked for.
 * @property {string} version Changes with the runs and the window.
 */

const SPEEDS = [0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50];

export default component(({ root, send, signal }) => {
  /** @type {Data | undefined} */ let data;
  /** @type {Scene[]} */ const scenes = [];
  let [time, frame, lastFrame] = [0, 0, 0];
  let asked = false;

  const play = button("Play", () => (frame ? pause() : start()));
  const scrubber = html("input", { type: "range", min: 0, step: "any", "aria-label": "Position in the run" });
  const clock = html("input", { type: "number", min: 0, step: "any", "aria-label": "Time", class: "wp-tool" });
  const length = html("span");
  const speed = html("select", { "aria-label": "Speed", class: "wp-tool" });
  const stage = html("div", { class: "wp-stage" });
  const legend = html("div", { class: "wp-kinds" });
  const zoom = zoomButtons(() => scenes.map((scene) => scene.board));
  const fill = () => (document.fullscreenElement === root ? document.exitFullscreen() : root.requestFullscreen());
  if (document.fullscreenEnabled) zoom.append(button("Full screen", fill));
  root.className = "wp-replay";
  root.append(
    html("div", { class: "wp-tools" }, play, scrubber, clock, length, speed),
    stage,
    html("footer", {}, legend, zoom),
  );
  scrubber.addEventListener("input", () => show(scrubber.valueAsNumber));
  clock.addEventListener("focus", pause);
  clock.addEventListener("change", () => show(clock.valueAsNumber || 0));
  const resizing = new ResizeObserver(arrange);
  resizing.observe(root);
  signal.addEventListener("abort", () => {
    pause();
    resizing.disconnect();
  });

  function start() {
    if (data && time >= data.end) show(0);
    set(play, { "aria-label": "Pause", title: "Pause" }).textContent = "Pause";
    clock.blur();
    lastFrame = performance.now();
    frame = requestAnimationFrame(advance);
  }

  function pause() {
    cancelAnimationFrame(frame);
    frame = 0;
    set(play, { "aria-label": "Play", title: "Play" }).textContent = "Play";
    show(time);
  }

  /** The clock waits at the end of a window, and a hidden tab does not run on. @param {number} now */
  function advance(now) {
    const elapsed = clamp(now - lastFrame, 1, 100);
    lastFrame = now;
    frame = requestAnimationFrame(advance);
    if (!data || stage.hasAttribute("data-loading")) return;
    show(Math.min(time + (Number(speed.value) * elapsed) / 1000, data.window.end), elapsed);
    if (time >= data.end) pause();
  }

  /** @param {number} wanted */
  function show(wanted, elapsed = 0) {
    if (!data) return;
    time = clamp(wanted, 0, data.end);
    const held = data.window.start <= time && time <= data.window.end;
    if (!asked && (!held || (time >= data.window.renew && data.window.end < data.end))) {
      asked = true;
      send("window", { time });
    }
    stage.toggleAttribute("data-loading", !held);
    scrubber.valueAsNumber = time;
    set(scrubber, { "aria-valuetext": `${shown(time)} ${data.unit}` });
    if (document.activeElement !== clock) clock.value = time.toFixed(clamp(1 - Math.floor(Math.log10(data.speed)), 0, 12));
    root.dataset.time = String(time);
    if (held) for (const scene of scenes) scene.show(time, elapsed);
  }

  /** Two runs stand side by side, or one above the other if that draws them larger. */
  function arrange() {
    for (const { board } of scenes) board.largest = document.fullscreenElement === root ? 3 : 1.25;
    const box = scenes[0]?.board.bounds;
    if (!box) return;
    const [width, height] = [stage.clientWidth, Math.max(340, innerHeight - (document.fullscreenElement === root ? 130 : 260))];
    const scale = (/** @type {number} */ across, /** @type {number} */ down) =>
      Math.min(scenes[0].board.largest, width / across / box.width, (height / down - 30) / box.height);
    const across = width > 640 && scale(scenes.length, 1) >= scale(1, scenes.length) ? scenes.length : 1;
    const fitting = width > 640 ? Math.max(scale(across, scenes.length / across), Math.min(0.6, width / across / box.width)) : width / box.width;
    stage.style.gridTemplateColumns = `repeat(${across}, minmax(0, 1fr))`;
    stage.style.setProperty("--height", `${clamp(fitting * box.height, 170, Math.max(height, 560))}px`);
  }

  /** @param {Data} given */
  function load(given) {
    if (given.speed !== data?.speed || given.unit !== data.unit) {
      const options = SPEEDS.map((times) => Number((times * given.speed).toPrecision(2)));
      speed.replaceChildren(...options.map((value) => html("option", { value }, `${value.toLocaleString("en", { maximumSignificantDigits: 2 })} ${value === 1 ? given.unit.replace(/s$/, "") : given.unit} a second`)));
      speed.selectedIndex = SPEEDS.indexOf(1);
    }
    for (const input of [scrubber, clock]) set(input, { max: given.end });
    length.textContent = `of ${shown(given.end)} ${given.unit}`;
    const named = given.kinds.filter((kind) => kind.name && given.kinds.length > 1);
    legend.replaceChildren(...named.map(({ name, colour }) => html("span", { style: `--colour: ${colour}` }, name)));
    for (const scene of scenes.splice(given.runs.length)) scene.element.remove();
    given.runs.forEach((run, index) => {
      const scene = (scenes[index] ??= new Scene(signal));
      if (!scene.element.isConnected) stage.append(scene.element);
      scene.load(run, given.kinds.map((kind) => kind.colour));
      if (JSON.stringify(run.marks) === JSON.stringify(data?.runs[index]?.marks)) return;
      scene.marks.replaceChildren(...run.marks.map((mark) => button(mark.label, () => {
        pause();
        show(mark.time);
      })));
    });
    data = given;
    arrange();
  }

  return (/** @type {Data} */ given) => {
    asked = false;
    if (given.version !== data?.version) load(given);
    show(time, frame ? 1 : 0);
  };
});
