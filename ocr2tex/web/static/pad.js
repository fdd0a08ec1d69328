// A canvas to write on with a mouse, a pen or a finger.
const ERASER_RADIUS = 12;

export class Pad {
  strokes = [];
  erasing = false;
  #pointer = null;
  #undone = [];
  #before = [];

  constructor(canvas, { onStart, onChange }) {
    this.canvas = canvas;
    canvas.addEventListener("pointerdown", (event) => {
      if (this.#pointer !== null || event.button !== 0) return; // A resting palm is a second pointer.
      this.#pointer = event.pointerId;
      canvas.setPointerCapture(event.pointerId);
      this.#before.push(this.strokes);
      this.strokes = this.erasing ? this.strokes : [...this.strokes, []];
      this.#add(event);
      onStart();
    });
    canvas.addEventListener("pointermove", (event) => {
      if (event.pointerId === this.#pointer) this.#add(event);
    });
    canvas.addEventListener("lostpointercapture", (event) => {
      if (event.pointerId !== this.#pointer) return;
      this.#pointer = null;
      if (this.strokes.length === this.#before.at(-1)?.length) return void this.#before.pop();
      this.#undone = [];
      onChange();
    });
    new ResizeObserver(() => this.paint()).observe(canvas);
  }

  undo() {
    this.#step(this.#before, this.#undone);
  }

  redo() {
    this.#step(this.#undone, this.#before);
  }

  clear() {
    [this.strokes, this.#before, this.#undone] = [[], [], []];
    this.paint();
  }

  #step(from, to) {
    if (!from.length || this.#pointer !== null) return;
    to.push(this.strokes);
    this.strokes = from.pop();
    this.paint();
  }

  #add(event) {
    const { left, top } = this.canvas.getBoundingClientRect();
    const moves = event.getCoalescedEvents?.() ?? [];
    for (const { clientX, clientY } of moves.length ? moves : [event]) {
      const point = [clientX - left, clientY - top];
      if (this.erasing) this.strokes = this.strokes.filter((stroke) => !touches(stroke, point));
      else this.strokes.at(-1)?.push(point);
    }
    this.paint();
  }

  paint() {
    const { canvas } = this;
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { lineWidth: 3, lineCap: "round", lineJoin: "round" });
    pen.strokeStyle = getComputedStyle(canvas).color;
    for (const stroke of this.strokes) {
      pen.moveTo(stroke[0][0] - 0.1, stroke[0][1]); // A path of no length draws no dot.
      for (const point of stroke) pen.lineTo(...point);
    }
    pen.stroke();
  }
}

// A quick stroke has few points, so the distance is to the lines between them.
function touches(stroke, [x, y]) {
  return stroke.some(([x1, y1], index) => {
    const [x0, y0] = stroke[Math.max(index - 1, 0)];
    const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2 || 1);
    const share = Math.min(Math.max(along, 0), 1);
    return Math.hypot(x0 + share * (x1 - x0) - x, y0 + share * (y1 - y0) - y) < ERASER_RADIUS;
  });
}
