// Draws the arena. In 3D a set is drawn as its silhouette.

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
      moment,
      this.weight,
    );
    this.regions(
      active.filter((each) => each === pointed || each.coalition.includes(pointed)),
      moment,
      2,
    );
    this.walls();
    game.targets.forEach((piece) => this.target(piece));
    if (shown.capture) moment.team.forEach((defender) => this.captureRegion(defender));
    if (shown.duties) this.duties(latest(game.duties, moment.frame));
    if (shown.trails) moment.robots.forEach((robot) => this.trail(robot, moment.frame));
    const plumb = game.dimension === 3 && game.share === 1 && game.ground.corners.length > 2;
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
    this.outline(domain).fill(this.colours.floor);
    if (dimension === 3) this.outline(ground).fill(this.colours.wall, 0.07);
  }

  walls() {
    const { domain, walls, dimension } = this.game;
    const { wall, wall_tint: tint } = this.colours;
    if (dimension === 2) {
      if (walls) this.outline(walls).fill(tint).stroke(wall, 1);
      this.outline(domain).stroke(wall, 2);
      return;
    }
    if (!domain.lids) this.outline(domain).stroke(wall, 0.8);
    this.edges(domain.edges).stroke(wall, 0.8, 0.35);
    if (!walls) return;
    this.outline(walls).fill(tint, 0.4).paths(this.fronts(walls)).fill(wall, 0.14);
    this.edges(walls.edges).stroke(wall, 0.7, 0.45);
  }

  target(target) {
    const [pen, colour] = [this.pen, this.colours.target];
    const [low, high] = bounds(target.corners.map(this.camera.project));
    if (Math.hypot(high[0] - low[0], high[1] - low[1]) < 8) {
      this.disc(low, 7).fill(colour, 0.3).stroke(colour, 2).disc(low, 2).fill(colour);
      return;
    }
    this.outline(target).fill(colour, 0.16);
    if (!target.sides?.length) this.stroke(colour, target.corners.length === 2 ? 6 : 2);
    pen.save();
    pen.clip();
    pen.beginPath();
    for (let x = 0; x < this.canvas.clientWidth + this.canvas.clientHeight; x += 10) {
      pen.moveTo(x, 0);
      pen.lineTo(0, x);
    }
    this.stroke(colour, 1, 0.45);
    pen.restore();
    this.edges(target.edges).stroke(colour, 1.2);
  }

  /** The tints are opaque, so that a swarm's do not pile up. Outlines go over them all. */
  regions(attackers, moment, weight) {
    const { game, colours } = this;
    const outline = (each) => this.rings(game.setOf(each, moment));
    const slice = (each) => this.rings({ corners: game.safeReachableSet(each, moment.team, true) });
    const kinds = [
      { stopped: false, tint: colours.loose_tint, colour: colours.loose, dashes: [7, 5] },
      { stopped: true, tint: colours.stopped_tint, colour: colours.stopped, dashes: [] },
    ].map((kind) => {
      const members = attackers.filter((each) => each.stopped === kind.stopped);
      return { ...kind, members, outlines: members.flatMap(outline) };
    });
    for (const { outlines, tint } of kinds) this.paths(outlines).fill(tint);
    for (const { members, outlines, colour, dashes } of kinds) {
      this.paths(outlines).stroke(colour, 1.6 * weight, weight > 1 ? 1 : game.share ** 0.5, dashes);
      // The slice at the attacker's own height gives a silhouette depth.
      if (game.dimension === 3 && !game.sets && weight >= 1)
        this.paths(members.flatMap(slice)).stroke(colour, 0.8, 0.7, dashes);
    }
  }

  captureRegion({ position, captureRadius: radius }) {
    const [{ defender }, { walls, domain, dimension }] = [this.colours, this.game];
    if (walls && dimension === 2) {
      const rim = discAmong([...walls.lids, ...(domain.lids ?? [domain.corners])], position, radius);
      this.outline({ lids: [rim], sides: [] });
    } else this.disc(this.camera.project(position), radius * this.camera.scale);
    this.fill(defender, 0.07).stroke(defender, this.weight, 0.75);
  }

  /** A post is a square that its defender fits in. */
  duties({ posts, fence, gates }) {
    const colour = this.colours.fence;
    const width = (this.game.dimension === 2 ? 3.5 : 1.2) * this.weight;
    this.edges(fence).stroke(colour, width);
    this.edges(gates).stroke(colour, 2 * this.weight, 1, [9, 4, 1, 4]);
    for (const post of posts) {
      const size = 1.8 * this.radius(this.game.robots[0]);
      this.glyph(DIAMOND, this.camera.project(post), size, Math.PI / 4);
      this.stroke(colour, 1.2);
    }
  }

  trail(robot, frame) {
    this.line(this.game.trail(robot, frame)).stroke(
      this.teamColour(robot),
      2 * this.weight,
      0.5 * this.weight,
    );
  }

  plumbLine({ position }) {
    const foot = [position[0], position[1], this.game.ground.corners[0][2]];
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
    const flying = robot.rotors && robot.inPlay && this.game.share === 1;
    const [at, radius] = [project(robot.position), this.radius(robot) * (flying ? 0.6 : 1)];
    if (flying) this.rotors(robot, at);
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

  rotors(robot, at) {
    const radius = this.radius(robot);
    for (const [x, y] of DIAMOND) {
      this.disc(plus(at, [x - y, x + y], 0.42 * radius), 0.4 * radius);
      this.fill(this.colours.paper).stroke(this.teamColour(robot), 1.2);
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
