// The chart under the scrubber. Its height is the attacking team: captured and guaranteed pile up
// from the bottom, arrived hang from the top, and what is left between them is undecided.

function drawTimeline(chart, ticks, game) {
  const [span, team] = [game.end - game.start || 1, game.attackers || 1];
  const across = (time) => (100 * (time - game.start)) / span;
  const band = (name, edge, level) => {
    const steps = game.scores.map(
      (score, k) => `H${across(game.times[k])}V${(100 * level(score)) / team}`,
    );
    // The last frame takes no time, so it is given a sliver in which to show.
    return `<path class="${name}" d="M0 ${edge}${steps.join("")}H101V${edge}z"/>`;
  };
  const rules = Array.from(
    { length: team <= 12 ? team - 1 : 0 },
    (_, k) => `M0 ${(100 * (k + 1)) / team}H101`,
  );
  chart.setAttribute("viewBox", "0 0 101 100");
  chart.innerHTML = `
    <pattern id="stripes" width="101" height="6.667" patternUnits="userSpaceOnUse">
      <path d="M0 0h101v7H0z" fill="#fbe3cf"/><path d="M0 0h101v3.5H0z" fill="var(--attacker)"/>
    </pattern>
    ${band("guaranteed", 100, ([guaranteed, captured]) => team - guaranteed - captured)}
    ${band("captured", 100, ([, captured]) => team - captured)}
    ${band("arrived", 0, ([, , arrived]) => arrived)}
    <path d="${rules.join("")}" stroke="var(--paper)" stroke-opacity=".6"/>`;

  const step = roundDown(span / 4);
  for (let k = Math.ceil(game.start / step); k * step <= game.end; k++) {
    const tick = ticks.appendChild(document.createElement("span"));
    tick.textContent = `${Number((k * step).toPrecision(6))} s`;
    tick.style.left = `${across(k * step) / 1.01}%`;
  }
}
