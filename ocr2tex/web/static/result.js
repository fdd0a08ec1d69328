// Shows a result, and lets the user edit, copy, save and solve it.
import { byId, complain, download, make, percent, post, say } from "./api.js";
import { showBoxes } from "./boxes.js";
import { parsed, showFormula } from "./formula.js";
import { mathOf } from "./mathml.js";
import { remember } from "./recent.js";

const TYPING_PAUSE_MS = 150;
let current = null;
let formats = {};
let work = Date.now();
let edits = 0; // Replies can overtake each other. Only the latest edit's is shown.
let typing = null;

export function hideResult({ newWork = false } = {}) {
  [current, typing] = [null, null];
  edits += 1;
  if (newWork) work = Date.now();
  byId("result").hidden = true;
  showBoxes(null);
}

export async function showResult(result, { boxes = true, focusOn, keepCorrected } = {}) {
  // Cropping or turning reads the photo again, and what was typed or chosen stays among the recent.
  if (!focusOn && keepCorrected && (current?.corrected || current?.typed)) {
    remember(work, formats.latex);
    work = Date.now();
  }
  if (!result.lines.length) {
    hideResult();
    return showBoxes(boxes ? result : null);
  }
  const mine = ++edits;
  const written = await post("formats", result);
  if (mine !== edits) return;
  if (!focusOn) showBoxes(boxes ? result : null);
  present(result, written);
  showText();
  if (focusOn) byId("formula").querySelector(`[data-symbol="${focusOn}"]`)?.focus();
}

export async function showLatex(latex) {
  await edit(latex);
  showText();
}

async function edit(latex) {
  const mine = ++edits;
  try {
    const written = await post("typed", { latex });
    if (mine !== edits) return;
    // Our own parser may not know all that was typed. Then there is no result to convert.
    const result = { ...JSON.parse(written.json ?? '{"lines": []}'), typed: latex };
    // The boxes still fit while only labels have changed.
    if (shapeOf(result) !== shapeOf(current)) showBoxes(null);
    present(result, written);
  } catch (error) {
    if (mine === edits) showMistake(error.message);
  }
}

const shapeOf = (result) => String(result?.lines.map((line) => line.symbols.map((s) => [s.parent, s.relation])));

function present(result, written) {
  [current, formats] = [result, written];
  showFormula(result, formats, (focusOn) => showResult({ ...current, corrected: true }, { focusOn }).catch(complain));
  const unread = result.unread?.length ? " The writing in dashed boxes was not read." : "";
  const marked = byId("formula").querySelector(".doubtful[role]") ? " Pick a marked symbol, or edit the LaTeX." : "";
  const chance = formats.document ? "Each line has its confidence." : `${percent(result.confidence)} likely to be entirely right.`;
  byId("confidence").textContent = (result.corrected || result.typed ? "Corrected by you." : chance) + unread + marked;
  byId("answers").replaceChildren();
  byId("result").hidden = false;
  showMistake("");
  if (formats.latex) remember(work, formats.latex);
}

// While the LaTeX has a mistake, nothing may pass the last good version off as the edit.
function showMistake(message) {
  byId("mistake").textContent = message;
  byId("text").setAttribute("aria-invalid", Boolean(message));
  byId("formula").classList.toggle("stale", Boolean(message));
  for (const id of ["format", "solve", "save-markdown", "save-tex"]) byId(id).disabled = Boolean(message);
}

function showText() {
  const text = formats[byId("format").value] ?? `This format cannot be written: ${formats.unconverted}`;
  Object.assign(byId("text"), { value: text, readOnly: byId("format").value !== "latex" });
  byId("text").rows = Math.min(2 + Math.floor(text.length / 90), 10);
}

// Resolves once what has been typed is in `current`, to whether it could be read.
async function caughtUp() {
  if (typing !== null) {
    const latex = typing;
    typing = null;
    await edit(latex);
  }
  return !byId("mistake").textContent;
}

let timer;
let pending = Promise.resolve(true);
const settled = () => (pending = pending.then(caughtUp));

byId("text").addEventListener("input", () => {
  typing = byId("text").value;
  clearTimeout(timer);
  timer = setTimeout(settled, TYPING_PAUSE_MS);
});

byId("format").addEventListener("change", async () => {
  if (await settled()) showText();
  else byId("format").value = "latex";
});

byId("copy").addEventListener("click", async () => {
  await pending;
  try {
    await navigator.clipboard.writeText(byId("text").value);
    say("Copied.");
  } catch {
    byId("text").select(); // Browsers offer the clipboard only to localhost and HTTPS.
    say(document.execCommand("copy") ? "Copied." : "Press Ctrl+C to copy the selected text.");
  }
});

for (const [format, name] of [["markdown", "notes.md"], ["tex", "notes.tex"]]) {
  byId(`save-${format}`).addEventListener("click", async () => {
    if (!(await settled())) return;
    download(new Blob([formats[format]], { type: "text/plain" }), name);
  });
}

byId("solve").addEventListener("click", async () => {
  if (!(await settled())) return;
  const asked = current;
  say("Solving…");
  try {
    const { answers, problems_mathml: problems, typeset } = await post("solve", asked.typed ? { latex: asked.typed } : asked);
    if (asked !== current) return say("");
    const items = answers.map(({ text, error }, index) => {
      const [item, problem] = [make("li"), make("div", { className: "problem", title: "The problem, as it was understood" })];
      problem.append(parsed(problems[index]));
      const answer = make("output", error ? { textContent: `Not solved: ${error}`, className: "bad" } : { title: text });
      if (!error) answer.append(typeset[index] ? mathOf(typeset[index]) : text);
      item.append(problem, answer);
      return item;
    });
    byId("answers").replaceChildren(...items);
    say(items.length ? "" : "There is nothing to solve.");
  } catch (error) {
    complain(error);
  }
});
