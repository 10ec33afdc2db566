// A slider for each swing. While one is held the scores follow it, and each track marks where the leader changes.
import { leaderChanges, weightsOf } from "./additive.js";
import { fill, html, set, write } from "./dom.js";
import { component } from "./host.js";
import { percent, shown } from "./numbers.js";
import { previewed, showPreview } from "./preview.js";

/**
 * @typedef {{criterion: number, colour: string, range: string, rationale: string | null}} Slider
 * @typedef {object} Data
 * @property {import("./additive.js").Model} model
 * @property {Slider[]} sliders
 * @property {number} most The right end of every track.
 * @property {boolean} marks
 */

const ABOUT_MARKS = "A mark on a track shows where the leader changes.";

export default component(({ root, send, signal }) => {
  const list = root.appendChild(html("div", { class: "wp-swings" }));
  const note = root.appendChild(html("p", { class: "wp-swings-note" }));
  /** @type {Data} */
  let data;
  /** @type {Map<string, number>} Swings that have been moved since the server last answered. */
  const moved = new Map();
  /** @type {(() => void) | null} Sends the swing that is being moved. */
  let release = null;
  let [pressed, explained] = [false, -1];

  function letGo() {
    pressed = false;
    release?.();
    release = null;
  }

  /** @param {number} at */
  function newSlider(at) {
    const input = html("input", { type: "range", min: 0 });
    const rationale = html("input", { type: "text", placeholder: "Why?", class: "wp-why" });
    const label = html("div", { class: "wp-swing-label" }, html("strong"), html("small"), html("span"));
    const track = html("div", { class: "wp-swing-track" }, input, html("div", { class: "wp-marks" }));
    const name = () => data.model.criteria[data.sliders[at].criterion];
    const explain = () => {
      if (!pressed) explained = at;
      draw();
    };
    input.addEventListener("input", () => {
      const [criterion, swing] = [name(), input.valueAsNumber];
      const others = data.model.criteria.some((c, i) => c !== criterion && (moved.get(c) ?? data.model.swings[i]) > 0);
      if (swing > 0 || others) moved.set(criterion, swing);
      release = () => send("swing", { criterion, swing });
      explained = at;
      showPreview({ swings: moved });
      draw();
    });
    input.addEventListener("change", () => pressed || letGo());
    for (const kind of ["pointerdown", "keydown"]) input.addEventListener(kind, () => (pressed = true));
    for (const kind of ["pointerenter", "focus"]) input.addEventListener(kind, explain);
    input.addEventListener("blur", () => release && letGo());
    rationale.addEventListener("change", () => send("rationale", { criterion: name(), text: rationale.value }));
    return html("div", { class: "wp-swing" }, label, track, rationale);
  }

  /** @type {(track: Element, model: Data["model"], criterion: number) => string} Returns the marks in words. */
  function mark(track, model, criterion) {
    const changes = data.marks ? leaderChanges(model, criterion, data.most) : [];
    fill(track, changes, () => html("i"), (tick, { swing }) => {
      set(tick, { style: `left: ${(100 * swing) / data.most}%`, "data-swing": swing });
    });
    const swing = model.swings[criterion];
    const [lower, upper] = [changes.findLast((one) => one.swing <= swing), changes.find((one) => one.swing > swing)];
    const sentences = [
      lower && `Below ${shown(lower.swing, 3)}: ${model.options[lower.below]} leads.`,
      upper && `Above ${shown(upper.swing, 3)}: ${model.options[upper.above]} leads.`,
    ];
    return sentences.filter(Boolean).join(" ") || "The leader is the same all along this slider.";
  }

  function draw() {
    const model = previewed(data.model) ?? data.model;
    const weights = weightsOf(model.swings);
    fill(list, data.sliders, newSlider, (row, { criterion, colour, range, rationale }, at) => {
      const [name, swing] = [model.criteria[criterion], model.swings[criterion]];
      const [input, why] = row.querySelectorAll("input");
      const [title, levels, figure] = row.children[0].children;
      const changes = mark(row.children[1].children[1], model, criterion);
      write(title, name);
      write(levels, range);
      write(figure, `${shown(swing, 3)}${rationale === null ? "" : ` · weight ${percent(weights[criterion])}`}`);
      set(input, {
        max: data.most,
        step: data.most / 100,
        style: `--colour: ${colour}; --share: ${swing / data.most}`,
        "aria-label": `${name}, ${range}`,
        "aria-description": data.marks ? changes : null,
      });
      if (!release) input.valueAsNumber = swing;
      set(why, { "aria-label": `Rationale for ${name}`, title: rationale, hidden: rationale === null ? "" : null });
      if (at === explained && data.marks) write(note, `${name}. ${changes}`);
    });
    if (!data.marks || explained < 0) write(note, data.marks ? ABOUT_MARKS : "");
  }

  for (const kind of ["pointerup", "pointercancel", "keyup"]) addEventListener(kind, letGo, { signal });
  signal.addEventListener("abort", () => showPreview(null));
  return (/** @type {Data} */ given) => {
    data = given;
    if (!release) {
      moved.clear();
      showPreview(null);
    }
    draw();
    list.querySelectorAll("input[type=text]").forEach((why, at) => {
      if (why !== document.activeElement) /** @type {HTMLInputElement} */ (why).value = data.sliders[at].rationale ?? "";
    });
  };
});
