// Edits one line as Markdown, under its ink and over its preview. Every keystroke is kept.
import { byId, complain, make, percent, post, say } from "./api.js";
import { inkOf, rectOf, turnsOf, widened } from "./ink.js";
import { changes, pictureOf, remember, sameBox, setEdits, viewOf } from "./pages.js";
import { answers, formulasOf, linesOf, partsOf } from "./text.js";

const [editor, field] = [byId("editor"), byId("line")];
const SYMBOL_HEIGHT = 34; // In pixels of the screen: the ink is shown no larger.
let open = null; // { page, box, before, line, doubt, layer, onClose }

export const editing = () => open;

export function openEditor(page, line, doubt, onClose) {
  if (open?.page !== page || !sameBox(open.box, line.box)) {
    closeEditor();
    open = { page, box: line.box, before: page.edits, onClose };
    field.value = line.markdown;
    showInk(open);
  }
  open.line = line;
  editor.hidden = false;
  preview([line]);
  field.focus({ preventScroll: true });
  showDoubt(doubt);
}

export function closeEditor({ cancel = false } = {}) {
  if (!open) return;
  const { page, box, before, onClose } = open;
  open = null;
  editor.hidden = true;
  if (cancel) setEdits(page, before);
  else if (page.edits !== before) remember(() => setEdits(page, before));
  onClose(page, box);
}

async function showInk(mine) {
  byId("line-ink").replaceChildren();
  const image = await pictureOf(mine.page).catch(() => null);
  if (mine !== open || !image) return;
  const { whole, layer, width } = inkOf(image, widened(mine.box, 0.15), turnsOf(mine.page));
  const sizes = (mine.page.result?.lines ?? []).flatMap(({ symbols }) => symbols.map(({ box }) => box[3] - box[1]));
  whole.style.maxWidth = `${(width * SYMBOL_HEIGHT) / (sizes.sort((a, b) => a - b)[sizes.length >> 1] ?? SYMBOL_HEIGHT)}px`;
  byId("line-ink").replaceChildren(whole);
  mine.layer = layer;
  markDoubt();
}

function markDoubt() {
  open.layer?.querySelector("rect")?.remove();
  if (open.doubt) open.layer?.append(rectOf(widened(open.doubt.box, 0), { class: "doubt" }));
}

function showDoubt(doubt) {
  open.doubt = doubt;
  markDoubt();
  const buttons = (doubt?.options ?? []).map((option, index) => {
    const button = make("button", { title: `Alt+${index + 1}`, onclick: () => choose(option) });
    button.append(option.shown, make("small", { textContent: percent(option.confidence) }));
    return button;
  });
  byId("options").replaceChildren(...buttons);
  if (doubt) field.setSelectionRange(doubt.start, doubt.end);
}

function choose({ text }) {
  field.setRangeText(text, open.doubt.start, open.doubt.end, "end");
  field.focus();
  typed();
}

function typed({ checked = false } = {}) {
  const { page, box } = open;
  if (open.doubt) open.after = open.doubt.start;
  showDoubt(null);
  setEdits(page, [...page.edits.filter((edit) => !sameBox(edit.box, box)), { box, markdown: field.value, checked }]);
}

function preview(lines) {
  byId("preview").replaceChildren(...lines.flatMap((line) => [...partsOf(line, false), make("br")]));
  const mistake = lines.flatMap(({ parts }) => parts).find(({ error }) => error);
  byId("line-mistake").textContent = mistake?.error ?? "";
  byId("solve-line").hidden = !lines.some(formulasOf);
}

changes.addEventListener("edit", async ({ detail: page }) => {
  const [mine, edits] = [open, page.edits];
  if (mine?.page !== page || !page.result) return;
  const view = await viewOf(page).catch(complain);
  if (!view || mine !== open || edits !== page.edits) return;
  const lines = linesOf(view).filter(({ box }) => sameBox(box, mine.box));
  mine.line = lines[0] ?? mine.line;
  preview(lines);
});

function finish() {
  typed({ checked: true });
  closeEditor();
}

field.addEventListener("input", () => open && typed());
// A click on a doubt offers its alternatives.
field.addEventListener("click", () => {
  const [at, { doubts, markdown }] = [field.selectionStart, open.line];
  if (at === field.selectionEnd && markdown === field.value) showDoubt(doubts.find(({ start, end }) => start <= at && at < end));
});
editor.addEventListener("keydown", (event) => {
  if (!open) return;
  const option = event.altKey && open.doubt?.options[Number(event.code.replace("Digit", "")) - 1];
  if (option) choose(option);
  else if (event.key === "Escape") closeEditor({ cancel: true });
  else if (event.key === "Enter" && event.target === field && !event.shiftKey && !event.isComposing) finish();
  else return;
  event.preventDefault();
});
byId("done").addEventListener("click", finish);
byId("cancel").addEventListener("click", () => closeEditor({ cancel: true }));
byId("solve-line").addEventListener("click", async () => {
  const { page, box } = open;
  say("Solving…");
  try {
    const latex = formulasOf(linesOf(await viewOf(page)).find((line) => sameBox(line.box, box)));
    const solved = await post("solve", { latex });
    answers.set(latex, solved.answers.map((answer, index) => ({ ...answer, math: solved.typeset[index] })));
    say(solved.answers.length ? "" : "There is nothing to solve.");
    changes.dispatchEvent(new CustomEvent("edit", { detail: page }));
    closeEditor();
  } catch (error) {
    complain(error);
  }
});
