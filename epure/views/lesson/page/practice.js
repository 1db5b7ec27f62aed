// "Your turn": the student places each point, and is told the miss. Answers and mistakes come ready-made.

const [RIGHT_MM, NEAR_MM, SEGMENTS_A_ROUND] = [1, 3, 3];
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const millimetres = (mm) => mm.toFixed(1).replace(".", replay.decimal);

const practice = {
  segment: Math.max(1, Math.min(replay.clear + 1, lastSegment - SEGMENTS_A_ROUND + 1)),
  index: 0,
  // Where the student points, and the point of the guide that this stands for.
  cursor: null,
  marker: null,
  judged: false,
  results: [],
  // The two points of the dividers, then where they are set down; null when they are put away.
  dividers: null,
  circle: null,

  get task() {
    const [ask, stage, x, y, guide, mistakes] = replay.segments[this.segment].tasks[this.index];
    return { ask, stage, answer: [x, y], guide, mistakes };
  },

  show() {
    const { ask, stage, answer, guide } = this.task;
    const tasks = replay.segments[this.segment].tasks;
    const stages = stagesOf(this.segment);
    const from = this.index ? tasks[this.index - 1][1] + 1 : 0;
    const movesOf = (start, end) => stages.slice(start, end).flatMap((each) => each.moves);
    const own = movesOf(from, stage + 1);
    clear([replay.lines[0][this.segment - 1], ...pointsOf(own)]);
    drawLines(this.segment - 1);
    drawSegment(this.segment, movesOf(0, from), this.judged ? own : []);
    if (guide) {
      const [dx, dy] = guide.map((part) => (1000 * part) / Math.hypot(...guide));
      stroke(`M${answer[0] - dx} ${answer[1] - dy}l${2 * dx} ${2 * dy}`, "guide");
    }
    this.drawTools();
    byId("task-place").textContent = `${byId("task-place").dataset.segment} ${this.segment}, Δt = ${replay.segments[this.segment].dt} s (${this.index + 1} / ${tasks.length})`;
    say("ask", ask);
    listMoves("hint-list", own);
    byId("check").textContent = byId("check").dataset[!this.judged ? "check" : byId("summary").hidden ? "next" : "more"];
    byId("dividers").setAttribute("aria-pressed", this.dividers !== null);
    const note = this.dividers && byId("dividers-note").dataset.steps.split("|")[this.dividers.length];
    byId("dividers-note").textContent = note ?? "";
  },

  drawTools() {
    if (this.cursor && !this.judged) stroke(`M0 ${this.cursor[1]}H${paper[0]}M${this.cursor[0]} 0V${paper[1]}`, "hair");
    if (this.dividers?.length) stroke(`M${this.dividers.join("h0L")}h0`, "spot hair");
    if (this.circle) add(overlay, "circle", { cx: this.circle[0], cy: this.circle[1], r: this.circle[2], class: "guide" });
    if (this.marker) stroke(`M${this.marker[0] - 1.5} ${this.marker[1] - 1.5}l3 3m0 -3l-3 3`, "marker");
  },

  // As a set square would, the guide carries the cursor's height, or its flow, over to itself.
  place() {
    if (this.judged) return;
    const { answer, guide } = this.task;
    if (this.dividers?.length === 2) {
      this.circle = [...this.cursor, distance(...this.dividers)];
      this.dividers = null;
    } else if (this.dividers) {
      this.dividers.push(this.cursor);
    } else if (guide) {
      const along = guide.reduce((sum, part, n) => sum + part * (this.cursor[n] - answer[n]), 0) / Math.hypot(...guide) ** 2;
      this.marker = answer.map((mm, n) => mm + along * guide[n]);
    } else {
      this.marker = this.cursor;
    }
    this.show();
  },

  check() {
    if (this.judged) return this.next();
    const words = byId("verdict").dataset;
    if (!this.marker) return (byId("verdict").textContent = words.none);
    const { answer, mistakes } = this.task;
    const miss = distance(this.marker, answer);
    const gaps = mistakes.map(([text, ...point]) => [distance(this.marker, point), text]).sort((a, b) => a[0] - b[0]);
    const mistake = gaps[0] && gaps[0][0] < Math.min(miss / 2, NEAR_MM) ? gaps[0][1] : 0;
    const grade = mistake || miss > NEAR_MM ? "wrong" : miss > RIGHT_MM ? "near" : "right";
    byId("verdict").textContent = words[grade].replace("%", millimetres(miss));
    say("mistake", mistake);
    this.results.push({ segment: this.segment, miss, mistake, grade });
    [this.judged, this.dividers] = [true, null];
    const isLast = this.index === replay.segments[this.segment].tasks.length - 1;
    if (isLast && (this.segment === lastSegment || this.segment - this.results[0].segment === SEGMENTS_A_ROUND - 1)) this.sumUp();
    this.show();
  },

  sumUp() {
    const misses = this.results.map(({ miss }) => miss).sort((a, b) => a - b);
    const figures = [this.results.filter(({ grade }) => grade === "right").length, misses.length, millimetres(misses[misses.length >> 1])];
    byId("score").textContent = byId("score").dataset.words.replaceAll("%", () => figures.shift());
    const made = this.results.map(({ mistake }) => mistake).filter(Boolean);
    byId("lessons").innerHTML = [...new Set(made)]
      .map((text) => `<li>${made.filter((each) => each === text).length} × ${replay.texts[text]}</li>`)
      .join("");
    byId("summary").hidden = false;
    this.results = [];
  },

  next() {
    this.index = (this.index + 1) % replay.segments[this.segment].tasks.length;
    if (!this.index) this.segment = (this.segment % lastSegment) + 1;
    Object.assign(this, { judged: false, marker: null, circle: null });
    byId("summary").hidden = true;
    byId("verdict").textContent = byId("mistake").textContent = "";
    this.show();
  },

  takeDividers() {
    this.dividers = this.dividers || this.judged ? null : [];
    this.show();
  },

  point({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(sheet.getScreenCTM().inverse());
    this.cursor = [x, y];
  },

  nudge(dx, dy) {
    const [x, y] = this.cursor ?? replay.lines[0][this.segment - 1];
    this.cursor = [x + dx, y + dy];
    if (this.dividers) this.show();
    else this.place();
  },

  leave() {},

  onKey({ key, shiftKey, target }) {
    const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[key];
    if (way) return () => this.nudge(...way.map((part) => part * (shiftKey ? 5 : 0.5)));
    if (key.toLowerCase() === "d") return () => this.takeDividers();
    if (key === "Enter" && !target.matches("button, summary")) return () => (this.dividers && this.cursor ? this.place() : this.check());
  },
};

byId("check").onclick = () => practice.check();
byId("dividers").onclick = () => practice.takeDividers();
byId("sheet").onpointermove = (event) => {
  if (mode !== practice) return;
  practice.point(event);
  practice.show();
};
// On release, so that a finger can slide to the place first.
byId("sheet").onpointerup = (event) => {
  if (mode !== practice) return;
  practice.point(event);
  practice.place();
};
