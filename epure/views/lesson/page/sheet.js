// Draws on the plate and in the sketch. Every point, sentence and figure comes ready-made.

const byId = (id) => document.getElementById(id);
const replay = JSON.parse(byId("replay").textContent);
const sheet = byId("sheet").firstElementChild;
const paper = sheet.getAttribute("viewBox").split(" ").map(Number).slice(2);
const overlay = add(sheet, "g", { id: "replayed" });
const lastSegment = replay.segments.length - 1;
const [POINT, LENGTH] = [1, 2];
const CLOSEST_VIEW_MM = 80;

let zoomed = matchMedia("(max-width: 800px)").matches;

const say = (id, text) => (byId(id).innerHTML = replay.texts[text]);
const stagesOf = (segment) =>
  replay.segments[segment].stages.map(([title, what, why, reading, ink, second, moves]) => ({
    title, what, why, reading, ink, second,
    moves: moves.map(([sentence, label, kind, x, y, ...strokes]) => ({ sentence, label, kind, x, y, strokes, ink })),
  }));

function add(parent, tag, attributes) {
  const element = document.createElementNS(sheet.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

function stroke(d, classes, ink) {
  const path = add(overlay, "path", { class: classes, d });
  if (ink) path.style.setProperty("--own", ink);
}

// Wipes the sheet; if zoomed, it then shows these points and little else.
function clear(points = [], finished = false) {
  overlay.replaceChildren();
  byId("sheet").classList.toggle("finished", finished);
  byId("zoom").setAttribute("aria-pressed", zoomed);
  const view = paper.map((size, axis) => {
    if (!zoomed || !points.length) return [0, size];
    const values = points.map((point) => point[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const shown = Math.min(size, Math.max(CLOSEST_VIEW_MM, high - low + 30));
    return [Math.max(0, Math.min(size - shown, (low + high - shown) / 2)), shown];
  });
  sheet.setAttribute("viewBox", [view[0][0], view[1][0], view[0][1], view[1][1]].join(" "));
}

function drawLines(vertex) {
  replay.lines.forEach((line, well) => {
    const drawn = line.slice(0, vertex + 1);
    const againstTime = drawn.map(([, y], n) => [replay.timeX[n], y]);
    stroke(`M${drawn.join(" ")}M${againstTime.join(" ")}`, well ? "line second" : "line");
  });
}

// The moves `done` are faint, those of the present stage plain, and the one that is told bold.
function drawSegment(segment, done, present, now) {
  const { axis, marks = [] } = replay.segments[segment];
  const names = new Map(marks.map(([label, x, y]) => [label, { x, y }]));
  if (axis?.length) stroke(`M${axis.join(" ")}`, "axis");
  for (const [, x, y] of marks) stroke(`M${x} ${y}h0`, "spot");
  for (const move of [...done, ...present]) {
    const state = move === now ? "now" : present.includes(move) ? "" : "done";
    for (const points of move.strokes) stroke(`M${points.join(" ")}`, `${state} ${move.kind === LENGTH ? "length" : ""}`, move.ink);
    if (move.kind === POINT) stroke(`M${move.x} ${move.y}h0`, `${state} spot`, move.ink);
    if (move.label) {
      names.delete(move.label);
      names.set(move.label, move);
    }
  }
  const isPressing = ([label, at]) => present.includes(at) || marks.some(([mark]) => mark === label);
  letter([...names].reverse().sort((a, b) => isPressing(b) - isPressing(a)));
}

// A name that finds no free corner is left out.
function letter(names) {
  const size = 16 / sheet.getScreenCTM().a;
  const taken = [];
  const overlaps = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  for (const [name, at] of names) {
    const text = add(overlay, "text", { "font-size": size });
    text.innerHTML = replay.texts[name]
      .replaceAll("<span", "<tspan")
      .replaceAll("<i>", '<tspan font-style="italic">')
      .replaceAll("<sub>", '<tspan baseline-shift="-0.2em" font-size="70%">')
      .replaceAll(/<\/(i|sub|span)>/g, "</tspan>");
    const width = text.getComputedTextLength();
    const corners = [[1, -1], [-1, -1], [1, 1], [-1, 1]].map(([across, down]) => ({
      x: at.x + across * 0.3 * size - (across < 0 ? width : 0),
      y: at.y + down * 0.1 * size - (down < 0 ? size : 0),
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

function showPlant(vertex) {
  document.querySelectorAll(".figure").forEach((cell, column) => (cell.textContent = replay.figures[vertex][column] ?? ""));
  document.querySelectorAll(".surface").forEach((water, well) => (water.style.transform = `translateY(${replay.water[well][vertex]}px)`));
  const [[x, y], length] = [replay.current, replay.arrow[vertex]];
  const barb = Math.sign(length) * Math.min(2.5, Math.abs(length));
  byId("current").setAttribute("d", `M${x - length} ${y}h${2 * length}l${-barb} -1.3m0 2.6l${barb} -1.3`);
}

function listMoves(id, moves) {
  byId(id).innerHTML = moves.map((move) => `<li>${replay.texts[move.sentence]}</li>`).join("");
}

const pointsOf = (moves) => moves.flatMap((move) => [[move.x, move.y], ...move.strokes.map((points) => points.slice(0, 2))]);
