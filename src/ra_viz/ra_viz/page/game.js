// The recorded game: what `ra_viz.replay` put in the page, at any time that is asked for.

const NOBODY = -1;
const ROW = 9;

/** What holds in a frame, of something that is stored only now and then. */
const latest = (stored, frame) => stored.findLast((each) => each.frame <= frame).value;

class Game {
  constructor(data) {
    Object.assign(this, data);
    const bytes = Uint8Array.from(atob(data.numbers), (letter) => letter.charCodeAt(0));
    this.numbers = new Float32Array(bytes.buffer);
    this.attackers = this.robots.length - this.defenders;
    [this.start, this.end] = [this.times[0], this.times.at(-1)];
    this.arrived = new Set(
      this.outcomes.filter((o) => o.defender === NOBODY).map((o) => o.attacker),
    );

    const [low, high] = bounds(this.domain.corners);
    const rays = Math.max(Math.round((this.dimension === 2 ? 720 : 1500) * this.share), 64);
    const spread = (dimension, count) =>
      directions(dimension, count).map((d) => product(d, minus(high, low)));
    [this.aims, this.levelAims] = [spread(this.dimension, rays), spread(2, 360)];
    const stride = Math.ceil(this.landmarks.length / rays);
    this.landmarks = this.landmarks.filter((_, k) => k % stride === 0);
  }

  /** The last frame at or before `time`. */
  frameAt(time) {
    return Math.max(
      this.times.findLastIndex((each) => each <= time),
      0,
    );
  }

  row(frame, robot) {
    const start = ROW * (frame * this.robots.length + robot);
    return [...this.numbers.subarray(start, start + ROW)];
  }

  /** Everyone at `time`. Between two frames, robots move in straight lines. */
  at(time) {
    const frame = this.frameAt(time);
    const next = Math.min(frame + 1, this.times.length - 1);
    const part = clamp(
      (time - this.times[frame]) / (this.times[next] - this.times[frame] || 1),
      0,
      1,
    );
    const robots = this.robots.map((robot, index) => {
      const [now, then] = [this.row(frame, index), this.row(next, index)];
      const position = plus(now, minus(then, now), part);
      const heading = robot.wheeled ? now[3] : (this.course(frame, index) ?? now[3]);
      return {
        ...robot,
        index,
        position,
        heading,
        inPlay: now[4] > 0,
        role: now[5],
        waypoint: now.slice(6),
      };
    });
    const [defenders, attackers] = [robots.slice(0, this.defenders), robots.slice(this.defenders)];
    attackers.forEach((attacker, j) => {
      Object.assign(attacker, {
        stopped: attacker.role > 0,
        arrived: this.arrived.has(j),
        coalition: [],
      });
    });
    const team = defenders.filter((defender) => defender.inPlay);
    for (const defender of team) attackers[defender.role]?.coalition.push(defender);
    return { frame, robots, defenders, attackers, team };
  }

  /** The way that a robot is going, if it moves. */
  course(frame, robot) {
    const last = this.times.length - 1;
    const step = minus(
      this.row(Math.min(frame + 1, last), robot),
      this.row(Math.max(frame - 1, 0), robot),
    );
    return step[0] || step[1] ? Math.atan2(step[1], step[0]) : undefined;
  }

  /** Points on the boundary of an attacker's set against its coalition, or else the whole team. */
  safeReachableSet(attacker, team, level = false) {
    const against = attacker.coalition.length ? attacker.coalition : team;
    const atLandmarks = this.landmarks.map((landmark) => minus(landmark, attacker.position));
    const aims = level ? this.levelAims : [...this.aims, ...atLandmarks];
    return castRays(attacker, against, this.limits, aims);
  }

  /** An attacker's set as a body to draw. One that is not convex is a level slice. */
  setOf(attacker, { team, frame }) {
    if (this.sets) {
      const sets = latest(this.sets, frame);
      const [z, ...rings] = sets[attacker.index - this.defenders] ?? [0];
      const points = (ring) => ring.flatMap((x, k) => (k % 2 ? [] : [[x, ring[k + 1], z]]));
      return { lids: rings.map(points), sides: [] };
    }
    const against = attacker.coalition.length ? attacker.coalition : team;
    if (against.some((defender) => defender.speed < attacker.speed))
      return { lids: [this.safeReachableSet(attacker, team, true)], sides: [] };
    return { corners: this.safeReachableSet(attacker, team) };
  }

  trail(robot, frame) {
    const stride = Math.ceil(this.times.length / Math.max(400 * this.share, 24));
    const frames = Array.from({ length: Math.floor(frame / stride) + 1 }, (_, k) => k * stride);
    return [...frames.map((each) => this.row(each, robot.index)), robot.position];
  }

  /** Captures, arrivals and withdrawn promises in words, in time order. */
  events() {
    const name = (attacker) => this.robots[this.defenders + attacker].name;
    const outcomes = this.outcomes.map(({ time, attacker, defender }) => [
      time,
      defender === NOBODY
        ? `${name(attacker)} reaches the target`
        : `${this.robots[defender].name} captures ${name(attacker)}`,
    ]);
    const withdrawn = this.withdrawn.map(({ time, attacker, cause }) => [
      time,
      `The promise to stop ${name(attacker)} is withdrawn: ${cause}`,
    ]);
    const faults = this.faults.map(({ time, robot, cause }) => [
      time,
      `${robot} is stopped: ${cause}`,
    ]);
    const [guaranteed, captured] = this.scores[0];
    const promise = [
      this.start,
      `${guaranteed + captured} of ${this.attackers} sure to be stopped`,
    ];
    const left = this.attackers - this.outcomes.length;
    const allLockedOut = this.scores.at(-1)[0] === left && latest(this.duties, Infinity).closed;
    let ending = allLockedOut ? `${left} left, locked out` : `The game ends with ${left} in play`;
    if (!this.finished) ending = "The recording is cut short";
    const last = left ? [[this.end, ending]] : [];
    return [promise, ...outcomes, ...withdrawn, ...faults, ...last].sort((a, b) => a[0] - b[0]);
  }
}
