// Shows a page's picture or a part of it, upright, with boxes that are in the picture's own pixels.
const NAMESPACE = "http://www.w3.org/2000/svg";

export function svg(name, attributes = {}) {
  const element = document.createElementNS(NAMESPACE, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return element;
}

export const rectOf = ([left, top, right, bottom], attributes) =>
  svg("rect", { x: left, y: top, width: right - left, height: bottom - top, ...attributes });

export const turnsOf = (page) => page.result?.sheet?.turns ?? page.turns;

export function widened([left, top, right, bottom], share) {
  const room = Math.round(share * Math.min(right - left, bottom - top)) + 4;
  return [left - room, top - room, right + room, bottom + room];
}

// The size of a box once it is turned, and the matrix that takes it there.
function turned([left, top, right, bottom], turns) {
  const [width, height] = turns % 2 ? [bottom - top, right - left] : [right - left, bottom - top];
  const matrix = new DOMMatrix()
    .translate(width / 2, height / 2)
    .rotate(90 * turns)
    .translate(-(left + right) / 2, -(top + bottom) / 2);
  return { width, height, matrix };
}

// Gives the <svg>, and the group in it to draw boxes on.
export function inkOf(image, box, turns) {
  const { width, height, matrix } = turned(box, turns);
  const [whole, layer] = [svg("svg", { viewBox: `0 0 ${width} ${height}` }), svg("g", { transform: matrix })];
  layer.append(svg("image", { href: image.src, width: image.naturalWidth, height: image.naturalHeight }));
  whole.append(layer);
  return { whole, layer, width, height };
}

// A PNG in base64, with the boxes of other writing painted over in the paper's colour.
export function cutOut(image, box, turns, others) {
  const sides = [image.naturalWidth, image.naturalHeight];
  const inside = box.map((edge, index) => Math.min(Math.max(edge, 0), sides[index % 2]));
  const { width, height, matrix } = turned(inside, turns);
  const pen = Object.assign(document.createElement("canvas"), { width, height }).getContext("2d");
  pen.setTransform(matrix);
  pen.drawImage(image, 0, 0);
  const { data } = pen.getImageData(0, 0, width, height);
  const median = (channel) => data.filter((_, index) => index % 28 === channel).sort()[Math.floor(data.length / 56)];
  pen.fillStyle = `rgb(${[0, 1, 2].map(median)})`;
  for (const [left, top, right, bottom] of others) pen.fillRect(left, top, right - left, bottom - top);
  return pen.canvas.toDataURL().split(",")[1];
}
