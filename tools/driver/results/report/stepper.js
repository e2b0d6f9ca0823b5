// The stepper. steps.py has worked out every step; this only shows them.
"use strict";

const byId = (id) => document.getElementById(id);
const grouped = (number) => number.toLocaleString("en");

// Text only ever enters the page as text, here and through textContent.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

async function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return JSON.parse(await new Response(stream).text());
}

const isWar = (step) => ["W", "C", "L", "state"].every((name) => name in step.values);

// Each region's name, its first and last positions, and those in the paper's symbols.
function regionsOf(step) {
  if (!isWar(step)) return [["LRU queue", 1, step.length, ""]];
  const sequential = Number(step.values.L);
  const guarded = Math.min(Number(step.values.C), sequential);
  return [
    ["Protected region", 1, guarded, guarded < Number(step.values.C) ? "L" : "C"],
    ["Sequential region", guarded + 1, sequential, "L"],
    ["LRU region", sequential + 1, Math.max(step.capacity, step.length), step.reserve ? "M − reserve" : "M"],
  ].filter(([, first, last]) => first <= last);
}

const region = (name, remark, cells) =>
  element("div", "region", element("h3", "", name, element("small", "", remark)), cells);

function drawCell(step, position, name) {
  const cell = element("span", "cell", element("small", "", position), element("b", "", name));
  cell.classList.toggle("accessed", step.accessed.includes(position));
  cell.classList.toggle("working", isWar(step) && position <= Number(step.values.W));
  cell.classList.toggle("victim", position === step.position);
  return cell;
}

function drawRegion(step, [name, first, last, symbol]) {
  const cells = element("div", "cells");
  let next = first;
  const skipTo = (position) => {
    if (position > next) cells.append(element("span", "gap", `… ${grouped(position - next)} more …`));
  };

  for (const [start, pages] of step.queue) {
    pages.forEach((page, offset) => {
      const position = start + offset;
      if (position < first || position > last) return;
      skipTo(position);
      cells.append(drawCell(step, position, page));
      next = position + 1;
    });
  }
  skipTo(Math.min(last, step.length) + 1);
  if (!cells.children.length) cells.append(element("span", "gap", "empty"));

  const extent = symbol ? `up to ${symbol} = ${grouped(last)}`
    : `${grouped(step.length)} of ${grouped(step.capacity)} frames in use`;
  return region(name, extent, cells);
}

const TRANSFERS = [
  ["waiting", "Waiting", "read ahead, not yet used"],
  ["wasted", "Wasted", "given up unused"],
  ["ahead", "Read ahead", "after this choice"],
  ["cleaned", "Cleaned", "written, and kept"],
];

// The row of waiting pages stays even if it is empty, so that the page does not jump.
function drawTransfers(run, step) {
  const rows = TRANSFERS.filter(([kind]) => step[kind] || (kind === "waiting" && run.readsAhead));
  byId("transfers").replaceChildren(...rows.map(([kind, title, meaning]) => {
    const [count, pages] = step[kind] ?? [0, []];
    const cells = element("div", "cells", ...pages.map((page) => element("span", `cell ${kind}`, page)));
    if (count > pages.length) cells.append(element("span", "gap", `… ${grouped(count - pages.length)} more`));
    if (!count) cells.append(element("span", "gap", "none"));
    return region(title, meaning, cells);
  }));
}

function drawValues(run, step) {
  const { state, ...values } = step.values;
  if (run.instances > 1) values.instance = step.instance;
  if (step.reserve) {
    values.reserve = `${grouped(step.reserve)} of M = ${grouped(step.reserve + step.capacity)} frames, for reading ahead`;
  }
  if (step.reference) values.reference = grouped(step.reference);
  const pairs = Object.entries(values);
  if (state) pairs.unshift(["state", state.replace("lru", "LRU").replaceAll("-", " ")]);
  byId("values").replaceChildren(...pairs.map(([name, value]) => definition(name, value)));
}

const signed = (points) => (points > 0 ? "+" : "") + grouped(points);
const definition = (name, text) => element("div", "", element("dt", "", name), element("dd", "", text));

function drawScore({ terms = [] }) {
  const total = terms.reduce((sum, [, , points]) => sum + points, 0);
  byId("score").hidden = !terms.length;
  byId("score").querySelector("h3").textContent = `The victim's score: ${signed(total)} points`;
  byId("score").querySelector("dl").replaceChildren(...terms.map(([feature, value, points]) =>
    definition(`${feature} = ${value}`, signed(points))));
}

function drawLearnt(run, step) {
  const lesson = run.lessons.findLast(({ fault, instance }) => fault <= step.fault && instance === step.instance);
  byId("learnt").hidden = !lesson;
  if (!lesson) return;

  const features = new Map();
  for (const [feature, value, points] of lesson.terms) {
    features.set(feature, [...features.get(feature) ?? [], `${value} (${signed(points)})`]);
  }
  byId("learnt").querySelector("summary").textContent =
    `Learnt by fault ${grouped(lesson.fault)}: the values that count most, and their points`;
  byId("learnt").querySelector("dl").replaceChildren(...[...features].map(([feature, values]) =>
    definition(feature, values.join(", "))));
}

function drawStep(run, step) {
  const names = step.queue.flatMap(([, pages]) => pages);
  byId("step").dataset.fault = step.fault;
  byId("fault").replaceChildren(grouped(step.fault), " ", element("small", "", `of ${grouped(run.misses)}`));
  byId("page-label").textContent = step.isFirstUse && step.page !== null ? "Page that waited" : "Missing page";
  byId("kind").textContent = run.misses === run.faults || step.page === null ? ""
    : step.isFirstUse ? "first use" : `fault ${grouped(step.faults ?? step.fault)} of ${grouped(run.faults)}`;
  byId("page").textContent = step.page ?? "none";
  byId("victim").textContent = step.victim ?? "none";
  byId("dirty").textContent = step.victim === null || step.dirty === null ? "" : step.dirty ? "dirty: written back" : "clean";
  byId("accessed").textContent = grouped(step.accessedCount);
  byId("why").textContent = step.why;
  byId("approximate").hidden = !step.approximate;
  byId("working-key").hidden = !isWar(step);
  byId("queue").style.setProperty("--name-length", Math.max(4, ...names.map((name) => name.length)));
  byId("queue").replaceChildren(...regionsOf(step).map((region) => drawRegion(step, region)));
  drawTransfers(run, step);
  drawValues(run, step);
  drawScore(step);
  drawLearnt(run, step);
}

function describeRun(run, steps) {
  const isSampled = run.view === "sampled" && run.policy !== "opt";
  const hasFirstUses = run.misses > run.faults;
  byId("fault-label").textContent = hasFirstUses ? "Fault or first use" : "Fault";
  byId("go-to-label").textContent = hasFirstUses ? "Go to number" : "Go to fault";
  byId("accessed-label").textContent = isSampled ? "Accessed bits found set" : "Pages hit";
  byId("accessed-key").textContent = isSampled ? "accessed bit found set" : "hit since the last fault";
  byId("next-state").hidden = !steps.some((step) => "state" in step.values);

  const stretches = [];
  for (const { fault } of steps) {
    if (stretches.length && fault <= stretches.at(-1)[1] + 1) stretches.at(-1)[1] = fault;
    else stretches.push([fault, fault]);
  }
  byId("steps-thinned").hidden = run.shown === run.misses;
  byId("steps-thinned").lastElementChild.textContent =
    `the stepper holds ${grouped(run.shown)} of the ${grouped(run.misses)} faults${hasFirstUses ? " and first uses" : ""}: ` +
    `${stretches.map((ends) => ends.map(grouped).join("–")).join(", ")}. --events saves them all.`;
}

class Stepper {
  run = null;
  steps = [];
  index = 0;
  timer = null;

  constructor() {
    byId("previous").onclick = () => this.pauseAt(this.index - 1);
    byId("next").onclick = () => this.pauseAt(this.index + 1);
    byId("next-state").onclick = () => this.pauseAt(this.nextState());
    byId("slider").oninput = (event) => this.pauseAt(Number(event.target.value));
    byId("go-to").onchange = (event) => this.pauseAt(this.nearest(Number(event.target.value)));
    byId("play").onclick = () => this.setPlaying(!this.timer);
    byId("speed").onchange = () => this.setPlaying(Boolean(this.timer));
    document.addEventListener("keydown", (event) => this.press(event));
  }

  async load(run) {
    this.setPlaying(false);
    this.run = run;
    this.steps = [];
    delete byId("step").dataset.fault;
    if (!run) return;

    const steps = await unpack(run.steps);
    if (this.run !== run) return; // another was chosen meanwhile
    this.steps = steps;
    byId("slider").max = steps.length - 1;
    describeRun(run, steps);
    this.show(steps.findIndex((step) => step.victim !== null));
  }

  show(index) {
    if (!this.steps.length) return;
    const last = this.steps.length - 1;
    this.index = Math.max(0, Math.min(index, last));
    byId("slider").value = this.index;
    byId("previous").disabled = this.index === 0;
    byId("next").disabled = this.index === last;
    byId("next-state").disabled = this.nextState() < 0;
    drawStep(this.run, this.steps[this.index]);
    if (this.index === last) this.setPlaying(false);
  }

  pauseAt(index) {
    this.setPlaying(false);
    this.show(index);
  }

  nextState() {
    const { state } = this.steps[this.index].values;
    return this.steps.findIndex((step, index) => index > this.index && step.values.state !== state);
  }

  nearest(fault) {
    const distances = this.steps.map((step) => Math.abs(step.fault - fault));
    return distances.indexOf(distances.reduce((a, b) => Math.min(a, b), Infinity));
  }

  setPlaying(isPlaying) {
    clearInterval(this.timer);
    if (isPlaying && this.index === this.steps.length - 1) this.show(0);
    this.timer = isPlaying ? setInterval(() => this.show(this.index + 1), byId("speed").value) : null;
    byId("play").textContent = isPlaying ? "Pause" : "Play";
    byId("why").ariaLive = isPlaying ? "off" : "polite";
  }

  press(event) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.target.matches("select, input[type=number], .scrolls")) return;

    // The keys that scroll a page are taken only while the focus is in the stepper.
    const targets = { ArrowLeft: this.index - 1, ArrowRight: this.index + 1 };
    if (byId("stepper").contains(event.target)) {
      Object.assign(targets, { PageUp: this.index - 100, PageDown: this.index + 100, Home: 0, End: Infinity });
    }
    if (event.key in targets) this.pauseAt(targets[event.key]);
    else if (event.key.toLowerCase() === "p") this.setPlaying(!this.timer);
    else return;
    event.preventDefault();
  }
}
