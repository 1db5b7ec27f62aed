// Unpacks what Python has worked out. Places are [x, y] in millimetres of the sheet, with y upward.

const byId = (id) => document.getElementById(id);

async function unpacked(base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const { data, texts } = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  const spellOut = (holder) => {
    for (const key in holder) {
      if (typeof holder[key] === "string") holder[key] = texts[holder[key]];
      else if (typeof holder[key] === "object") spellOut(holder[key]);
    }
    return holder;
  };
  return spellOut(data);
}

const lesson = await unpacked(byId("lesson").textContent);
const words = lesson.words;
const lastSegment = lesson.segments.length - 1;

const say = (id, html) => (byId(id).innerHTML = html ?? "");
const bare = (html) => html.replace(/<[^>]*>/g, "");
const filled = (text, ...figures) => text.replaceAll("%", () => figures.shift());
const clamped = (value, low, high) => Math.max(low, Math.min(high, value));
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const isNarrow = () => matchMedia("(max-width: 800px)").matches;

function numeral(value, decimals) {
  const text = Math.abs(value).toFixed(decimals);
  return (value < 0 && Number(text) ? "−" : "") + text.replace(".", words.decimal_mark);
}

// The way that an arrow key points on the sheet.
const wayOf = (key) => ({ ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] })[key];
