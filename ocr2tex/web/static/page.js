// Takes input from the pad, a file, the clipboard or the camera, and has it read.
import { byId, complain, post, say } from "./api.js";
import { Pad } from "./pad.js";
import { showResult } from "./result.js";

const PAUSE_MS = 200;
let turn = 0; // Replies can overtake each other. Only the latest request's is shown.
let timer;

const pad = new Pad(byId("pad"), {
  onStart() {
    clearTimeout(timer);
    byId("hint").hidden = true;
  },
  onChange() {
    timer = setTimeout(() => read({ strokes: pad.strokes }), PAUSE_MS);
  },
});

async function read(content) {
  const mine = ++turn;
  say("Reading…");
  try {
    const result = await post("recognize", content);
    if (mine !== turn) return;
    await showResult(result);
    say(result.lines.length ? "" : "No writing was found.");
  } catch (error) {
    if (mine !== turn) return;
    showResult(null);
    complain(error);
  }
}

function reset(view) {
  turn += 1;
  clearTimeout(timer);
  byId("video").srcObject?.getTracks().forEach((track) => track.stop());
  byId("video").srcObject = null;
  byId("camera").textContent = view === "video" ? "Take photo" : "Camera";
  for (const id of ["pad", "photo", "video"]) byId(id).hidden = id !== view;
  byId("hint").hidden = view !== "pad";
  pad.strokes = [];
  pad.paint();
  showResult(null);
  say("");
}

function readFile(file) {
  if (!file) return;
  reset("photo");
  URL.revokeObjectURL(byId("photo").src);
  byId("photo").src = URL.createObjectURL(file);
  read(file);
}

function undo() {
  pad.strokes.pop();
  if (!pad.strokes.length) return reset("pad");
  pad.paint();
  read({ strokes: pad.strokes });
}

async function useCamera() {
  const video = byId("video");
  if (video.srcObject) {
    const still = Object.assign(document.createElement("canvas"), { width: video.videoWidth, height: video.videoHeight });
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

byId("undo").addEventListener("click", undo);
byId("clear").addEventListener("click", () => reset("pad"));
byId("camera").addEventListener("click", useCamera);
byId("open").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", ({ target }) => {
  readFile(target.files[0]);
  target.value = "";
});
addEventListener("paste", (event) => readFile(event.clipboardData.files[0]));
addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key === "z") undo();
});
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    event.preventDefault();
    byId("sheet").classList.toggle("over", type === "dragover");
    if (type === "drop") readFile(event.dataTransfer.files[0]);
  });
}
