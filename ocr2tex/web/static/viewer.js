// The notebook's picture: zooms, picks a line, and crops. A drag crops only after the Crop button,
// so that on a phone a swipe scrolls.
import { byId, complain } from "./api.js";
import { movedFrame } from "./frame.js";
import { inkOf, rectOf, turnsOf, widened } from "./ink.js";
import { pictureOf, reframe, sameBox } from "./pages.js";

const ZOOMS = [1, 1.5, 2, 3, 4];
const viewer = byId("viewer");
let shown = null; // { page, layer, area, size }
let zoom = 0;
let frame = null;

export async function showPicture(page, lines, onPick) {
  if (page !== shown?.page) viewer.replaceChildren(); // It must not stand beside another's text.
  const mine = (shown = { page });
  setCropping(false);
  byId("crop").disabled = true;
  byId("uncrop").hidden = !page?.crop;
  if (!page) return viewer.replaceChildren();
  try {
    const image = await pictureOf(page);
    if (mine !== shown) return;
    const area = page.crop ?? [0, 0, image.naturalWidth, image.naturalHeight];
    const { whole, layer } = inkOf(image, area, turnsOf(page));
    for (const box of page.result?.unread ?? []) layer.append(rectOf(widened(box, 0), { class: "unread" }));
    // The small ones last, so that they can be reached.
    const size = ({ box }) => (box[2] - box[0]) * (box[3] - box[1]);
    for (const { box } of [...lines].sort((a, b) => size(b) - size(a))) {
      layer.appendChild(rectOf(widened(box, 0.05), { "data-box": box })).addEventListener("click", () => onPick(box));
    }
    Object.assign(shown, { layer, area });
    viewer.replaceChildren(whole);
    byId("crop").disabled = false;
    setZoom(zoom);
  } catch (error) {
    if (mine !== shown) return;
    viewer.replaceChildren();
    if (!page.error) complain(error);
  }
}

export function lightLine(box, name) {
  for (const rect of viewer.querySelectorAll("[data-box]")) {
    const lit = rect.classList.toggle(name, sameBox(rect.dataset.box, box));
    if (lit && name === "open") {
      const [own, around] = [rect.getBoundingClientRect(), viewer.getBoundingClientRect()];
      viewer.scrollTop += own.top + own.height / 2 - around.top - around.height / 2;
    }
  }
}

function setZoom(index) {
  zoom = Math.min(Math.max(index, 0), ZOOMS.length - 1);
  viewer.style.setProperty("--zoom", ZOOMS[zoom]);
  byId("zoom-out").disabled = zoom === 0;
}

const isCropping = () => viewer.classList.contains("cropping");

function setCropping(cropping) {
  viewer.classList.toggle("cropping", cropping);
  byId("crop").setAttribute("aria-pressed", cropping);
  byId("crop-help").hidden = !cropping;
  setFrame(null);
}

function setFrame(box) {
  frame = box;
  viewer.querySelector(".frame")?.remove();
  if (box) shown.layer.append(rectOf(box, { class: "frame" }));
}

function crop() {
  const box = frame?.map(Math.round);
  if (box && Math.min(box[2] - box[0], box[3] - box[1]) > 8) reframe(shown.page, { crop: box });
  setCropping(false);
}

const pointOf = ({ clientX, clientY }) => new DOMPoint(clientX, clientY).matrixTransform(shown.layer.getScreenCTM().inverse());
let start = null;
viewer.addEventListener("pointerdown", (event) => {
  if (!isCropping()) return;
  start = pointOf(event);
  viewer.setPointerCapture(event.pointerId);
});
viewer.addEventListener("pointermove", (event) => {
  if (!start) return;
  const [end, { area }] = [pointOf(event), shown];
  const box = [Math.min(start.x, end.x), Math.min(start.y, end.y), Math.max(start.x, end.x), Math.max(start.y, end.y)];
  setFrame(box.map((edge, index) => Math.min(Math.max(edge, area[index % 2]), area[2 + (index % 2)])));
});
viewer.addEventListener("lostpointercapture", () => {
  if (start) crop();
  start = null;
});
viewer.addEventListener("keydown", (event) => {
  if (!isCropping()) return;
  if (event.key === "Enter") return crop();
  if (event.key === "Escape") return setCropping(false);
  setFrame(movedFrame(frame, shown.area, event, turnsOf(shown.page)));
});
byId("crop").addEventListener("click", () => {
  setCropping(!isCropping());
  viewer.focus();
});
byId("uncrop").addEventListener("click", () => reframe(shown.page, { crop: null }));
byId("turn-page").addEventListener("click", () => shown.page && reframe(shown.page, { turns: (shown.page.turns + 1) % 4 }));
byId("zoom-in").addEventListener("click", () => setZoom(zoom + 1));
byId("zoom-out").addEventListener("click", () => setZoom(zoom - 1));
