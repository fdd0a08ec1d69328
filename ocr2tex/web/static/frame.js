// Moves a crop's frame by keyboard: arrows move it, and with Shift they resize it.
const KEY_STEP = 0.04; // As a share of the picture.
const ARROWS = ["ArrowRight", "ArrowDown", "ArrowLeft", "ArrowUp"];

// The frame is in the pixels of a picture that is shown after so many clockwise quarter turns.
export function movedFrame(frame, area, event, turns = 0) {
  if (!ARROWS.includes(event.key)) return frame;
  event.preventDefault();
  const way = (ARROWS.indexOf(event.key) + 4 - turns) % 4;
  const [axis, box] = [way % 2, [...(frame ?? area)]];
  const step = (way < 2 ? 1 : -1) * KEY_STEP * (area[axis + 2] - area[axis]);
  // Shift moves the edge that is shown at the right or at the bottom.
  const shownFar = (ARROWS.indexOf(event.key) % 2 + 4 - turns) % 4 < 2 ? axis + 2 : axis;
  for (const edge of event.shiftKey ? [shownFar] : [axis, axis + 2]) box[edge] += step;
  return box[axis + 2] > box[axis] ? box : frame;
}
