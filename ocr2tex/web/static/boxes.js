// Draws the symbols' boxes over the input. Pointing at one lights it in the formula, and back.
import { byId } from "./api.js";

let boxes = [];

// The size of the picture or pad that boxes are measured in.
export function setExtent(width, height) {
  byId("boxes").setAttribute("viewBox", `0 0 ${width} ${height}`);
}

export function pointOf({ clientX, clientY }) {
  return new DOMPoint(clientX, clientY).matrixTransform(byId("boxes").getScreenCTM().inverse());
}

export function place(rect, [left, top, right, bottom]) {
  const sides = { x: left, y: top, width: right - left, height: bottom - top };
  for (const [name, value] of Object.entries(sides)) rect.setAttribute(name, value);
}

export function showBoxes(result) {
  const symbols = (result?.lines ?? []).flatMap((line, row) =>
    line.symbols.map(({ box, label }, index) => ({ box, label, id: `${row}:${index}` })),
  );
  boxes = symbols.filter(({ label }) => label !== "\\qquad");
  const rects = [...boxes, ...(result?.unread ?? []).map((box) => ({ box }))].map(({ box, id }) => {
    const rect = document.createElementNS("http://www.w3.org/2000/svg", "rect");
    place(rect, box);
    if (id) rect.dataset.symbol = id;
    else rect.classList.add("unread");
    return rect;
  });
  byId("marks").replaceChildren(...rects);
}

function light(id) {
  for (const element of document.querySelectorAll("#quick .lit")) element.classList.remove("lit");
  if (!id || !boxes.length) return;
  for (const element of document.querySelectorAll(`[data-symbol="${id}"]`)) element.classList.add("lit");
}

const area = ({ box }) => (box[2] - box[0]) * (box[3] - box[1]);

byId("sheet").addEventListener("pointermove", (event) => {
  const { x, y } = pointOf(event);
  const under = boxes.filter(({ box }) => box[0] <= x && x <= box[2] && box[1] <= y && y <= box[3]);
  light(under.sort((a, b) => area(a) - area(b))[0]?.id);
});
for (const type of ["pointerover", "focusin"]) {
  byId("formula").addEventListener(type, ({ target }) => light(target.closest("[data-symbol]")?.dataset.symbol));
}
for (const id of ["sheet", "formula"]) byId(id).addEventListener("pointerleave", () => light(null));
