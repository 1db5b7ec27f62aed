// Switches between the parts of the lesson, and hands each its keys and its pointer.

const modes = { tour, follow, drag, "what-if": whatIf, practice };
let mode = tour;

function setMode(name) {
  mode.leave();
  mode = modes[name];
  document.body.dataset.mode = name;
  for (const each in modes) byId(`to-${each}`).setAttribute("aria-pressed", each === name);
  if (mode.onPointer) byId("sheet").focus();
  mode.show();
  toTheTop();
}

function toTheTop() {
  byId("words").scrollTop = 0;
}

function toggleWholeSheet() {
  screen.isWhole = !screen.isWhole;
  byId("whole").setAttribute("aria-pressed", screen.isWhole);
  mode.show();
}

document.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target.matches("input, select")) return;
  const action = event.key.toLowerCase() === "z" ? toggleWholeSheet : mode.onKey(event);
  if (!action) return;
  event.preventDefault();
  action();
});
for (const name in modes) byId(`to-${name}`).onclick = () => setMode(name);
byId("whole").onclick = toggleWholeSheet;
byId("sheet").onpointerdown = (event) => {
  if (mode.onPointer) byId("sheet").setPointerCapture(event.pointerId);
  mode.onPointer?.(event);
};
byId("sheet").onpointermove = byId("sheet").onpointerup = (event) => mode.onPointer?.(event);
addEventListener("resize", () => mode.show());

for (const each of document.querySelectorAll(".of-riser")) each.hidden = lesson.lines.length < 2;
// A plant that never moves gives nothing to compare.
byId("to-what-if").hidden = !lesson.whatIf.questions.length;
setMode("tour");
