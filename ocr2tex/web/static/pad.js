// A canvas to write on with a mouse, a pen or a finger.
export class Pad {
  strokes = [];
  #pointer = null;

  constructor(canvas, { onStart, onChange }) {
    this.canvas = canvas;
    canvas.addEventListener("pointerdown", (event) => {
      if (this.#pointer !== null || event.button !== 0) return; // A resting palm is a second pointer.
      this.#pointer = event.pointerId;
      canvas.setPointerCapture(event.pointerId);
      this.strokes.push([]);
      this.#add(event);
      onStart();
    });
    canvas.addEventListener("pointermove", (event) => {
      if (event.pointerId === this.#pointer) this.#add(event);
    });
    canvas.addEventListener("lostpointercapture", (event) => {
      if (event.pointerId !== this.#pointer) return;
      this.#pointer = null;
      onChange();
    });
    new ResizeObserver(() => this.paint()).observe(canvas);
  }

  #add(event) {
    const { left, top } = this.canvas.getBoundingClientRect();
    const moves = event.getCoalescedEvents?.() ?? [];
    for (const { clientX, clientY } of moves.length ? moves : [event]) {
      this.strokes.at(-1).push([clientX - left, clientY - top]);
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
