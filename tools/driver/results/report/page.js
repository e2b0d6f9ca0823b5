// The menus, which choose the workload, size and policy on show; and saving a chart.
"use strict";

const PNG_SCALE = 3; // sharp enough to print

const report = JSON.parse(byId("data").textContent);
const stepper = new Stepper();

// Keeps the earlier choice if it is still on offer, or else takes `preferred`, or else the first.
function fillMenu(menu, choices, preferred) {
  const wanted = [menu.value, preferred].find((value) => choices.some(([offered]) => offered === value));
  menu.replaceChildren(...choices.map(([value, label]) => new Option(label, value)));
  if (wanted !== undefined) menu.value = wanted;
}

const runsOfWorkload = () => report.runs.filter((run) => run.workload === Number(byId("workload").value));
const runsOfSize = () => runsOfWorkload().filter((run) => run.frames === Number(byId("frames").value));

function chooseWorkload() {
  const sizes = [...new Set(runsOfWorkload().map((run) => run.frames))];
  const choices = [...sizes].sort((a, b) => a - b).map((size) => [String(size), grouped(size)]);
  byId("frames").replaceChildren();
  fillMenu(byId("frames"), choices, String(sizes[0]));
  byId("frames").parentElement.hidden = sizes.length < 2;
  chooseSize();
}

function chooseSize() {
  for (const panel of document.querySelectorAll("[data-workload]")) {
    const { workload, frames } = panel.dataset;
    panel.hidden = workload !== byId("workload").value || (frames && frames !== byId("frames").value);
  }
  const policies = runsOfSize().filter((run) => run.shown).map((run) => run.policy);
  for (const link of document.querySelectorAll(".links a")) {
    const section = document.querySelector(link.hash);
    const hasContent = section.id === "stepper" ? policies.length : section.querySelector("[data-workload]:not([hidden])");
    section.hidden = link.hidden = !hasContent;
  }
  fillMenu(byId("policy"), policies.map((name) => [name, name]), policies.find((name) => name.startsWith("lru-war")));
  choosePolicy();
}

function choosePolicy() {
  stepper.load(runsOfSize().find((run) => run.policy === byId("policy").value));
}

async function asPng(source) {
  const image = new Image();
  image.src = source;
  await image.decode();
  const canvas = document.createElement("canvas");
  canvas.width = image.naturalWidth * PNG_SCALE;
  canvas.height = image.naturalHeight * PNG_SCALE;
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL("image/png");
}

async function saveChart(button) {
  const image = button.closest("figure").querySelector("img");
  const link = document.createElement("a");
  const name = image.alt.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-/, "").slice(-120);
  link.download = `${name}.${button.dataset.save}`;
  link.href = button.dataset.save === "png" ? await asPng(image.src) : image.src;
  link.click();
}

for (const button of document.querySelectorAll("[data-save]")) button.onclick = () => saveChart(button);
byId("workload").onchange = chooseWorkload;
byId("frames").onchange = chooseSize;
byId("policy").onchange = choosePolicy;
fillMenu(byId("workload"), report.workloads.map((name, index) => [String(index), name]), String(report.opening));
byId("workload").parentElement.hidden = report.workloads.length < 2;
chooseWorkload();
