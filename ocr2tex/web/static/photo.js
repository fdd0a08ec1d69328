// A photo of one formula, which can be turned and cropped before it is read.
import { byId, make, send } from "./api.js";
import { place, pointOf, setExtent } from "./boxes.js";
import { movedFrame } from "./frame.js";

const SMALLEST_DRAG = 12; // In pixels of the screen. Less is a click.

// Gives a file's first page as { picture, count }. The server draws what the browser cannot.
export async function firstPage(file) {
  const own = /pdf|tif|gif/i.test(file.type) ? null : await createImageBitmap(file).catch(() => null);
  if (own) return { picture: own, count: 1 };
  const response = await send("page", file);
  return { picture: await createImageBitmap(await response.blob()), count: Number(response.headers.get("X-Pages")) };
}

export class Photo {
  #whole = null;
  #frame = null;

  constructor(canvas, onChange) {
    this.canvas = canvas;
    this.onChange = onChange;
    let start = null;
    canvas.addEventListener("pointerdown", (event) => {
      // A finger scrolls, unless the Crop button has been pressed.
      if (event.pointerType === "touch" && !canvas.classList.contains("cropping")) return;
      start = event;
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!start) return;
      const far = Math.min(Math.abs(event.clientX - start.clientX), Math.abs(event.clientY - start.clientY));
      const [a, b] = [pointOf(start), pointOf(event)];
      const box = [Math.min(a.x, b.x), Math.min(a.y, b.y), Math.max(a.x, b.x), Math.max(a.y, b.y)];
      this.#setFrame(far < SMALLEST_DRAG ? null : box);
    });
    canvas.addEventListener("lostpointercapture", () => {
      start = null;
      this.#crop();
    });
    canvas.addEventListener("keydown", (event) => this.#key(event));
    canvas.addEventListener("blur", () => this.#setFrame(null));
  }

  show(picture) {
    this.#whole = picture;
    this.#paint(picture);
  }

  setCropping(cropping) {
    this.canvas.classList.toggle("cropping", cropping);
    byId("frame-photo").setAttribute("aria-pressed", cropping);
  }

  uncrop() {
    this.#paint(this.#whole);
    this.onChange();
  }

  turn() {
    this.#whole = turned(this.#whole);
    this.#paint(turned(this.canvas));
    this.onChange();
  }

  // A screenshot keeps its hairlines as PNG. A large photo would pass the upload limit.
  file() {
    const type = this.canvas.width * this.canvas.height > 5e6 ? "image/jpeg" : "image/png";
    return new Promise((resolve) => this.canvas.toBlob(resolve, type, 0.95));
  }

  #paint(picture) {
    Object.assign(this.canvas, { width: picture.width, height: picture.height });
    this.canvas.getContext("2d").drawImage(picture, 0, 0);
    setExtent(picture.width, picture.height);
    this.setCropping(false);
    this.#setFrame(null);
  }

  #setFrame(box) {
    const sides = [this.canvas.width, this.canvas.height];
    this.#frame = box?.map((edge, index) => Math.round(Math.min(Math.max(edge, 0), sides[index % 2])));
    byId("frame").toggleAttribute("hidden", !box);
    if (box) place(byId("frame"), this.#frame);
  }

  #crop() {
    const [left, top, right, bottom] = this.#frame ?? [0, 0, 0, 0];
    if (right <= left || bottom <= top) return this.#setFrame(null);
    const part = make("canvas", { width: right - left, height: bottom - top });
    part.getContext("2d").drawImage(this.canvas, -left, -top);
    this.#paint(part);
    this.onChange();
  }

  #key(event) {
    if (event.key === "Enter") this.#crop();
    if (event.key === "Escape") this.#setFrame(null);
    this.#setFrame(movedFrame(this.#frame, [0, 0, this.canvas.width, this.canvas.height], event));
  }
}

function turned(picture) {
  const canvas = make("canvas", { width: picture.height, height: picture.width });
  const pen = canvas.getContext("2d");
  pen.setTransform(0, 1, -1, 0, canvas.width, 0);
  pen.drawImage(picture, 0, 0);
  return canvas;
}
