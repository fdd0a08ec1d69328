// Sets a page's blocks as text in which each line is a button.
import { make } from "./api.js";
import { inkOf, turnsOf } from "./ink.js";
import { mathOf } from "./mathml.js";
import { pictureOf, sameBox } from "./pages.js";

export const linesOf = ({ blocks }) => blocks.flatMap(({ lines, rows }) => [...lines, ...rows.flat()]).filter(Boolean);
export const isChecked = (page, box) => page.edits.some((edit) => edit.checked && sameBox(edit.box, box));
// Answers are worked out again when asked for, and so are not stored. They are by formula.
export const answers = new Map();

export function partsOf(line, marked = true) {
  const parts = line.parts.map(({ math, text, style, doubtful, error }) => {
    const part = math ? mathOf(math) : make("span", { textContent: text, className: style, title: error ?? "" });
    part.classList.toggle("doubtful", marked && Boolean(doubtful));
    part.classList.toggle("bad", Boolean(error));
    return part;
  });
  return line.tag ? [...parts, make("span", { className: "tag", textContent: `(${line.tag})` })] : parts;
}

export const formulasOf = (line) => line.parts.flatMap(({ latex }) => latex ?? []).join(" \\\\ ");

function lineOf(page, line) {
  const checked = isChecked(page, line.box);
  const element = make("span", { className: "line", tabIndex: 0, role: "button" });
  element.dataset.box = line.box;
  element.classList.toggle("checked", checked);
  element.append(...partsOf(line, !checked));
  for (const { math, text, error } of answers.get(formulasOf(line)) ?? []) {
    const answer = make("output", error ? { className: "bad", textContent: `Not solved: ${error}` } : { title: text });
    element.append(answer);
    if (!error) answer.append(math ? mathOf(math) : text);
  }
  return element;
}

function tableOf(page, rows) {
  const table = make("table");
  for (const cells of rows) {
    const row = table.insertRow();
    for (const cell of cells) row.insertCell().append(cell ? lineOf(page, cell) : "");
  }
  return table;
}

export function blockOf(page, { kind, level, marker, box, lines, rows }) {
  const element = make(kind === "heading" ? `h${Math.min(level + 2, 6)}` : "div", { className: `block ${kind}` });
  if (kind !== "heading") element.style.setProperty("--level", level);
  if (marker) element.append(make("span", { className: "marker", textContent: marker }));
  if (kind === "table") element.append(tableOf(page, rows));
  if (kind === "figure") {
    Object.assign(element, { role: "img", ariaLabel: "Figure" });
    pictureOf(page).then((image) => element.append(inkOf(image, box, turnsOf(page)).whole));
  }
  for (const line of lines) if (line) element.append(lineOf(page, line), " ");
  return element;
}
