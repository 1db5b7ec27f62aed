// The plant at one vertex of the line: its water, its figures, and its level against time so far.

function showPlant(vertex) {
  const { figures, water, current: [x, y], arrow, levels } = lesson.plant;
  document.querySelectorAll(".figure").forEach((cell, column) => (cell.textContent = figures[vertex][column] ?? ""));
  document.querySelectorAll(".surface").forEach((surface, well) => (surface.style.transform = `translateY(${water[well][vertex]}px)`));
  const length = arrow[vertex];
  const barb = Math.sign(length) * Math.min(2.5, Math.abs(length));
  byId("current").setAttribute("d", `M${x - length} ${y}h${2 * length}l${-barb} -1.3m0 2.6l${barb} -1.3`);

  const wells = water.map((_, well) => levels.map(([t, ...each]) => [t, each[well]]));
  drawGraph(byId("chronicle"), {
    hold: wells.flat(),
    lines: wells.map((points, well) => ({ points: points.slice(0, vertex + 1), style: well ? "second" : "first" })),
    titles: [words.time_axis, words.level_axis],
  });
}
