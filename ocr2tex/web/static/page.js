// Takes input from the pad, a file, the clipboard or the camera, and has it read.
import { byId, complain, make, post, say } from "./api.js";
import { setExtent, showBoxes } from "./boxes.js";
import { Pad } from "./pad.js";
import { pageOf, Photo } from "./photo.js";
import { offerRecent } from "./recent.js";
import { hideResult, showLatex, showResult } from "./result.js";

const PAUSE_MS = 200;
let turn = 0; // Replies can overtake each other. Only the latest request's is shown.
let timer;
let opened = null; // The file on show: { file, number, count }.

const pad = new Pad(byId("pad"), {
  onStart() {
    clearTimeout(timer);
    byId("hint").hidden = true;
  },
  onChange() {
    timer = setTimeout(readPad, PAUSE_MS);
  },
});
const photo = new Photo(byId("photo"), () => read(photo.file()));

async function read(content, options) {
  const mine = ++turn;
  showBoxes(null);
  say("Reading…");
  try {
    const result = await post("recognize", await content);
    if (mine !== turn) return;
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
  byId("pager").hidden = true;
  byId("sheet").classList.toggle("tall", view === "photo");
  pad.clear();
  setErasing(false);
  hideResult({ newWork: true });
  say("");
}

async function readFile(file, number = 1) {
  if (!file) return;
  const mine = ++turn;
  say("Reading…");
  try {
    const { picture, count } = await pageOf(file, number);
    if (mine !== turn) return;
    const focused = document.activeElement;
    reset("photo");
    opened = { file, number, count };
    byId("pager").hidden = count < 2;
    byId("page-number").value = `${number} of ${count}`;
    byId("sheet").classList.toggle("tall", picture.height > picture.width / 2);
    focused.focus();
    photo.show(picture);
    // InkML's boxes are in the pen's coordinates, not in the picture's.
    read(count > 1 ? photo.file() : file, { boxes: !/\.inkml$/i.test(file.name ?? "") });
  } catch (error) {
    if (mine === turn) complain(error);
  }
}

function stepPage(step) {
  const number = opened.number + step;
  if (number >= 1 && number <= opened.count) readFile(opened.file, number);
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
    return still.toBlob(readFile, "image/jpeg", 0.92);
  }
  try {
    const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment", width: { ideal: 1920 } } });
    reset("video");
    video.srcObject = stream;
  } catch {
    say("The camera is not available here. Use Open photo, which offers it on a phone.", { bad: true });
  }
}

new ResizeObserver(([{ target }]) => target.hidden || setExtent(target.clientWidth, target.clientHeight)).observe(byId("pad"));
offerRecent((latex) => {
  reset("pad");
  showLatex(latex);
});
for (const step of ["undo", "redo"]) byId(step).addEventListener("click", () => stepPad(step));
byId("eraser").addEventListener("click", () => setErasing(!pad.erasing));
byId("turn").addEventListener("click", () => photo.turn());
byId("whole").addEventListener("click", () => photo.uncrop());
byId("previous").addEventListener("click", () => stepPage(-1));
byId("next").addEventListener("click", () => stepPage(1));
byId("clear").addEventListener("click", () => reset("pad"));
byId("camera").addEventListener("click", useCamera);
byId("open").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", ({ target }) => {
  readFile(target.files[0]);
  target.value = "";
});
addEventListener("paste", (event) => readFile(event.clipboardData.files[0]));
addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.target === byId("text")) return;
  const key = event.key.toLowerCase();
  if (key === "z" || key === "y") stepPad(key === "y" || event.shiftKey ? "redo" : "undo");
});
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    event.preventDefault();
    byId("sheet").classList.toggle("over", type === "dragover");
    if (type === "drop") readFile(event.dataTransfer.files[0]);
  });
}
