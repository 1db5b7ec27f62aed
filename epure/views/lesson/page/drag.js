// "Drag A": the recorded moves of one pass, made again from wherever the student puts A.

// A shorter length, in mm, points nowhere.
const NIL_MM = 0.05;

const drag = {
  cursor: lesson.drag.start,

  // Between nodes that all take the same moves, A goes freely. Elsewhere it takes the nearest node.
  settled() {
    const { region: [low, high], grid, replays } = lesson.drag;
    const cells = grid.length - 1;
    const [i, j] = this.cursor.map((mm, axis) => clamped((cells * (mm - low[axis])) / (high[axis] - low[axis]), 0, cells));
    const around = [Math.floor, Math.ceil].flatMap((across) => [Math.floor, Math.ceil].map((up) => grid[across(i)][up(j)]));
    const node = [Math.round(i), Math.round(j)];
    const A = (new Set(around).size === 1 ? [i, j] : node).map((n, axis) => low[axis] + ((high[axis] - low[axis]) * n) / cells);
    return { A, replay: replays[grid[node[0]][node[1]]] };
  },

  show() {
    const { A, replay } = this.settled();
    const made = replay ? replayed(replay.moves, lesson.drag.prepared, A) : [];
    const marks = [
      ...lineUpTo(lastSegment).map((line) => ({ ...line, faint: true })),
      ...lesson.drag.standing,
      ...made.slice(1).flatMap((move, n) => this.marksOf(move, replay.marks[n])),
      ...(replay ? [{ kind: "arrow", points: [A, made[replay.end].result], ink: LINE_INKS[0] }] : []),
      { kind: "dot", points: [A], ink: LINE_INKS[0], label: lesson.drag.name, bold: true },
    ];
    const needs = isNarrow() ? lesson.drag.near : lesson.drag.far;
    screen.show({ marks, needs, layers: ["parabolas", "curve-4", "curve-1", "curve-5"], hidden: ["moving-axis"] });
    this.tell(A, replay, made);
  },

  marksOf({ verb, inputs, given, result }, mark) {
    if (!mark.kind) return [];
    if (mark.kind === "arrow") {
      const points = verb === "carry" ? [given[1], result] : [result.start, result.end];
      return [{ ...mark, points }];
    }
    // A line is ruled as far as the point that is found on it. The axes are on the sheet already.
    const ruled = given.flatMap(({ through, along }, n) => {
      const isPrepared = inputs[n] < 0;
      if (!through || (isPrepared && !(along[0] * along[1]))) return [];
      return [{ kind: isPrepared ? "curve" : "line", points: [through, result], ink: mark.ink, faint: !isPrepared }];
    });
    return [...ruled, { ...mark, points: [result], faint: !mark.label }];
  },

  tell(A, replay, made) {
    const length = ({ of, axis }) => made[of].result.end[axis] - made[of].result.start[axis];
    const cell = (name, value) => `<div><dt>${name}</dt><dd>${value}</dd></div>`;
    const state = (point) => {
      const [flow, level] = lesson.scales.map(({ atZero, perMm, decimals }, axis) => numeral(atZero + perMm * point[axis], decimals));
      return `${flow} m³/s${words.separator}${level} m`;
    };
    const lengths = (replay?.readings ?? []).map((each) => cell(each.name, `${numeral(length(each) * each.perMm, each.decimals)} ${each.unit}`));
    const end = replay ? cell(lesson.drag.end, state(made[replay.end].result)) : "";
    say("readings", `<dl>${lengths.join("")}</dl><dl>${cell(lesson.drag.name, state(A))}${end}</dl>`);
    const sense = (each) => each.texts[length(each) < -NIL_MM ? 0 : length(each) > NIL_MM ? 2 : 1];
    const passes = (height) => (A[1] - height) * (made[replay.end].result[1] - height) < 0;
    const said = replay ? [...replay.senses.map(sense), ...(lesson.drag.limits.some(passes) ? [words.past_a_limit] : [])] : [words.not_replayed];
    say("drag-sense", said.join("<br>"));
  },

  moveTo(place) {
    const [low, high] = lesson.drag.region;
    this.cursor = place.map((mm, axis) => clamped(mm, low[axis], high[axis]));
    this.show();
  },

  leave() {},

  onPointer(event) {
    if (event.buttons) this.moveTo(screen.under(event));
  },

  onKey({ key, shiftKey }) {
    return wayOf(key) && (() => this.moveTo(shifted(this.cursor, wayOf(key), shiftKey ? 10 : 2)));
  },
};

say("drag-note", lesson.drag.note);
