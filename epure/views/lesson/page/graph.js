// A plain graph that fills its element.

const boundsOf = (values) => values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);

function roundMarks([low, high], most) {
  const least = (high - low) / Math.max(3, most);
  const step = [1, 2, 5, 10].map((each) => each * 10 ** Math.floor(Math.log10(least))).find((each) => each >= least);
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => [(first + n) * step, numeral((first + n) * step, decimals)]);
}

// Its axes span the points that it is to `hold`. Each of the `lines` has points and a style; `rules` are levels.
function drawGraph(element, { hold, lines, titles, rules = [], isLeftward = false }) {
  const { clientWidth: width, clientHeight: height } = element;
  if (!width || !height) return;
  const ranges = [0, 1].map((axis) => {
    const [low, high] = boundsOf(hold.map((point) => point[axis]));
    const air = 0.04 * (high - low) || 1;
    return [low - air, high + air];
  });
  const levels = roundMarks(ranges[1], height / 55);
  const [left, right, top, bottom] = [10 + 7.5 * Math.max(...levels.map(([, text]) => text.length)), width - 14, 22, height - 38];
  const share = (value, axis) => (value - ranges[axis][0]) / (ranges[axis][1] - ranges[axis][0]);
  const x = (value) => left + (right - left) * (isLeftward ? 1 - share(value, 0) : share(value, 0));
  const y = (value) => bottom - (bottom - top) * share(value, 1);
  const trace = ({ points, style }) => {
    const placed = points.map(([across, up]) => [x(across), y(up)]);
    return `<path class="${style}" d="${course(placed)}h0"/>${style.includes("stepped") ? `<path class="${style} vertices" d="M${placed.join("h0M")}h0"/>` : ""}`;
  };
  element.innerHTML = `<svg>${[
    ...levels.map(([level, text]) => `<path class="grid" d="M${left} ${y(level)}H${right}"/><text x="${left - 5}" y="${y(level) + 4}" text-anchor="end">${text}</text>`),
    ...roundMarks(ranges[0], (right - left) / 55).map(
      ([value, text]) => `<path class="grid" d="M${x(value)} ${top}V${bottom}"/><text x="${x(value)}" y="${bottom + 15}" text-anchor="middle">${text}</text>`,
    ),
    ...rules.filter(({ level }) => top < y(level) && y(level) < bottom).map(
      ({ level, text }) => `<path class="rule" d="M${left} ${y(level)}H${right}"/><text x="${right}" y="${y(level) - 4}" text-anchor="end">${text}</text>`,
    ),
    ...lines.map(trace),
  ].join("")}</svg><span class="across">${titles[0]}</span><span class="up">${titles[1]}</span>`;
}
