// Follows the line stage by stage, or move by move once the list of moves is open.

const marksOf = (stage) => [...stage.moves.flatMap((move) => move.marks), ...stage.outcome];
const faded = (marks) => marks.map((mark) => ({ ...mark, faint: true, label: "" }));
const listed = (sentences) => sentences.map((sentence) => `<li>${sentence}</li>`).join("");

const follow = {
  // Segment 0 finds the starting point.
  segment: lesson.chapters[0].segment,
  stage: 0,
  move: 0,
  timer: null,
  // While the line is played or slid along, it is shown whole, and the plant takes the place of the stages.
  isOverview: false,

  get stages() {
    return lesson.segments[this.segment].stages;
  },

  get byMove() {
    return byId("moves").open;
  },

  show() {
    const stage = this.stages[this.stage];
    const moves = this.byMove ? stage.moves.slice(0, this.move + 1) : stage.moves;
    const isDrawn = this.stage === this.stages.length - 1 && moves.length === stage.moves.length;
    const vertex = isDrawn ? this.segment : Math.max(0, this.segment - 1);
    screen.show(this.isOverview ? this.overview(vertex) : this.picture(stage, moves));
    byId("stage-words").hidden = this.isOverview;
    this.tell(stage);
    showPlant(vertex);
    byId("time").value = vertex;
    byId("time").setAttribute("aria-valuetext", `${lesson.plant.figures[vertex][0]} s`);
  },

  // A stage, as far as these moves of it.
  picture(stage, moves) {
    const earlier = this.stages.slice(0, this.stage).filter((each) => each.isSecond === stage.isSecond);
    const vertex = Math.max(0, this.segment - 1);
    const told = this.byMove ? moves.at(-1) : null;
    // In a crowded stage, each move has its own `given` marks, and is framed alone.
    const isAlone = Boolean(told?.given);
    const given = (isAlone ? told : stage).given;
    const start = lesson.segments[this.segment].start;
    const drawn = (move) => (move === told ? move.marks.map((mark) => ({ ...mark, bold: true })) : isAlone ? faded(move.marks) : move.marks);
    const marks = [
      ...lineUpTo(vertex),
      ...faded(earlier.flatMap(marksOf)),
      ...start,
      ...given,
      ...moves.flatMap(drawn),
      ...(moves.length === stage.moves.length ? stage.outcome : []),
    ];
    const needs = needsOf([...start, ...given, ...(isAlone ? told.marks : marksOf(stage))]);
    return { marks, needs, layers: stage.layers, hidden: ["moving-axis"] };
  },

  overview(vertex) {
    const lines = lineUpTo(vertex).map((line) => ({ ...line, kind: "curve" }));
    return { marks: [...lines, ...lines.map(tipOf)], needs: lesson.lines.flat().map((point) => boxOf(point)), layers: ["parabolas"], mayCut: false };
  },

  tell(stage) {
    const dt = lesson.segments[this.segment].dt;
    const pass = stage.isSecond ? words.second_pass : words.first_pass;
    say("place", this.segment ? `${words.segment} ${this.segment} / ${lastSegment}, Δ<i>t</i> = ${dt} s. ${this.isOverview ? "" : pass}` : words.start);
    const chapters = lesson.chapters.map(({ segment }) => segment);
    if (chapters[byId("chapter").value] !== this.segment) byId("chapter").selectedIndex = chapters.indexOf(this.segment);
    say("chapter-note", lesson.chapters[byId("chapter").value]?.note);
    const chip = (each, n) => `<button data-stage="${n}" aria-pressed="${each === stage}" style="--own:${each.ink}">${each.title}</button>`;
    const row = (isSecond) => this.stages.map((each, n) => (each.isSecond === isSecond ? chip(each, n) : "")).join("");
    say("stages", [false, true].map((isSecond) => (this.segment && row(isSecond) ? `<div class="row">${row(isSecond)}</div>` : "")).join(""));
    byId("what").style.color = stage.ink;
    for (const part of ["what", "why", "sense", "reading"]) say(part, stage[part]);
    say("move-list", listed(stage.moves.map((move) => move.sentence)));
    byId("move-list").children[this.move]?.setAttribute("aria-current", "step");
    byId("no-move").hidden = stage.moves.length > 0;
  },

  goTo(segment, stage = -1, move = -1, isOverview = false) {
    this.segment = clamped(segment, 0, lastSegment);
    this.stage = stage < 0 ? this.stages.length - 1 : stage;
    this.move = move < 0 ? Math.max(0, this.stages[this.stage].moves.length - 1) : move;
    this.isOverview = isOverview;
    this.show();
  },

  runTo(segment) {
    this.goTo(segment, -1, -1, true);
  },

  next() {
    if (this.byMove && this.move < this.stages[this.stage].moves.length - 1) this.goTo(this.segment, this.stage, this.move + 1);
    else if (this.stage < this.stages.length - 1) this.goTo(this.segment, this.stage + 1, 0);
    else if (this.segment < lastSegment) this.goTo(this.segment + 1, 0, 0);
  },

  previous() {
    if (this.byMove && this.move > 0) this.goTo(this.segment, this.stage, this.move - 1);
    else if (this.stage > 0) this.goTo(this.segment, this.stage - 1);
    else if (this.segment > 0) this.goTo(this.segment - 1);
  },

  play(playing) {
    clearInterval(this.timer);
    if (playing && this.segment === lastSegment) this.runTo(0);
    const advance = () => (this.segment < lastSegment ? this.runTo(this.segment + 1) : this.play(false));
    this.timer = playing ? setInterval(advance, 250) : null;
    say("play", playing ? words.pause : words.play);
  },

  leave() {
    this.play(false);
  },

  // Whatever the student does by hand stops the playing.
  act(action) {
    this.play(false);
    action();
  },

  step(action) {
    this.act(action);
    if (this.byMove) byId("move-list").children[this.move]?.scrollIntoView({ block: "nearest" });
    else toTheTop();
  },

  onKey({ key, shiftKey, target }) {
    if (key === " " && !target.matches("button, summary")) return () => this.play(!this.timer);
    const action = {
      ArrowRight: () => (shiftKey ? this.goTo(this.segment + 1) : this.next()),
      ArrowLeft: () => (shiftKey ? this.goTo(this.segment - 1) : this.previous()),
      Home: () => this.goTo(0),
      End: () => this.runTo(lastSegment),
    }[key];
    return action && (() => this.step(action));
  },
};

say("chapter", lesson.chapters.map(({ title }, n) => `<option value="${n}">${title}</option>`).join(""));
byId("chapter").onchange = ({ target }) => follow.step(() => follow.goTo(lesson.chapters[target.value].segment, 0, 0));
byId("previous-segment").onclick = () => follow.step(() => follow.goTo(follow.segment - 1, 0, 0));
byId("next-segment").onclick = () => follow.step(() => follow.goTo(follow.segment + 1, 0, 0));
byId("previous-stage").onclick = () => follow.step(() => follow.previous());
byId("next-stage").onclick = () => follow.step(() => follow.next());
byId("play").onclick = () => follow.play(!follow.timer);
byId("time").max = lastSegment;
byId("time").oninput = ({ target }) => follow.act(() => follow.runTo(Number(target.value)));
byId("moves").ontoggle = () => follow.goTo(follow.segment, follow.stage, 0);
byId("stages").onclick = ({ target }) => {
  const chip = target.closest("button");
  if (chip) follow.step(() => follow.goTo(follow.segment, Number(chip.dataset.stage), 0));
};
byId("move-list").onclick = ({ target }) => {
  const move = [...byId("move-list").children].indexOf(target.closest("li"));
  if (move >= 0) follow.goTo(follow.segment, follow.stage, move);
};
