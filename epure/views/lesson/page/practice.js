// "Your turn": the student places each point, with a second try. Answers and mistakes come ready-made.

// Nobody can point more finely than this, however small the millimetres are on the screen.
const FINEST_PX = 5;
// A miss of up to so many tolerances is a near one, and is never put down to a mistake.
const NEAR = 3;
const TRIES = 2;

const practice = {
  level: 0,
  round: 0,
  index: 0,
  // Where the student points, and the point of the guide that this stands for.
  cursor: null,
  marker: null,
  tries: 0,
  isOver: false,
  // For each point of this round, the try that was right; 0 if neither was.
  results: [],
  // The two points of the dividers, then where they are set down; null when they are put away.
  dividers: null,
  circle: null,

  get tasks() {
    const { rounds } = lesson.levels[this.level];
    return rounds[this.round % rounds.length];
  },

  get task() {
    return this.tasks[this.index];
  },

  get isLevelDone() {
    return this.isOver && this.index === this.tasks.length - 1;
  },

  show() {
    const { segment, ask, earlier, given, solution, needs, layers, hints } = this.task;
    const { start, dt } = lesson.segments[segment];
    screen.show({
      marks: [...lineUpTo(segment - 1), ...faded(earlier), ...start, ...given, ...(this.isOver ? solution : []), ...this.tools()],
      needs: [...needs, ...needsOf([...start, ...given, ...solution])],
      layers,
      hidden: ["moving-axis"],
    });
    byId("level-choice").value = this.level;
    say("task-place", `${words.segment} ${segment}, Δ<i>t</i> = ${dt} s. ${filled(words.point_of, this.index + 1, this.tasks.length)}`);
    say("ask", ask);
    say("hint-list", listed(hints));
    const hasNextLevel = this.level + 1 < lesson.levels.length;
    say("check", !this.isOver ? words.check : !this.isLevelDone ? `${words.next} ›` : hasNextLevel ? `${words.next_level} ›` : words.again);
    byId("again").hidden = !this.isLevelDone || !hasNextLevel;
    byId("dividers").hidden = this.isOver;
    byId("dividers").setAttribute("aria-pressed", this.dividers !== null);
    say("dividers-note", this.dividers && [words.dividers_from, words.dividers_to, words.dividers_set][this.dividers.length]);
    const count = (tried) => this.results.filter((each) => each === tried).length;
    say("score", this.isLevelDone ? filled(words.score, count(1), this.results.length, count(2)) : "");
  },

  tools() {
    const { answer, guide } = this.task;
    const across = (point, way, mm) => [-mm, mm].map((reach) => shifted(point, way, reach / Math.hypot(...way)));
    const marks = [];
    if (guide) marks.push({ kind: "guide", points: across(answer, guide, 300), ink: "#555" });
    if (this.cursor && !this.isOver) for (const way of [[1, 0], [0, 1]]) marks.push({ kind: "hair", points: across(this.cursor, way, 1000), ink: "#888" });
    for (const point of this.dividers ?? []) marks.push({ kind: "dot", points: [point], ink: "#555" });
    if (this.circle) {
      const rim = (_, degrees) => shifted(this.circle.centre, [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180)), this.circle.radius);
      marks.push({ kind: "dashed", points: Array.from({ length: 361 }, rim), ink: "#000", faint: true });
    }
    if (this.marker) for (const way of [[1, 1], [1, -1]]) marks.push({ kind: "marker", points: across(this.marker, way, 8 / screen.frame.scale), ink: "#000" });
    return marks;
  },

  // As a set square would, the guide carries the cursor's height, or its flow, over to itself.
  place() {
    if (this.isOver) return;
    const { answer, guide } = this.task;
    if (this.dividers?.length === 2) {
      this.circle = { centre: this.cursor, radius: distance(...this.dividers) };
      this.dividers = null;
    } else if (this.dividers) {
      this.dividers.push(this.cursor);
    } else if (guide) {
      const [dx, dy] = minus(this.cursor, answer);
      this.marker = shifted(answer, guide, (dx * guide[0] + dy * guide[1]) / Math.hypot(...guide) ** 2);
    } else {
      this.marker = this.cursor;
    }
    this.show();
  },

  check() {
    if (this.isOver) return this.next();
    if (!this.marker) return say("verdict", words.place_first);
    const { answer, mistakes } = this.task;
    // However small the picture, a short length must not be right at nothing.
    const tolerance = Math.max(this.task.tolerance, Math.min(FINEST_PX / screen.frame.scale, (this.task.length ?? Infinity) / 3));
    const miss = distance(this.marker, answer);
    const grade = miss <= tolerance ? "right" : miss <= NEAR * tolerance ? "near" : "wrong";
    const likely = mistakes.filter(({ at }) => distance(at, answer) > NEAR * tolerance && distance(at, this.marker) <= 1.5 * tolerance);
    this.tries += 1;
    this.isOver = grade === "right" || this.tries === TRIES;
    if (this.isOver) this.results.push(grade === "right" ? this.tries : 0);
    say("verdict", `${filled(words[grade], numeral(miss, 1))} ${grade === "right" ? "" : this.isOver ? words.here_it_is : words.try_again}`);
    say("mistake", grade === "wrong" && likely.length === 1 ? likely[0].text : "");
    if (!this.isOver) byId("hint").open = true;
    this.dividers = null;
    this.show();
    toTheTop();
  },

  next() {
    if (!this.isLevelDone) this.open(this.level, this.round, this.index + 1);
    else if (this.level + 1 < lesson.levels.length) this.open(this.level + 1, this.round, 0);
    else this.open(this.level, this.round + 1, 0);
  },

  open(level, round, index) {
    Object.assign(this, { level, round, index, tries: 0, isOver: false, cursor: null, marker: null, circle: null, dividers: null });
    byId("hint").open = false;
    if (!index) this.results = [];
    for (const id of ["verdict", "mistake"]) say(id, "");
    this.show();
    toTheTop();
  },

  takeDividers() {
    this.dividers = this.dividers || this.isOver ? null : [];
    this.show();
  },

  nudge(way, mm) {
    this.cursor = screen.frame.inView(shifted(this.cursor ?? lesson.lines[0][this.task.segment - 1], way, mm), way);
    if (this.dividers) this.show();
    else this.place();
  },

  leave() {},

  // The point is placed on release, so that a finger can slide there first.
  onPointer(event) {
    if (this.isOver) return;
    this.cursor = screen.under(event);
    if (event.type === "pointerup") this.place();
    else this.show();
  },

  onKey({ key, shiftKey, target }) {
    if (wayOf(key)) return () => this.nudge(wayOf(key), shiftKey ? 5 : 0.5);
    if (key.toLowerCase() === "d") return () => this.takeDividers();
    if (key === "Enter" && !target.matches("button, summary")) return () => (this.dividers && this.cursor ? this.place() : this.check());
  },
};

say("level-choice", lesson.levels.map(({ title }, n) => `<option value="${n}">${n + 1}. ${title}</option>`).join(""));
byId("level-choice").onchange = ({ target }) => practice.open(Number(target.value), practice.round, 0);
byId("check").onclick = () => practice.check();
byId("again").onclick = () => practice.open(practice.level, practice.round + 1, 0);
byId("dividers").onclick = () => practice.takeDividers();
