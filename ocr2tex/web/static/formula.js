// Typesets a result, as a formula or as a page of notes, and offers other readings of its symbols.
import { byId, make, percent } from "./api.js";
import { mathOf } from "./mathml.js";

const DOUBTFUL = 0.8;
const characters = fetch("api/characters").then((response) => response.json());
export const parsed = (mathml) => new DOMParser().parseFromString(mathml, "application/xml").documentElement;

// onCorrect gets the id of a symbol whose label has been changed in the result.
export function showFormula(result, formats, onCorrect) {
  const lines = formats.document?.map((parts, index) => noteLine(parts, result.lines[index]));
  byId("formula").replaceChildren(...(lines ?? [formats.typeset ? mathOf(formats.typeset) : parsed(formats.tagged_mathml)]));
  byId("formula").classList.toggle("notes", Boolean(lines));
  byId("choices").hidden = true;
  for (const element of byId("formula").querySelectorAll(":is(mi, mn, mo, mtext, span)[data-symbol]")) {
    const [line, index] = element.dataset.symbol.split(":");
    offer(element, result.lines[line].symbols[index], onCorrect);
  }
}

function noteLine(parts, line) {
  const text = make("p");
  for (const { words, symbol, mathml } of parts) {
    const part = mathml ? parsed(mathml) : make("span", { textContent: words });
    if (symbol) part.dataset.symbol = symbol;
    text.append(part, " ");
  }
  const row = make("div");
  row.append(text, make("small", { textContent: percent(line.confidence), title: "Confidence in this line" }));
  return row;
}

function offer(element, symbol, onCorrect) {
  element.classList.toggle("doubtful", symbol.confidence < DOUBTFUL);
  if (!symbol.alternatives.length) return;
  element.setAttribute("tabindex", "0");
  element.setAttribute("role", "button");
  element.setAttribute("aria-label", `${symbol.label}, ${percent(symbol.confidence)} sure. Change`);
  element.addEventListener("click", () => showChoices(element, symbol, onCorrect));
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    showChoices(element, symbol, onCorrect);
  });
}

async function showChoices(element, symbol, onCorrect) {
  const shown = await characters;
  const buttons = symbol.alternatives.map((other, rank) => {
    const button = make("button", { title: other.latex });
    button.append(shown[other.latex] ?? other.latex.replace(/^\\text\{(.*)\}$/, "$1"), make("small", { textContent: percent(other.confidence) }));
    button.addEventListener("click", () => {
      symbol.alternatives[rank] = { latex: symbol.label, confidence: 0 };
      Object.assign(symbol, { label: other.latex, confidence: 1 });
      onCorrect(element.dataset.symbol);
    });
    return button;
  });
  byId("formula").querySelector(".chosen")?.classList.remove("chosen");
  element.classList.add("chosen");
  byId("choices").replaceChildren(...buttons);
  byId("choices").hidden = false;
  buttons[0].focus();
}

byId("choices").addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  byId("choices").hidden = true;
  const chosen = byId("formula").querySelector(".chosen");
  chosen.classList.remove("chosen");
  chosen.focus();
});
