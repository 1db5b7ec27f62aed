// The draughtsman's instruments, as in epure/geometry, for making recorded moves again.
// A point is [x, y], a line { through, along }, a length { start, end } and a curve { points }.

const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];
const shifted = (point, by, times = 1) => [point[0] + times * by[0], point[1] + times * by[1]];
const cross = (a, b) => a[0] * b[1] - a[1] * b[0];
const lineThrough = (first, second) => ({ through: first, along: minus(second, first) });
const between = (first, second, ratio) => shifted(first, minus(second, first), ratio);

function crossing(line, other) {
  return shifted(line.through, line.along, cross(minus(other.through, line.through), other.along) / cross(line.along, other.along));
}

// The piece of a curve that a line meets. Its end pieces go on straight.
function chordAcross({ points }, line) {
  const side = (point) => cross(line.along, minus(point, line.through));
  const sense = side(points.at(-1)) >= side(points[0]) ? 1 : -1;
  const past = points.findIndex((point, n) => n > 0 && sense * side(point) >= 0);
  const end = past < 0 ? points.length - 1 : past;
  return lineThrough(points[end - 1], points[end]);
}

const instruments = {
  vertical: (point) => ({ through: point, along: [0, 1] }),
  horizontal: (point) => ({ through: point, along: [1, 0] }),
  parallel: (model, point) => ({ through: point, along: model.along }),
  intersect: (line, other) => crossing(line, other.points ? chordAcross(other, line) : other),
  segment: (start, end) => ({ start, end }),
  bisect: (first, second) => between(first, second, 0.5),
  divide: between,

  carry({ start, end }, from, turn) {
    const [dx, dy] = minus(end, start);
    return shifted(from, { 0: [dx, dy], 90: [-dy, dx], 180: [-dx, -dy], "-90": [dy, -dx] }[turn]);
  },

  // Where a curve first crosses a tracing that has its origin on a point.
  pin(tracing, point, { points }) {
    const laid = { points: tracing.points.map((each) => shifted(each, point)) };
    const height = (each) => each[1] - this.intersect(this.vertical(each), laid)[1];
    const past = points.findIndex((each) => height(each) * height(points[0]) < 0);
    return past < 0 ? points.at(-1) : this.intersect(lineThrough(points[past - 1], points[past]), laid);
  },
};

// Each move with what it was given and what it made. An input of 0 is the point `A`, n the result of the nth
// move, and −n the nth thing `prepared`.
function replayed(moves, prepared, A) {
  const made = [{ given: [], result: A }];
  for (const [verb, inputs] of moves) {
    const given = inputs.map((number) => (number < 0 ? prepared[-1 - number] : made[number].result));
    made.push({ verb, inputs, given, result: instruments[verb](...given) });
  }
  return made;
}
