// Keeps the latest results in the browser's storage.
import { byId, make } from "./api.js";

const KEY = "ocr2tex.recent";
const MOST = 10;

// Storage can be switched off, full, or hold anything. The page works without it.
function stored() {
  try {
    return JSON.parse(localStorage.getItem(KEY)).filter((entry) => typeof entry.latex === "string");
  } catch {
    return [];
  }
}

function store(entries) {
  try {
    localStorage.setItem(KEY, JSON.stringify(entries));
  } catch {
    return;
  }
  list();
}

let onPick;

function list() {
  const buttons = stored().map(({ latex }) => make("button", { textContent: latex, onclick: () => onPick(latex) }));
  byId("recent-list").replaceChildren(...buttons);
  byId("recent").hidden = !buttons.length;
}

export function offerRecent(pick) {
  onPick = pick;
  byId("forget").addEventListener("click", () => store([]));
  list();
}

// One piece of work has one entry, however often it is read again or corrected.
export function remember(work, latex) {
  const others = stored().filter((entry) => entry.work !== work && entry.latex !== latex);
  store([{ work, latex }, ...others].slice(0, MOST));
}
