// Takes input from the pad, a file, the clipboard or the camera, and has it read.
import { byId, complain, make, post, say } from "./api.js";
import { setExtent, showBoxes } from "./boxes.js";
import { showPage } from "./notebook.js";
import { Pad } from "./pad.js";
import { addFiles, pages, restore } from "./pages.js";
import { firstPage, Photo } from "./photo.js";
import { offerRecent } from "./recent.js";
import { hideResult, showLatex, showResult } from "./result.js";

const PAUSE_MS = 200;
let turn = 0; // Replies can overtake each other. Only the latest request's is shown.
let timer;
const MOST_QUICK_LINES = 5;
const isNotes = ({ lines }) => lines.length > MOST_QUICK_LINES || (lines.length > 1 && lines.some(({ symbols }) => symbols.some(({ words }) => words)));
const restored = restore().then(() => pages.length && showView("notebook"), () => null);

const pad = new Pad(byId("pad"), {
  onStart() {
    clearTimeout(timer);
    byId("hint").hidden = true;
  },
  onChange() {
    timer = setTimeout(readPad, PAUSE_MS);
  },
});
const photo = new Photo(byId("photo"), () => read(photo.file(), { keepCorrected: true }));

async function read(content, options) {
  const mine = ++turn;
  showBoxes(null);
  say("Reading…");
  try {
    const result = await post("recognize", await content);
    if (mine !== turn) return;
    if (options?.onNotes && isNotes(result)) return options.onNotes();
    await showResult(result, options);
    say(result.lines.length ? "" : result.unread.length ? "The writing could not be read." : "No writing was found.");
  } catch (error) {
    if (mine !== turn) return;
    hideResult();
    complain(error);
  }
}

function readPad() {
  byId("hint").hidden = pad.strokes.length > 0;
  if (pad.strokes.length) return read({ strokes: pad.strokes });
  turn += 1;
  hideResult();
  say("");
}

function reset(view) {
  turn += 1;
  clearTimeout(timer);
  byId("video").srcObject?.getTracks().forEach((track) => track.stop());
  byId("video").srcObject = null;
  byId("camera").textContent = view === "video" ? "Take photo" : "Camera";
  for (const id of ["pad", "photo", "video"]) byId(id).hidden = id !== view;
  for (const button of document.querySelectorAll("[data-for]")) button.hidden = button.dataset.for !== view;
  byId("hint").hidden = view !== "pad";
  byId("sheet").classList.toggle("tall", view === "photo");
  pad.clear();
  setErasing(false);
  hideResult({ newWork: true });
  say("");
}

function showView(name) {
  for (const view of ["quick", "notebook"]) {
    byId(view).hidden = view !== name;
    byId(`show-${view}`).setAttribute("aria-current", view === name);
  }
  say("");
}

function toNotebook(files) {
  reset("pad");
  showView("notebook");
  showPage(addFiles(files));
}

// One picture of a formula stays here. Anything more is pages for the notebook.
async function readFiles(...files) {
  await restored;
  if (!files.length) return;
  if (files.length > 1 || !byId("notebook").hidden) return toNotebook(files);
  const [mine, file] = [++turn, files[0]];
  say("Reading…");
  try {
    const { picture, count } = await firstPage(file);
    if (mine !== turn) return;
    if (count > 1) return toNotebook(files);
    const focused = document.activeElement;
    reset("photo");
    byId("sheet").classList.toggle("tall", picture.height > picture.width / 2);
    focused.focus();
    photo.show(picture);
    // InkML's boxes are in the pen's coordinates, not in the picture's.
    read(file, { boxes: !/\.inkml$/i.test(file.name ?? ""), onNotes: () => toNotebook(files) });
  } catch (error) {
    if (mine === turn) complain(error);
  }
}

function stepPad(step) {
  if (byId("pad").hidden) return;
  pad[step]();
  readPad();
}

function setErasing(erasing) {
  pad.erasing = erasing;
  byId("eraser").setAttribute("aria-pressed", erasing);
}

async function useCamera() {
  const video = byId("video");
  if (video.srcObject) {
    const still = make("canvas", { width: video.videoWidth, height: video.videoHeight });
    still.getContext("2d").drawImage(video, 0, 0);
    return still.toBlob(readFiles, "image/jpeg", 0.92);
  }
  try {
    const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment", width: { ideal: 1920 } } });
    reset("video");
    video.srcObject = stream;
  } catch {
    say("The camera is not available here. Use Open photos, which offers it on a phone.", { bad: true });
  }
}

new ResizeObserver(([{ target }]) => !target.clientWidth || setExtent(target.clientWidth, target.clientHeight)).observe(byId("pad"));
offerRecent((latex) => {
  reset("pad");
  showLatex(latex);
});
for (const step of ["undo", "redo"]) byId(step).addEventListener("click", () => stepPad(step));
byId("eraser").addEventListener("click", () => setErasing(!pad.erasing));
byId("turn").addEventListener("click", () => photo.turn());
byId("whole").addEventListener("click", () => photo.uncrop());
byId("frame-photo").addEventListener("click", () => photo.setCropping(!byId("photo").classList.contains("cropping")));
byId("clear").addEventListener("click", () => reset("pad"));
byId("camera").addEventListener("click", useCamera);
for (const id of ["open", "add"]) byId(id).addEventListener("click", () => byId("file").click());
for (const view of ["quick", "notebook"]) byId(`show-${view}`).addEventListener("click", () => showView(view));
byId("file").addEventListener("change", ({ target }) => {
  readFiles(...target.files);
  target.value = "";
});
addEventListener("paste", (event) => readFiles(...event.clipboardData.files));
addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.target === byId("text") || byId("quick").hidden) return;
  const key = event.key.toLowerCase();
  if (key === "z" || key === "y") stepPad(key === "y" || event.shiftKey ? "redo" : "undo");
});
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("over", type === "dragover");
    if (type === "drop") readFiles(...event.dataTransfer.files);
  });
}
