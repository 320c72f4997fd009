// Paths and paint on a canvas, as calls that chain.

class Sketch {
  constructor(canvas, camera) {
    Object.assign(this, { canvas, camera, pen: canvas.getContext("2d") });
  }

  /** Start afresh at the canvas's present size. */
  clear() {
    const { canvas, pen } = this;
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineJoin = pen.lineCap = "round";
    [pen.textAlign, pen.textBaseline] = ["center", "middle"];
    this.camera.fit(canvas.clientWidth, canvas.clientHeight, 34);
  }

  /** What a body covers, as rings of pixels. They may overlap, and holes run the other way. */
  rings(body) {
    const { project } = this.camera;
    if (!body.lids) return [silhouette(body.corners.map(project))];
    return [...body.lids.map((ring) => ring.map(project)), ...this.fronts(body)];
  }

  /** The upright faces that face the viewer. On the screen, y runs downward. */
  fronts({ sides }) {
    return sides.map((face) => face.map(this.camera.project)).filter((face) => !turnsLeft(...face));
  }

  // Each of these starts a path. `outline`, `edges` and `line` take metres, the others pixels.

  outline(body) {
    return this.paths(this.rings(body));
  }

  edges(edges) {
    return this.paths(
      edges.map((ends) => ends.map(this.camera.project)),
      false,
    );
  }

  line(points) {
    return this.paths([points.map(this.camera.project)], false);
  }

  glyph(corners, at, size, angle = 0) {
    const [cos, sin] = [size * Math.cos(angle), size * Math.sin(angle)];
    return this.paths([
      corners.map(([x, y]) => [at[0] + cos * x - sin * y, at[1] + sin * x + cos * y]),
    ]);
  }

  disc(at, radius) {
    this.pen.beginPath();
    this.pen.arc(at[0], at[1], radius, 0, 2 * Math.PI);
    return this;
  }

  paths(runs, closed = true) {
    this.pen.beginPath();
    for (const points of runs) {
      points.forEach(([x, y], k) => (k ? this.pen.lineTo(x, y) : this.pen.moveTo(x, y)));
      if (closed) this.pen.closePath();
    }
    return this;
  }

  // And each of these paints.

  fill(fillStyle, globalAlpha = 1) {
    Object.assign(this.pen, { fillStyle, globalAlpha }).fill();
    return this;
  }

  stroke(strokeStyle, lineWidth, globalAlpha = 1, dashes = []) {
    this.pen.setLineDash(dashes);
    Object.assign(this.pen, { strokeStyle, lineWidth, globalAlpha }).stroke();
    return this;
  }

  text(words, [x, y], fillStyle) {
    this.pen.setLineDash([]);
    Object.assign(this.pen, {
      fillStyle,
      strokeStyle: "white",
      lineWidth: 3,
      globalAlpha: 1,
    });
    this.pen.strokeText(words, x, y);
    this.pen.fillText(words, x, y);
  }
}
