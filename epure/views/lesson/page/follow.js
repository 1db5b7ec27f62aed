// Follows the line stage by stage, or move by move once the list of moves is open.

const follow = {
  // Segment 0 finds the starting point.
  segment: replay.clear,
  stage: 0,
  move: 0,
  timer: null,

  get byMove() {
    return byId("moves").open;
  },

  show() {
    const stages = stagesOf(this.segment);
    const stage = stages[this.stage];
    const present = this.byMove ? stage.moves.slice(0, this.move + 1) : stage.moves;
    // Of the first pass, the second keeps only B.
    const done = stages.slice(0, this.stage).flatMap((each, n) =>
      each.second === stage.second ? each.moves : stages[n + 1].second ? each.moves.filter((move) => move.kind === POINT) : []);
    const isDrawn = this.stage === stages.length - 1 && present.length === stage.moves.length;
    const vertex = isDrawn ? this.segment : Math.max(0, this.segment - 1);
    clear([replay.lines[0][vertex], ...pointsOf(stage.moves)], isDrawn && this.segment === lastSegment);
    drawLines(vertex);
    drawSegment(this.segment, done, present, this.byMove ? present.at(-1) : null);
    this.tell(stages, stage);
    showPlant(vertex);
    byId("time").value = vertex;
    byId("time").setAttribute("aria-valuetext", `${replay.figures[vertex][0]} s`);
  },

  tell(stages, stage) {
    const words = byId("place").dataset;
    const dt = replay.segments[this.segment].dt;
    byId("place").textContent = this.segment ? `${words.segment} ${this.segment} / ${lastSegment}, Δt = ${dt} s` : words.start;
    const chapters = replay.chapters.map(([segment]) => segment);
    if (chapters[byId("chapter").value] !== this.segment) byId("chapter").selectedIndex = chapters.indexOf(this.segment);
    say("chapter-note", replay.chapters[byId("chapter").value]?.[2] ?? 0);
    const chip = (each, n) =>
      `<button data-stage="${n}" aria-pressed="${each === stage}" style="--own:${each.ink}">${replay.texts[each.title]}</button>`;
    byId("stages").innerHTML = ["first", "second"].map((pass, second) => {
      const chips = stages.map((each, n) => (each.second === second ? chip(each, n) : "")).join("");
      return chips && this.segment ? `<small>${byId("stages").dataset[pass]}</small><div class="row">${chips}</div>` : "";
    }).join("");
    byId("what").style.setProperty("--own", stage.ink);
    for (const part of ["what", "why", "reading"]) say(part, stage[part]);
    listMoves("move-list", stage.moves);
    byId("move-list").children[this.move]?.setAttribute("aria-current", "step");
    byId("no-move").hidden = stage.moves.length > 0;
  },

  goTo(segment, stage = -1, move = -1) {
    this.segment = Math.max(0, Math.min(lastSegment, segment));
    const stages = stagesOf(this.segment);
    this.stage = stage < 0 ? stages.length - 1 : stage;
    this.move = move < 0 ? Math.max(0, stages[this.stage].moves.length - 1) : move;
    this.show();
  },

  next() {
    const stages = stagesOf(this.segment);
    if (this.byMove && this.move < stages[this.stage].moves.length - 1) this.goTo(this.segment, this.stage, this.move + 1);
    else if (this.stage < stages.length - 1) this.goTo(this.segment, this.stage + 1, 0);
    else if (this.segment < lastSegment) this.goTo(this.segment + 1, 0, 0);
  },

  previous() {
    if (this.byMove && this.move > 0) this.goTo(this.segment, this.stage, this.move - 1);
    else if (this.stage > 0) this.goTo(this.segment, this.stage - 1);
    else if (this.segment > 0) this.goTo(this.segment - 1);
  },

  play(playing) {
    clearInterval(this.timer);
    if (playing && this.segment === lastSegment) this.goTo(0);
    const advance = () => (this.segment < lastSegment ? this.goTo(this.segment + 1) : this.play(false));
    this.timer = playing ? setInterval(advance, 250) : null;
    byId("play").textContent = byId("play").dataset[playing ? "pause" : "play"];
    // A screen reader would never keep up.
    byId("told").setAttribute("aria-live", playing ? "off" : "polite");
  },

  leave() {
    this.play(false);
  },

  // Whatever the student does by hand stops the playing.
  act(action) {
    this.play(false);
    action();
  },

  onKey({ key, shiftKey, target }) {
    if (key === " " && !target.matches("button, summary")) return () => this.play(!this.timer);
    const action = {
      ArrowRight: () => (shiftKey ? this.goTo(this.segment + 1) : this.next()),
      ArrowLeft: () => (shiftKey ? this.goTo(this.segment - 1) : this.previous()),
      Home: () => this.goTo(0),
      End: () => this.goTo(lastSegment),
    }[key];
    return action && (() => this.act(action));
  },
};

byId("chapter").innerHTML = replay.chapters.map(([, title], n) => `<option value="${n}">${replay.texts[title]}</option>`).join("");
byId("chapter").onchange = ({ target }) => follow.act(() => follow.goTo(replay.chapters[target.value][0], 0, 0));
byId("previous-segment").onclick = () => follow.act(() => follow.goTo(follow.segment - 1, 0, 0));
byId("next-segment").onclick = () => follow.act(() => follow.goTo(follow.segment + 1, 0, 0));
byId("previous-stage").onclick = () => follow.act(() => follow.previous());
byId("next-stage").onclick = () => follow.act(() => follow.next());
byId("play").onclick = () => follow.play(!follow.timer);
byId("time").max = lastSegment;
byId("time").oninput = ({ target }) => follow.act(() => follow.goTo(Number(target.value)));
byId("moves").ontoggle = () => follow.goTo(follow.segment, follow.stage, 0);
byId("stages").onclick = ({ target }) => {
  const chip = target.closest("button");
  if (chip) follow.act(() => follow.goTo(follow.segment, Number(chip.dataset.stage), 0));
};
byId("move-list").onclick = ({ target }) => {
  const move = [...byId("move-list").children].indexOf(target.closest("li"));
  if (move >= 0) follow.goTo(follow.segment, follow.stage, move);
};
