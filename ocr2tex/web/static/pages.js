// The notebook's pages: adds them, has them read one by one, and applies and undoes changes.
// A page is { id, file, name, number, turns, crop, edits, result, error }. An edit is
// { box, markdown, checked }, and its box is on the whole page, however that is cropped or turned.
import { post, say, send } from "./api.js";
import { dropAllBut, keep, keepNow, load, loadNow } from "./store.js";

const AT_ONCE = 2;
const NO_BROWSER_PAGES = /pdf|tif|gif/i; // A browser would show their first page at most.
export const pages = [];
export const changes = new EventTarget();
const [files, views, pictures, reading, undone] = [new Map(), new Map(), new Map(), new Set(), []];

const newId = () => [...crypto.getRandomValues(new Uint32Array(2))].join("-");
const tell = (type, page) => changes.dispatchEvent(new CustomEvent(type, { detail: page }));
const unsaved = () => say("This browser cannot keep the notebook. Save it before you leave.", { bad: true });
export const sameBox = (one, other) => String(one) === String(other);
export const canUndo = () => undone.length > 0;

// A result is large and seldom changes, so it is kept apart from the corrections.
function save({ result, ...page }) {
  keepNow(page.id, page).catch(unsaved);
}

function saveOrder() {
  keepNow("order", pages.map(({ id }) => id)).catch(unsaved);
  tell("order");
  readNext();
}

export async function restore() {
  const keys = new Set(["order"]);
  for (const id of loadNow("order") ?? []) {
    const page = loadNow(id);
    if (!files.has(page.file)) files.set(page.file, (await load(page.file)) ?? new Blob());
    pages.push({ ...page, error: null, result: await load(`${id}.result`) });
    for (const key of [id, `${id}.result`, page.file]) keys.add(key);
  }
  await dropAllBut(keys);
  tell("order");
  readNext();
}

export function addFiles(list) {
  const added = [...list].map((content) => {
    const file = newId();
    files.set(file, content);
    keep(file, content).catch(unsaved);
    return { id: newId(), file, name: content.name || "Photo", number: 1, turns: 0, crop: null, edits: [] };
  });
  added.forEach(save);
  pages.push(...added);
  saveOrder();
  return added[0];
}

function readNext() {
  for (const page of pages) {
    if (reading.size >= AT_ONCE) return;
    if (!page.result && !page.error && !reading.has(page)) read(page);
  }
}

const framing = ({ number, turns, crop }) => `page=${number}&turns=${turns}${crop ? `&crop=${crop}` : ""}`;

async function read(page) {
  reading.add(page);
  const asked = framing(page);
  try {
    const response = await send(`read?${asked}`, files.get(page.file));
    const result = await response.json();
    if (asked === framing(page)) {
      page.result = result;
      keep(`${page.id}.result`, result).catch(unsaved);
    }
    addRest(page, Number(response.headers.get("X-Pages")));
  } catch (error) {
    page.error = error.message.replace(/^upload: /, "");
    if (error.pages) addRest(page, error.pages);
  }
  reading.delete(page);
  views.delete(page);
  tell("page", page);
  readNext();
}

// A file's other pages are known once its first has been opened.
function addRest(first, count) {
  if (first.count || !pages.includes(first)) return;
  first.count = count;
  const { file, name } = first;
  const rest = Array.from({ length: count - 1 }, (_, index) => {
    return { id: newId(), file, name, number: index + 2, count, turns: 0, crop: null, edits: [] };
  });
  [first, ...rest].forEach(save);
  pages.splice(pages.indexOf(first) + 1, 0, ...rest);
  if (rest.length) saveOrder();
}

export function reframe(page, framed) {
  Object.assign(page, framed, { result: null, error: null });
  save(page);
  keep(`${page.id}.result`, null).catch(unsaved);
  views.delete(page);
  tell("page", page);
  readNext();
}

// A correction outside the crop waits until the crop is undone.
export function shownEdits({ edits, crop }) {
  const inside = ([left, top, right, bottom]) => {
    const [x, y] = [(left + right) / 2, (top + bottom) / 2];
    return !crop || (crop[0] <= x && x < crop[2] && crop[1] <= y && y < crop[3]);
  };
  return edits.filter(({ box }) => inside(box));
}

export function viewOf(page) {
  if (!views.has(page)) {
    const view = post("view", { result: page.result, edits: shownEdits(page) });
    views.set(page, view);
    view.catch(() => views.get(page) === view && views.delete(page));
  }
  return views.get(page);
}

// Resolves to a loaded <img> of the whole page.
export function pictureOf(page) {
  const decoded = async (blob) => {
    const image = Object.assign(new Image(), { src: URL.createObjectURL(blob) });
    await image.decode();
    return image;
  };
  const file = files.get(page.file);
  const drawn = async () => decoded(await (await send(`page?page=${page.number}`, file)).blob());
  if (!pictures.has(page.id)) {
    const picture = NO_BROWSER_PAGES.test(file.type) ? drawn() : decoded(file).catch(drawn);
    pictures.set(page.id, picture);
    picture.catch(() => pictures.delete(page.id));
  }
  return pictures.get(page.id);
}

export function setEdits(page, edits) {
  page.edits = edits;
  save(page);
  views.delete(page);
  tell("edit", page);
}

export function remember(undo) {
  undone.push(undo);
  tell("undoable");
}

export function undo() {
  undone.pop()?.();
  tell("undoable");
}

export function arrange(order) {
  const before = [...pages];
  // Pages that have arrived since then stay.
  remember(() => {
    pages.splice(0, pages.length, ...new Set([...before, ...pages]));
    saveOrder();
  });
  pages.splice(0, pages.length, ...order);
  saveOrder();
}
