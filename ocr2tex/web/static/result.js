// Shows a result, and lets the user correct, copy and solve it.
import { byId, complain, post, say } from "./api.js";

const DOUBTFUL = 0.8;
const characters = fetch("api/characters").then((response) => response.json());
const percent = (share) => (share < 0.005 ? "<1%" : `${Math.round(100 * share)}%`);
let current = null;
let formats = {};

export async function showResult(result, focusOn) {
  current = result;
  if (!result?.lines.length) {
    byId("result").hidden = true;
    return;
  }
  const written = await post("formats", result);
  if (result !== current) return;
  formats = written;
  const math = new DOMParser().parseFromString(formats.tagged_mathml, "application/xml");
  byId("formula").replaceChildren(math.documentElement);
  for (const element of byId("formula").querySelectorAll(":is(mi, mn, mo)[data-symbol]")) {
    offer(element);
  }
  const marked = byId("formula").querySelector(".doubtful");
  const chance = result.corrected ? "Corrected by you." : `${percent(result.confidence)} likely to be entirely right.`;
  byId("confidence").textContent = chance + (marked ? " Pick a marked symbol to change it." : "");
  byId("choices").hidden = true;
  byId("answers").replaceChildren();
  byId("result").hidden = false;
  showText();
  if (focusOn) byId("formula").querySelector(`[data-symbol="${focusOn}"]`)?.focus();
}

function offer(element) {
  const [line, index] = element.dataset.symbol.split(":");
  const symbol = current.lines[line].symbols[index];
  element.classList.toggle("doubtful", symbol.confidence < DOUBTFUL);
  if (!symbol.alternatives.length) return;
  element.setAttribute("tabindex", "0");
  element.setAttribute("role", "button");
  element.setAttribute("aria-label", `${symbol.label}, ${percent(symbol.confidence)} sure. Change`);
  element.addEventListener("click", () => showChoices(element, symbol));
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    showChoices(element, symbol);
  });
}

async function showChoices(element, symbol) {
  const shown = await characters;
  const buttons = symbol.alternatives.map((other, rank) => {
    const button = document.createElement("button");
    const chance = Object.assign(document.createElement("small"), { textContent: percent(other.confidence) });
    button.append(shown[other.latex] ?? other.latex, chance);
    button.title = other.latex;
    button.addEventListener("click", () => {
      symbol.alternatives[rank] = { latex: symbol.label, confidence: 0 };
      Object.assign(symbol, { label: other.latex, confidence: 1 });
      showResult({ ...current, corrected: true }, element.dataset.symbol).catch(complain);
    });
    return button;
  });
  byId("formula").querySelector(".chosen")?.classList.remove("chosen");
  element.classList.add("chosen");
  byId("choices").replaceChildren(...buttons);
  byId("choices").hidden = false;
  buttons[0].focus();
}

function showText() {
  byId("text").value = formats[byId("format").value];
}

byId("format").addEventListener("change", showText);

byId("choices").addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  byId("choices").hidden = true;
  const chosen = byId("formula").querySelector(".chosen");
  chosen.classList.remove("chosen");
  chosen.focus();
});

byId("copy").addEventListener("click", async () => {
  try {
    await navigator.clipboard.writeText(byId("text").value);
    say("Copied.");
  } catch {
    byId("text").select(); // Browsers offer the clipboard only to localhost and HTTPS.
    say(document.execCommand("copy") ? "Copied." : "Press Ctrl+C to copy the selected text.");
  }
});

byId("solve").addEventListener("click", async () => {
  const asked = current;
  say("Solving…");
  try {
    const { answers } = await post("solve", asked);
    if (asked !== current) return;
    const items = answers.map(({ text, error }) => {
      const content = error ? { textContent: `Not solved: ${error}`, className: "bad" } : { textContent: text };
      return Object.assign(document.createElement("li"), content);
    });
    byId("answers").replaceChildren(...items);
    say("");
  } catch (error) {
    complain(error);
  }
});
