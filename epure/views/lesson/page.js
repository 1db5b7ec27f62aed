// Turns the pages of a recorded construction. Every point, sentence and figure comes ready-made.
"use strict";

const byId = (id) => document.getElementById(id);
const replay = JSON.parse(byId("replay").textContent);
const sheet = byId("sheet").firstElementChild;
const wholeView = sheet.getAttribute("viewBox");
const overlay = add(sheet, "g", { id: "replayed" });
const lastSegment = replay.segments.length - 1;
const [POINT, LENGTH] = [1, 2];
const PAUSE_MS = { move: 1400, segment: 180 };
const CLOSEST_VIEW_MM = 90;

// Segment 0 holds the moves that find the starting point.
let segment = 0;
let move = 0;
let zoomed = matchMedia("(max-width: 800px)").matches;
let timer = null;

const lastMove = (n) => replay.segments[n].length - 1;
const isFinished = () => segment === lastSegment && move === lastMove(segment);
const vertex = () => (move === lastMove(segment) ? segment : Math.max(0, segment - 1));

function unpack([action, reason, value, name, kind, x, y, ...stroke]) {
  return { action, reason, value, name, kind, x, y, stroke };
}

function add(parent, tag, attributes) {
  const element = document.createElementNS(sheet.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

function show() {
  const moves = replay.segments[segment].slice(0, move + 1).map(unpack);
  frame(moves.at(-1));
  overlay.replaceChildren();
  drawLines();
  drawMoves(moves);
  tell(moves);
  showPlant();
  byId("sheet").classList.toggle("finished", isFinished());
}

function frame(current) {
  byId("zoom").setAttribute("aria-pressed", zoomed);
  if (!zoomed) return sheet.setAttribute("viewBox", wholeView);
  const [, , ...paper] = wholeView.split(" ").map(Number);
  const box = [0, 1].map((axis) => {
    const values = [current.x, current.y, ...current.stroke].filter((_, n) => n % 2 === axis);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const size = Math.min(paper[axis], Math.max(CLOSEST_VIEW_MM, high - low + 30));
    return [Math.max(0, Math.min(paper[axis] - size, (low + high - size) / 2)), size];
  });
  sheet.setAttribute("viewBox", [box[0][0], box[1][0], box[0][1], box[1][1]].join(" "));
}

function drawLines() {
  replay.lines.forEach((line, well) => {
    const drawn = line.slice(0, vertex() + 1);
    const againstTime = drawn.map(([, y], n) => [replay.timeX[n], y]);
    add(overlay, "path", { class: well ? "line second" : "line", d: `M${drawn.join(" ")}M${againstTime.join(" ")}` });
  });
  if (segment) add(overlay, "path", { class: "axis", d: `M${replay.axis[segment - 1]} ${replay.foot}V10` });
}

function drawMoves(moves) {
  const names = new Map();
  if (segment) {
    const [x, y] = replay.lines[0][segment - 1];
    names.set(replay.startName, { x, y });
  }
  for (const each of moves) {
    const state = each === moves.at(-1) ? "now" : "done";
    if (each.stroke.length) {
      add(overlay, "path", { class: each.kind === LENGTH ? `${state} length` : state, d: `M${each.stroke.join(" ")}` });
    }
    if (each.kind === POINT || state === "now") {
      add(overlay, "path", { class: each.kind === POINT ? `${state} spot` : state, d: `M${each.x} ${each.y}h0` });
    }
    if (each.name) {
      names.delete(each.name);
      names.set(each.name, each);
    }
  }
  letter([...names].reverse(), moves.at(-1));
}

// The latest names come first; one that finds no free corner is left out.
function letter(names, current) {
  const size = 17 / sheet.getScreenCTM().a;
  const taken = [];
  const overlaps = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  for (const [name, at] of names) {
    const text = add(overlay, "text", { class: at === current ? "now" : "", "font-size": size });
    text.innerHTML = replay.texts[name]
      .replaceAll("<i>", '<tspan font-style="italic">')
      .replaceAll("<sub>", '<tspan baseline-shift="-0.2em" font-size="70%">')
      .replaceAll(/<\/(i|sub)>/g, "</tspan>");
    const width = text.getComputedTextLength();
    const corners = [[1, -1], [-1, -1], [1, 1], [-1, 1]].map(([across, down]) => ({
      x: at.x + across * 0.35 * size - (across < 0 ? width : 0),
      y: at.y + down * 0.2 * size - (down < 0 ? size : 0),
      width,
      height: size,
    }));
    const free = corners.find((corner) => !taken.some((other) => overlaps(corner, other)));
    if (free) {
      taken.push(free);
      text.setAttribute("x", free.x);
      text.setAttribute("y", free.y + 0.8 * size);
    } else {
      text.remove();
    }
  }
}

function tell(moves) {
  const current = moves.at(-1);
  const words = byId("place").dataset;
  const where = segment ? `${words.segment} ${segment} / ${lastSegment} (Δt = ${replay.dt[segment - 1]} s)` : words.start;
  byId("place").textContent = `${where}, ${words.move} ${move + 1} / ${lastMove(segment) + 1}`;
  byId("sentence").innerHTML = replay.sentence
    .replace("%1", () => replay.texts[current.action])
    .replace("%2", () => replay.texts[current.reason]);
  byId("value").innerHTML = replay.texts[moves.findLast((each) => each.value)?.value ?? 0];
  byId("value").classList.toggle("earlier", !current.value);
}

function showPlant() {
  const n = vertex();
  document.querySelectorAll(".figure").forEach((cell, column) => (cell.textContent = replay.figures[n][column] ?? ""));
  document.querySelectorAll(".surface").forEach((water, well) => {
    water.style.transform = `translateY(${replay.section.water[well]?.[n] ?? 0}px)`;
  });
  const length = replay.section.arrow[n];
  const barb = Math.sign(length) * Math.min(2.5, Math.abs(length));
  byId("current").setAttribute("d", `M${48 - length} 79h${2 * length}l${-barb} -1.3m0 2.6l${barb} -1.3`);
  byId("time").value = n;
  byId("time").setAttribute("aria-valuetext", `${replay.figures[n][0]} s`);
}

function goTo(toSegment, toMove) {
  segment = Math.max(0, Math.min(lastSegment, toSegment));
  move = toMove ?? lastMove(segment);
  show();
}

const steps = {
  "next-move": () => (move < lastMove(segment) ? goTo(segment, move + 1) : isFinished() || goTo(segment + 1, 0)),
  "previous-move": () => (move > 0 ? goTo(segment, move - 1) : segment === 0 || goTo(segment - 1)),
  "next-segment": () => goTo(move < lastMove(segment) && segment ? segment : segment + 1),
  "previous-segment": () => goTo(segment - 1, segment ? undefined : 0),
  first: () => goTo(0, 0),
  last: () => goTo(lastSegment),
};

function setPlaying(playing) {
  clearTimeout(timer);
  const unit = () => (byId("by-segment").checked ? "segment" : "move");
  const advance = () => {
    steps[`next-${unit()}`]();
    if (isFinished()) setPlaying(false);
    else timer = setTimeout(advance, PAUSE_MS[unit()]);
  };
  if (playing && isFinished()) steps.first();
  timer = playing ? setTimeout(advance, 0) : null;
  byId("play").textContent = byId("play").dataset[playing ? "pause" : "play"];
  // A screen reader would never keep up.
  byId("told").setAttribute("aria-live", playing ? "off" : "polite");
}

function act(name) {
  if (name === "play") return setPlaying(timer === null);
  if (name === "zoom") {
    zoomed = !zoomed;
    return show();
  }
  setPlaying(false);
  steps[name]();
}

function actionOf(event) {
  const unit = event.shiftKey ? "segment" : "move";
  const keys = { ArrowRight: `next-${unit}`, ArrowLeft: `previous-${unit}`, Home: "first", End: "last", " ": "play", z: "zoom", Z: "zoom" };
  const ownKey = event.key === " " ? event.target.matches("button, summary, #by-segment") : event.target.id === "time" && event.key.length > 1;
  return event.altKey || event.ctrlKey || event.metaKey || ownKey ? undefined : keys[event.key];
}

document.addEventListener("keydown", (event) => {
  const name = actionOf(event);
  if (!name) return;
  event.preventDefault();
  act(name);
});
document.querySelectorAll("button").forEach((button) => button.addEventListener("click", () => act(button.id)));
byId("time").addEventListener("input", (event) => {
  setPlaying(false);
  goTo(Number(event.target.value));
});
addEventListener("resize", show);

document.querySelectorAll("[data-shape]").forEach((path) => path.setAttribute("d", replay.section[path.dataset.shape]));
byId("riser").hidden = replay.lines.length < 2;
byId("time").max = lastSegment;
show();
