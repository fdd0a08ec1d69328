// The notebook: the list of pages, and the chosen page's picture and text side by side.
import { byId, complain, make, say } from "./api.js";
import { closeEditor, editing, openEditor } from "./editor.js";
import { arrange, canUndo, changes, pages, sameBox, undo, viewOf } from "./pages.js";
import "./saving.js";
import { blockOf, isChecked, linesOf } from "./text.js";
import { lightLine, showPicture } from "./viewer.js";

const text = byId("document");
let current = null;
let lines = [];

const titleOf = ({ name, number, count }) => (count > 1 ? `${name}, page ${number}` : name);
const elementOf = (box) => [...text.querySelectorAll(".line")].find((line) => sameBox(line.dataset.box, box));

function listPages() {
  const hadFocus = byId("pages").contains(document.activeElement);
  const buttons = pages.map((page, index) => {
    const state = page.error ? "failed" : page.result ? "read" : "waiting";
    const button = make("button", { className: state, title: titleOf(page), onclick: () => showPage(page) });
    Object.assign(button, { ariaCurrent: String(page === current), tabIndex: page === current ? 0 : -1 });
    button.append(make("b", { textContent: index + 1 }), make("span", { textContent: titleOf(page) }));
    return button;
  });
  byId("pages").replaceChildren(...buttons);
  if (hadFocus) buttons[pages.indexOf(current)]?.focus();
  const waiting = pages.filter(({ result, error }) => !result && !error).length;
  byId("count").textContent = waiting ? `${pages.length - waiting}/${pages.length}` : pages.length || "";
  byId("notebook").classList.toggle("empty", !pages.length);
}

export async function showPage(page) {
  if (page !== current) closeEditor();
  current = page;
  listPages();
  byId("pages").querySelector('[aria-current="true"]')?.scrollIntoView({ block: "nearest" });
  byId("page-title").textContent = page ? titleOf(page) : "";
  await showText(page);
  if (page === current) await showPicture(page, lines, pick);
}

async function showText(page) {
  const [edits, result] = [page?.edits, page?.result];
  const view = result && (await viewOf(page).catch(complain));
  if (page !== current || edits !== page?.edits || result !== page?.result) return;
  lines = view ? linesOf(view) : [];
  const note = page?.error ?? (result ? "No writing was found." : "Reading…");
  const blocks = (view?.blocks ?? []).map((block) => blockOf(page, block));
  const focused = text.contains(document.activeElement) && document.activeElement.dataset.box;
  text.replaceChildren(...(blocks.length ? blocks : [make("p", { className: page?.error ? "bad" : "soft", textContent: note })]));
  markOpen();
  if (focused && !editing()) (elementOf(focused) ?? text).focus();
  const doubts = lines.filter(({ box }) => !isChecked(page, box)).flatMap((line) => line.doubts).length;
  byId("doubts").textContent = doubts || "";
}

function markOpen() {
  const box = editing()?.page === current ? editing().box : null;
  for (const line of text.querySelectorAll(".line")) line.classList.toggle("open", sameBox(line.dataset.box, box));
  lightLine(box, "open");
}

function pick(box, doubt) {
  const line = lines.find((own) => sameBox(own.box, box));
  if (!line) return;
  openEditor(current, line, doubt ?? (isChecked(current, line.box) ? null : line.doubts[0]), (page, closed) => {
    if (page !== current) return;
    // At once: by the time that the new text arrives, the user may be elsewhere.
    if (document.activeElement.matches("body, #editor *")) (elementOf(closed) ?? text).focus();
    showText(page);
  });
  markOpen();
  elementOf(box)?.scrollIntoView({ block: "nearest" });
}

// From the open doubt or the focused line on, through all pages and round to the start.
async function nextDoubt() {
  const open = editing();
  const here = open?.box ?? document.activeElement.dataset.box;
  const [after, first] = [open?.doubt?.start ?? open?.after ?? -1, pages.indexOf(current)];
  for (const [step, page] of [...pages.slice(first), ...pages.slice(0, first + 1)].entries()) {
    const own = page.result ? linesOf(await viewOf(page)) : [];
    const start = step ? 0 : Math.max(own.findIndex(({ box }) => sameBox(box, here)), 0);
    for (const line of own.slice(start).filter(({ box }) => !isChecked(page, box))) {
      const doubt = line.doubts.find((other) => step || !sameBox(line.box, here) || other.start > after);
      if (!doubt) continue;
      if (page !== current) await showPage(page);
      lines = own;
      return pick(line.box, doubt);
    }
  }
  say("No doubts are left.");
}

function movePage(step) {
  const [from, order] = [pages.indexOf(current), pages.filter((page) => page !== current)];
  if (from + step >= 0 && from + step < pages.length) arrange(order.toSpliced(from + step, 0, current));
}

function removePages(gone) {
  const next = pages[pages.indexOf(current) + 1] ?? pages.at(-2);
  closeEditor();
  current = gone.includes(next) ? null : next;
  arrange(pages.filter((page) => !gone.includes(page)));
  showPage(current);
  say(`Removed. Undo brings ${gone.length > 1 ? "them" : "it"} back.`);
}

function undoLast() {
  closeEditor();
  undo();
}

changes.addEventListener("order", () => (pages.includes(current) ? listPages() : showPage(pages[0] ?? null)));
changes.addEventListener("page", ({ detail: page }) => (page === current ? showPage(page) : listPages()));
changes.addEventListener("edit", ({ detail: page }) => (page === current ? showText(page) : pages.includes(page) && !editing() && showPage(page)));
changes.addEventListener("undoable", () => (byId("undo-edit").disabled = !canUndo()));

const boxAt = ({ target }) => target.closest("[data-box]")?.dataset.box;
text.addEventListener("click", (event) => pick(boxAt(event)));
text.addEventListener("keydown", (event) => {
  const all = [...text.querySelectorAll(".line")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) all[all.indexOf(event.target) + step]?.focus();
  else if (event.key === "Enter" || event.key === " ") pick(boxAt(event));
  else return;
  event.preventDefault();
});
for (const type of ["pointerover", "focusin"]) text.addEventListener(type, (event) => lightLine(boxAt(event), "lit"));
byId("viewer").addEventListener("pointerover", (event) => {
  for (const line of text.querySelectorAll(".line")) line.classList.toggle("lit", line.dataset.box === boxAt(event));
});
byId("pages").addEventListener("keydown", (event) => {
  const page = pages[pages.indexOf(current) + { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key]];
  if (!page) return;
  event.preventDefault();
  showPage(page);
});
addEventListener("keydown", (event) => {
  if (byId("notebook").hidden || !current && event.key === "F2") return;
  if (event.key === "F2") nextDoubt().catch(complain);
  else if ((event.ctrlKey || event.metaKey) && event.key === "z" && !(editing() && event.target === byId("line"))) undoLast();
  else return;
  event.preventDefault();
});
byId("next-doubt").addEventListener("click", () => nextDoubt().catch(complain));
byId("skip").addEventListener("click", () => nextDoubt().catch(complain));
byId("undo-edit").addEventListener("click", undoLast);
byId("earlier").addEventListener("click", () => movePage(-1));
byId("later").addEventListener("click", () => movePage(1));
byId("remove").addEventListener("click", () => removePages([current]));
byId("remove-all").addEventListener("click", () => removePages([...pages]));
