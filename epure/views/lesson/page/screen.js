// Shows a picture on the prepared sheet. Its marks are those that pictures.py describes.

const [PREPARED_INK, LINE_INKS] = ["#1b4f8f", ["#b3261e", "#9a6a12"]];
// The layers whose lines fan out from one point, one for each Δt.
const FANS = ["line-2", "line-3"];
const course = (points) => `M${points.join(" ")}`;

// The broken line as far as a vertex.
const lineUpTo = (vertex) =>
  lesson.lines.map((line, well) => ({ kind: "drawn", points: line.slice(0, vertex + 1), ink: LINE_INKS[well] }));
const tipOf = ({ points, ink }) => ({ kind: "dot", points: [points.at(-1)], ink, bold: true });

const screen = {
  isWhole: false,
  frame: null,

  // The picture `needs` some boxes in view. Its `layers` of the sheet are bold, and the `hidden` ones left off.
  // A mark that is `faint` is one of an earlier stage. One that is `bold` is the move that is being told.
  show({ marks, needs, layers = [], hidden = [], ink = PREPARED_INK, mayCut = true }) {
    const { clientWidth: width, clientHeight: height } = byId("labels");
    const isCut = mayCut && !this.isWhole;
    this.frame = new Frame(this.isWhole ? [...lesson.sheet.whole, ...needs] : needs, [width, height], isCut ? MOST_CUTS : 0);
    const isShown = ({ layer }) => !hidden.includes(layer);
    const scene = [
      ...lesson.sheet.strokes.filter(isShown).map((stroke) => this.prepared(stroke, layers.includes(stroke.layer) && ink)),
      ...marks.filter(({ kind }) => kind !== "dot").map((mark) => this.stroke(mark)),
    ].join("");
    const leaders = this.letter(marks, ({ layer }) => isShown({ layer }) && (this.isWhole || layer === "axes" || layers.includes(layer)));
    byId("panes").innerHTML = [
      ...this.frame.bands[0].flatMap((across) => this.frame.bands[1].map((up) => this.pane(across, up, scene))),
      ...leaders.map((ends) => `<path class="leader" d="${course(ends)}"/>`),
      ...marks.map((mark) => this.tip(mark)),
    ].join("");
    this.showScale();
  },

  pane(across, up, scene) {
    const [x, y] = [across.from, this.frame.size[1] - up.from - up.pixels];
    const box = `x="${x}" y="${y}" width="${across.pixels}" height="${up.pixels}"`;
    const view = [across.low, -up.high, across.high - across.low, up.high - up.low].join(" ");
    return `<rect class="paper" ${box}/><svg ${box} viewBox="${view}"><g class="pane" transform="scale(1 -1)">${scene}</g></svg>`;
  },

  prepared({ layer, paths, width, dashes }, ink) {
    const style = `stroke:${ink || (layer === "axes" ? "#555" : "#a9b4c2")};stroke-width:${Math.max(0.6, width * (ink ? 4.5 : 3.5))}`;
    return `<path data-layer="${layer}" d="${paths.map(course).join("")}" style="${style}" stroke-dasharray="${dashes.map((mm) => 3 * mm).join(" ")}"/>`;
  },

  stroke({ kind, points, ink, faint, bold }) {
    return `<path class="${kind} ${faint ? "faint" : bold ? "bold" : ""}" d="${course(points)}" style="stroke:${ink}"/>`;
  },

  // Dots and arrowheads keep their size too.
  tip({ kind, points, ink, faint, bold, label }) {
    const at = this.frame.onScreen(points.at(-1));
    if (!at || (kind !== "dot" && kind !== "arrow")) return "";
    const style = `class="${kind}-tip ${faint ? "faint" : ""}" fill="${ink}" data-name="${bare(label ?? "")}"`;
    if (kind === "dot") return `<circle ${style} cx="${at[0]}" cy="${at[1]}" r="${bold ? 5.5 : faint ? 2.5 : 3.5}"/>`;
    const [[x0, y0], [x1, y1]] = points;
    const length = Math.min(11, 0.7 * distance(...points) * this.frame.scale);
    const turn = (Math.atan2(y0 - y1, x1 - x0) * 180) / Math.PI;
    return `<path ${style} d="M0 0l${-length} ${-0.4 * length}v${0.8 * length}z" transform="translate(${at}) rotate(${turn})"/>`;
  },

  // The picture's own names come first, then those of the sheet where there is room.
  letter(marks, isNamed) {
    const { frame } = this;
    const present = marks.filter(({ faint, kind }) => !faint && kind !== "hair");
    const dots = present.filter(({ kind }) => kind === "dot").map(({ points }) => frame.onScreen(points[0])).filter(Boolean);
    const lines = present.flatMap(({ points, kind }) => frame.along(points, kind === "arrow" || kind === "guide" ? 2 : 7));
    const lettering = new Lettering(byId("labels"), frame.size, dots, lines);
    const lettered = this.letterMarks(lettering, marks);
    for (const { numerals } of lesson.sheet.rows.filter(isNamed)) {
      for (const { text, tick: [foot, end] } of this.thinned(numerals)) {
        const at = frame.onScreen(end);
        if (at) lettering.numeral(text, at, [Math.sign(end[0] - foot[0]), Math.sign(foot[1] - end[1])]);
      }
    }
    this.letterSheet(lettering, lesson.sheet.labels.filter(isNamed), lettered);
    lettering.finish();
    return lettering.leaders;
  },

  // A line is lettered once, but a length wherever it is laid off. Returns what was lettered.
  letterMarks(lettering, marks) {
    const order = ({ kind }) => ({ dot: 0, arrow: 1 })[kind] ?? 2;
    const lettered = new Set();
    for (const { kind, points, label } of marks.filter(({ label }) => label).sort((a, b) => order(a) - order(b))) {
      const key = bare(label) + (kind === "dot" || kind === "arrow" ? points : "");
      const anchors = this.anchors(points, kind === "arrow" ? 0.5 : 0.95);
      if (!lettered.has(key) && lettering.beside({ text: label, style: "" }, anchors, REACHES, true)) lettered.add(key);
    }
    return lettered;
  },

  letterSheet(lettering, labels, lettered) {
    const fans = labels.filter(({ layer, points }) => FANS.includes(layer) && points.length > 1);
    for (const label of labels.filter(({ text }) => !lettered.has(bare(text)))) {
      const [small, anchors] = [{ text: label.text, style: "small" }, this.anchors(label.points, label.share)];
      if (fans.includes(label)) {
        lettering.amongRivals(small, anchors, fans.flatMap((other) => (other === label ? [] : this.frame.along(other.points, 9))));
      } else if (!lettering.beside(small, anchors, NEAR_ONLY, false)) {
        // A curve whose caption finds no room still gets its number.
        const number = label.text.match(/^\(\d[′″]?\)/)?.[0];
        if (number) lettering.beside({ ...small, text: number }, anchors, REACHES, true);
      }
    }
  },

  // Where a label may stand by a point or a polyline, the nearest first to that `share` of what shows of it.
  anchors(points, share) {
    if (points.length === 1) return [this.frame.onScreen(points[0])].filter(Boolean);
    const all = this.frame.along(points, 9);
    const fewer = all.filter((_, n) => n % Math.ceil(all.length / 40) === 0);
    const wished = share * (fewer.length - 1);
    return [...fewer.keys()].sort((a, b) => Math.abs(a - wished) - Math.abs(b - wished)).map((n) => fewer[n]);
  },

  // Every numeral of a row, or every second or fifth, as they have room.
  thinned(numerals) {
    if (numerals.length < 3) return numerals;
    const digits = ({ text }) => Number(text.replace(/\D/g, ""));
    const pairs = numerals.slice(1).map((each, n) => [numerals[n], each]);
    const apart = Math.min(...pairs.map(([a, b]) => distance(a.tick[0], b.tick[0]))) * this.frame.scale;
    const step = Math.min(...pairs.map(([a, b]) => Math.abs(digits(a) - digits(b)) || Infinity));
    const isUpright = numerals[0].tick[0][0] === numerals[1].tick[0][0];
    const room = isUpright ? 24 : 12 + 7 * Math.max(...numerals.map(({ text }) => text.length));
    const every = [1, 2, 5, 10].find((each) => each * apart >= room) ?? 20;
    return numerals.filter((each) => Math.round(digits(each) / step) % every === 0);
  },

  showScale() {
    const mm = [50, 20, 10, 5].find((length) => length * this.frame.scale <= 70);
    say("scale", `<span style="width:${mm * this.frame.scale}px"></span>${mm} mm`);
  },

  // Where on the sheet a pointer is.
  under({ clientX, clientY }) {
    const { x, y } = byId("panes").getBoundingClientRect();
    return this.frame.onSheet([clientX - x, clientY - y]);
  },
};
