// Draws the arena. Every set in the game is convex, so in 3D it is drawn as its silhouette.

const DART = [
  [1.35, 0],
  [-0.95, 0.95],
  [-0.45, 0],
  [-0.95, -0.95],
];
const DIAMOND = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];
const STAR = directions(2, 10).map(([x, y], k) => [x, y].map((v) => v * (k % 2 ? 0.6 : 1.35)));

class View extends Sketch {
  constructor(canvas, game) {
    super(canvas, new Camera(game.domain.corners, game.dimension));
    Object.assign(this, { game, colours: game.colours });
    this.weight = Math.max(game.share ** 0.4, 0.4);
    this.pointer = null;
  }

  /** `shown` says which layers are on. */
  draw(moment, shown) {
    const { game } = this;
    this.clear();
    const active = moment.attackers.filter((attacker) => attacker.inPlay);
    const pointed = this.pointedAt(moment.robots);
    this.floor();
    this.regions(
      active.filter((each) => shown[each.stopped ? "stopped" : "loose"]),
      moment.team,
      this.weight,
    );
    this.regions(
      active.filter((each) => each === pointed || each.coalition.includes(pointed)),
      moment.team,
      2,
    );
    this.walls();
    this.target();
    if (shown.capture) moment.team.forEach((defender) => this.captureRegion(defender));
    if (shown.trails) moment.robots.forEach((robot) => this.trail(robot, moment.frame));
    const plumb = game.dimension === 3 && game.share === 1 && game.ground.length > 2;
    if (plumb) moment.robots.forEach((robot) => this.plumbLine(robot));
    if (shown.coalitions) active.forEach((attacker) => this.coalition(attacker));
    if (shown.waypoints) active.forEach((attacker) => this.waypoint(attacker));
    [...moment.robots].sort((a, b) => a.inPlay - b.inPlay).forEach((robot) => this.robot(robot));
    const named = shown.names ? moment.robots : [pointed].filter(Boolean);
    named.forEach((robot) => this.name(robot, named));
    this.scaleBar();
  }

  floor() {
    const { domain, dimension, ground } = this.game;
    this.outline(domain.corners).fill(this.colours.floor);
    if (dimension === 3) this.outline(ground).fill(this.colours.wall, 0.07);
  }

  walls() {
    const { domain, dimension } = this.game;
    this.outline(domain.corners).stroke(this.colours.wall, dimension === 3 ? 0.8 : 2);
    if (dimension === 3)
      domain.edges.forEach((edge) => this.line(edge).stroke(this.colours.wall, 0.8, 0.35));
  }

  target() {
    const {
      pen,
      game: { target },
      colours: { target: colour },
    } = this;
    const [low, high] = bounds(target.corners.map(this.camera.project));
    if (Math.hypot(high[0] - low[0], high[1] - low[1]) < 8) {
      this.disc(low, 7).fill(colour, 0.3).stroke(colour, 2).disc(low, 2).fill(colour);
      return;
    }
    this.outline(target.corners)
      .fill(colour, 0.16)
      .stroke(colour, target.corners.length === 2 ? 6 : 2);
    pen.save();
    pen.clip();
    pen.beginPath();
    for (let x = 0; x < this.canvas.clientWidth + this.canvas.clientHeight; x += 10) {
      pen.moveTo(x, 0);
      pen.lineTo(0, x);
    }
    this.stroke(colour, 1, 0.45);
    pen.restore();
    target.edges.forEach((edge) => this.line(edge).stroke(colour, 1.2));
  }

  /** The tints are opaque, so that a swarm's do not pile up. Outlines go over them all. */
  regions(attackers, team, weight) {
    const { game, colours, camera } = this;
    const outline = (each, level) =>
      silhouette(game.safeReachableSet(each, team, level).map(camera.project));
    const kinds = [
      { stopped: false, tint: colours.loose_tint, colour: colours.loose, dashes: [7, 5] },
      { stopped: true, tint: colours.stopped_tint, colour: colours.stopped, dashes: [] },
    ].map((kind) => {
      const members = attackers.filter((each) => each.stopped === kind.stopped);
      return { ...kind, members, outlines: members.map((each) => outline(each, false)) };
    });
    for (const { outlines, tint } of kinds) this.paths(outlines).fill(tint);
    for (const { members, outlines, colour, dashes } of kinds) {
      this.paths(outlines).stroke(colour, 1.6 * weight, weight > 1 ? 1 : game.share ** 0.5, dashes);
      // The slice at the attacker's own height gives a silhouette depth.
      const slices =
        game.dimension === 3 && weight >= 1 ? members.map((each) => outline(each, true)) : [];
      this.paths(slices).stroke(colour, 0.8, 0.7, dashes);
    }
  }

  captureRegion({ position, captureRadius }) {
    const { defender } = this.colours;
    this.disc(this.camera.project(position), captureRadius * this.camera.scale);
    this.fill(defender, 0.07).stroke(defender, this.weight, 0.75);
  }

  trail(robot, frame) {
    this.line(this.game.trail(robot, frame)).stroke(
      this.teamColour(robot),
      2 * this.weight,
      0.5 * this.weight,
    );
  }

  plumbLine({ position }) {
    const foot = [position[0], position[1], this.game.ground[0][2]];
    this.line([position, foot]).stroke(this.colours.wall, 1, 0.3);
    this.disc(this.camera.project(foot), 2).fill(this.colours.wall, 0.4);
  }

  coalition(attacker) {
    for (const defender of attacker.coalition) {
      this.line([defender.position, attacker.position]).stroke(
        this.colours.wall,
        1.5 * this.weight,
        this.weight,
        [1, 4],
      );
    }
  }

  waypoint({ waypoint, coalition }) {
    if (!coalition.length || !waypoint.every(Number.isFinite)) return;
    this.glyph(DIAMOND, this.camera.project(waypoint), 6 * this.weight).solid(this.colours.ink);
  }

  robot(robot) {
    const { project } = this.camera;
    const [at, radius] = [project(robot.position), this.radius(robot)];
    const ahead = project(
      plus(robot.position, [Math.cos(robot.heading), Math.sin(robot.heading), 0]),
    );
    const angle = Math.atan2(ahead[1] - at[1], ahead[0] - at[0]);
    if (robot.index < this.game.defenders) {
      this.disc(at, radius).solid(robot.inPlay ? this.colours.defender : this.colours.out_of_play);
      if (robot.wheeled)
        this.glyph(
          [
            [0, 0],
            [0.8, 0],
          ],
          at,
          radius,
          angle,
        ).stroke(this.colours.paper, 2);
    } else if (robot.inPlay) {
      this.glyph(DART, at, radius, angle).solid(this.colours.attacker);
    } else if (robot.arrived) {
      this.glyph(STAR, at, radius, -Math.PI / 2).solid(this.colours.attacker);
    } else {
      for (const turn of [Math.PI / 4, -Math.PI / 4]) {
        this.glyph(
          [
            [-0.9, 0],
            [0.9, 0],
          ],
          at,
          radius,
          turn,
        ).stroke(this.colours.out_of_play, 0.4 * radius);
      }
    }
  }

  /** A name stands on the side of its robot that faces away from the others. */
  name(robot, everyone) {
    const { pen } = this;
    const at = this.camera.project(robot.position);
    let [x, y] = [0, -1e-6];
    for (const other of everyone.length > 100 ? [] : everyone) {
      const [dx, dy] = this.camera.project(other.position).map((v, k) => at[k] - v);
      const push = 1 / (Math.hypot(dx, dy) + 1) ** 4;
      [x, y] = [x + push * dx, y + push * dy];
    }
    pen.font = "600 13px system-ui, sans-serif";
    const [gap, norm] = [1.2 * this.radius(robot) + 3, Math.hypot(x, y)];
    const spot = [
      at[0] + (x / norm) * (gap + pen.measureText(robot.name).width / 2),
      at[1] + (y / norm) * (gap + 7),
    ];
    this.text(
      robot.name,
      spot,
      robot.inPlay || robot.arrived ? this.teamColour(robot) : this.colours.wall,
    );
  }

  scaleBar() {
    const metres = roundDown(110 / this.camera.scale);
    const [length, y] = [metres * this.camera.scale, this.canvas.clientHeight - 14];
    this.paths(
      [
        [
          [16, y - 4],
          [16, y],
          [16 + length, y],
          [16 + length, y - 4],
        ],
      ],
      false,
    ).stroke(this.colours.wall, 1);
    this.pen.font = "12px system-ui, sans-serif";
    this.text(`${metres} m`, [16 + length / 2, y - 9], this.colours.wall);
  }

  pointedAt(robots) {
    const [x, y] = this.pointer ?? [NaN, NaN];
    return robots.findLast((robot) => {
      const at = this.camera.project(robot.position);
      return Math.hypot(at[0] - x, at[1] - y) < this.radius(robot) + 4;
    });
  }

  radius(robot) {
    return Math.max(robot.radius * this.camera.scale, 2);
  }

  teamColour(robot) {
    return robot.index < this.game.defenders ? this.colours.defender : this.colours.attacker;
  }

  /** Fill the path, with a rim that sets it off from what lies behind. */
  solid(colour) {
    this.stroke(this.colours.paper, 3 * this.weight).fill(colour);
  }
}
