// Switches between the three parts of the lesson, and hands each its keys.

const modes = { tour, follow, practice };
let mode = tour;

function setMode(name) {
  mode.leave();
  mode = modes[name];
  document.body.dataset.mode = name;
  for (const each in modes) byId(`to-${each}`).setAttribute("aria-pressed", each === name);
  if (mode === practice) byId("sheet").focus();
  mode.show();
}

function toggleZoom() {
  zoomed = !zoomed;
  mode.show();
}

document.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target.matches("input, select")) return;
  const action = event.key.toLowerCase() === "z" ? toggleZoom : mode.onKey(event);
  if (!action) return;
  event.preventDefault();
  action();
});
for (const name in modes) byId(`to-${name}`).onclick = () => setMode(name);
byId("zoom").onclick = toggleZoom;
addEventListener("resize", () => mode.show());

byId("riser").hidden = replay.lines.length < 2;
setMode("tour");
