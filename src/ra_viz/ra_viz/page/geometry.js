// Vectors are [x, y, z]. A 2D game lies in the plane z = 0.

const plus = (a, b, times = 1) => [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]];
const minus = (a, b) => plus(a, b, -1);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const product = (a, b) => [a[0] * b[0], a[1] * b[1], a[2] * b[2]];
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function bounds(points) {
  const extreme = (pick) => points.reduce((best, p) => best.map((v, axis) => pick(v, p[axis])));
  return [extreme(Math.min), extreme(Math.max)];
}

/** Unit vectors spread evenly over the circle or the sphere. */
function directions(dimension, count) {
  const turn = dimension === 2 ? (2 * Math.PI) / count : Math.PI * (3 - Math.sqrt(5));
  return Array.from({ length: count }, (_, k) => {
    const z = dimension === 2 ? 0 : 1 - (2 * k + 1) / count;
    const radius = Math.sqrt(1 - z * z);
    return [radius * Math.cos(turn * k), radius * Math.sin(turn * k), z];
  });
}

const turnsLeft = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);

/** The convex hull of points on the screen, by Andrew's monotone chain. */
function silhouette(points) {
  const sorted = [...points].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const half = (inOrder) => {
    const chain = [];
    for (const point of inOrder) {
      while (chain.length > 1 && !turnsLeft(chain.at(-2), chain.at(-1), point)) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  };
  return sorted.length < 2 ? sorted : [...half(sorted), ...half(sorted.reverse())];
}

/** The least s > 0 with square s² + 2 linear s = slack, for a positive slack; else infinity. */
function firstRoot(square, linear, slack) {
  const root = Math.sqrt(linear * linear + square * slack);
  if (Number.isNaN(root)) return Infinity;
  if (linear > 0) return slack / (linear + root);
  return square > 0 ? (root - linear) / square : Infinity;
}

/**
 * Where rays from an attacker leave its safe-reachable set, as in `ra_core.solver.srs.reach`.
 * `rows` are the domain's, in the form of `ra_core.numerics.rows`.
 */
function castRays(attacker, defenders, rows, aims) {
  const rivals = defenders.map(({ position, speed, captureRadius: radius }) => {
    const offset = minus(position, attacker.position);
    return {
      offset,
      radius,
      ratio: speed / attacker.speed,
      slack: dot(offset, offset) - radius ** 2,
    };
  });
  if (rivals.some(({ slack }) => slack <= 0)) return [attacker.position];
  const limits = rows.map((row) => {
    const offset = minus(attacker.position, row);
    const [weights, slope] = [row.slice(3, 6).map((w) => w * w), row.slice(6, 9)];
    const slack = row[9] ** 2 - dot(plus(product(weights, offset), slope), offset);
    return {
      weights,
      pull: plus(product(weights, offset), slope, 0.5),
      slack: Math.max(slack, 1e-15),
    };
  });
  return aims.map((aim) => {
    const ray = plus([0, 0, 0], aim, 1 / Math.sqrt(dot(aim, aim) || 1));
    const squares = product(ray, ray);
    let reach = Infinity;
    for (const { offset, radius, ratio, slack } of rivals) {
      reach = Math.min(
        reach,
        firstRoot(ratio * ratio - 1, ratio * radius + dot(offset, ray), slack),
      );
    }
    for (const { weights, pull, slack } of limits) {
      reach = Math.min(reach, firstRoot(dot(weights, squares), dot(pull, ray), slack));
    }
    return plus(attacker.position, ray, reach < Infinity ? reach : 0);
  });
}

/** The rim of a disc in the plane, cut short where it meets any of these rings. */
function discAmong(rings, centre, radius) {
  const cross = (a, b) => a[0] * b[1] - a[1] * b[0];
  const edges = rings
    .flatMap((ring) => ring.map((p, k) => [minus(p, centre), minus(ring.at(k - 1), p)]))
    .filter(([start, along]) => Math.hypot(...start) < radius + Math.hypot(...along));
  return directions(2, 120).map((ray) => {
    let reach = radius;
    for (const [start, along] of edges) {
      const [out, share] = [along, ray].map((each) => cross(start, each) / cross(ray, along));
      if (out > 0 && share >= 0 && share <= 1) reach = Math.min(reach, out);
    }
    return plus(centre, ray, reach);
  });
}

/** An orthographic camera that keeps the domain in view. In 2D it looks straight down. */
class Camera {
  constructor(corners, dimension) {
    this.corners = corners;
    this.flat = dimension === 2;
    this.reset();
  }

  reset() {
    [this.yaw, this.pitch] = this.flat ? [0, Math.PI / 2] : [0.4, 0.6];
    [this.zoom, this.pan] = [1, [0, 0]];
  }

  /** Set `scale`, in pixels per metre, and `project` for a canvas of this size. */
  fit(width, height, margin) {
    const right = [Math.cos(this.yaw), Math.sin(this.yaw), 0];
    const rise = Math.sin(this.pitch);
    const down = [rise * right[1], -rise * right[0], -Math.cos(this.pitch)];
    const [low, high] = bounds(this.corners.map((p) => [dot(p, right), dot(p, down)]));
    const fits = [width, height].map(
      (room, k) => Math.max(room - 2 * margin, 1) / (high[k] - low[k]),
    );
    const scale = this.zoom * (Math.min(...fits) < Infinity ? Math.min(...fits) : 1);
    const [x, y] = [width, height].map(
      (room, k) => room / 2 + this.pan[k] - (scale * (low[k] + high[k])) / 2,
    );
    this.scale = scale;
    this.project = (p) => [x + scale * dot(p, right), y + scale * dot(p, down)];
  }
}

/** The greatest of 1, 2 or 5 times a power of ten that is at most `value`. */
function roundDown(value) {
  const power = Math.floor(Math.log10(value));
  return [5, 2, 1].map((lead) => Number(`${lead}e${power}`)).find((each) => each <= value) ?? value;
}
