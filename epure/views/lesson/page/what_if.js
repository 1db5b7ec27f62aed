// "What if": a question, then a slider among lines that were all constructed beforehand.

const whatIf = {
  number: 0,
  // The choice that was made; −1 if the question was passed over, and null until then.
  choice: null,
  // Each is a row of the question's lines and a position in it.
  shown: null,
  ghost: null,
  isSliding: false,

  get question() {
    return lesson.whatIf.questions[this.number];
  },

  ask(number) {
    Object.assign(this, { number, choice: null, ghost: null });
    this.shown = this.question.before;
    say("question", this.question.question);
    say("choices", this.question.choices.map((text, n) => `<button data-choice="${n}">${text}</button>`).join(""));
    byId("topic").value = number;
    byId("slider").max = this.question.rows[0].length - 1;
    this.show();
    toTheTop();
  },

  answer(choice) {
    Object.assign(this, { choice, ghost: this.question.before, shown: this.question.after });
    this.show();
    toTheTop();
    byId("slider").focus({ preventScroll: true });
  },

  // The ghost stays where the slider was last let go.
  slideTo(shown) {
    if (!this.isSliding) this.ghost = this.shown;
    Object.assign(this, { shown, isSliding: true });
    this.show();
  },

  show() {
    if (!this.shown) return this.ask(0);
    const { rows, right, leaning, found, why, choices, title } = this.question;
    const [line, ghost] = [this.shown, this.ghost].map((at) => at && rows[at[0]][at[1]]);
    const isAsking = this.choice === null;
    byId("choices").hidden = !isAsking;
    byId("trying").hidden = isAsking;
    byId("methods").hidden = rows.length < 2;
    const verdict = { [leaning]: words.just_guessed, [right]: words.well_guessed, [-1]: "" }[this.choice] ?? words.ill_guessed;
    say("guess", isAsking ? "" : `${verdict} ${choices[right]}. ${found}`);
    say("answer", why);
    say("next-question", isAsking ? words.just_show : `${words.next} ›`);
    byId("slider").value = this.shown[1];
    byId("first-only").checked = this.shown[0] === 1;
    say("slider-name", title);
    say("slider-value", line.value);
    byId("slider").setAttribute("aria-valuetext", byId("slider-value").textContent);
    const row = (style, name, cells) => `<tr class="${style}"><th>${name}</th>${cells.map((text) => `<td>${text}</td>`).join("")}</tr>`;
    const rowsOf = (each, style) => row(style, each.value, each.extremes ?? ["–", "–"]) + (each.heads ? row(`${style} heads`, lesson.whatIf.heads, each.heads) : "");
    say("extremes", rowsOf(line, "now") + (ghost ? rowsOf(ghost, "ghost") : ""));
    say("line-note", line.note);
    this.draw(line, ghost);
  },

  // The axes hold the whole slider's lines, so that they stand still as it moves.
  draw(line, ghost) {
    const held = [...this.question.rows[0], line, ghost].flatMap((each) => each?.wells.flat() ?? []);
    const stepped = this.question.rows.length > 1 ? "stepped" : "";
    for (const [id, column, title] of [["plane", 1, words.flow_axis], ["against-time", 0, words.time_axis]]) {
      const paired = (vertices) => vertices.map((vertex) => [vertex[column], vertex[2]]);
      const linesOf = (each, style) => (each?.wells ?? []).map((well, n) => ({ points: paired(well), style: `${n ? "second" : "first"} ${style}` }));
      drawGraph(byId(id), {
        hold: paired(held),
        lines: [...linesOf(ghost, "ghost"), ...linesOf(line, stepped)],
        titles: [title, words.level_axis],
        rules: lesson.whatIf.rules,
        isLeftward: id === "plane" && lesson.scales[0].perMm < 0,
      });
    }
  },

  leave() {},

  onKey() {},
};

say("topic", lesson.whatIf.questions.map(({ title }, n) => `<option value="${n}">${title}</option>`).join(""));
byId("topic").onchange = ({ target }) => whatIf.ask(Number(target.value));
byId("choices").onclick = ({ target }) => target.closest("button") && whatIf.answer(Number(target.closest("button").dataset.choice));
byId("slider").oninput = ({ target }) => whatIf.slideTo([whatIf.shown[0], Number(target.value)]);
byId("first-only").oninput = ({ target }) => whatIf.slideTo([Number(target.checked), whatIf.shown[1]]);
byId("slider").onchange = byId("first-only").onchange = () => (whatIf.isSliding = false);
byId("next-question").onclick = () => {
  if (whatIf.choice === null) whatIf.answer(-1);
  else if (whatIf.number + 1 < lesson.whatIf.questions.length) whatIf.ask(whatIf.number + 1);
  else setMode("practice");
};
