// The controls. Names reach the page only as text content or on the canvas, never as markup.

const byId = (id) => document.getElementById(id);
const game = new Game(JSON.parse(byId("data").textContent));
const view = new View(byId("view"), game);
const layers = [...document.querySelectorAll("#key input")];
const decimals = clamp(2 - Math.floor(Math.log10(game.end || 1)), 1, 6);
const seconds = (time) => `${time.toFixed(decimals)} s`;
const player = { time: game.start, playing: false, lastTick: 0, events: [] };

function show(time = player.time) {
  player.time = clamp(time, game.start, game.end);
  const moment = game.at(player.time);
  view.draw(moment, Object.fromEntries(layers.map((layer) => [layer.name, layer.checked])));
  ["guaranteed", "captured", "arrived"].forEach(
    (id, k) => (byId(id).textContent = game.scores[moment.frame][k]),
  );
  showReasons(latest(game.reasons, moment.frame));
  byId("clock").textContent = `${player.time.toFixed(decimals)} / ${seconds(game.end)}`;
  byId("scrub").value = player.time;
  for (const [at, item] of player.events) item.classList.toggle("ahead", at > player.time);
}

function showReasons(sentences) {
  const item = (textContent) => Object.assign(document.createElement("li"), { textContent });
  byId("reasons").replaceChildren(...(sentences.length ? sentences : ["Nobody."]).map(item));
}

function setPlaying(playing) {
  if (playing && player.time >= game.end) player.time = game.start;
  Object.assign(player, { playing, lastTick: performance.now() });
  byId("play").textContent = playing ? "Pause" : "Play";
  cancelAnimationFrame(player.request);
  if (playing) player.request = requestAnimationFrame(advance);
}

function advance() {
  const elapsed = Math.min(performance.now() - player.lastTick, 250) / 1000;
  player.lastTick = performance.now();
  show(player.time + elapsed * byId("speed").value);
  if (player.time < game.end) player.request = requestAnimationFrame(advance);
  else setPlaying(false);
}

function seek(time) {
  setPlaying(false);
  show(time);
}

function setUpPanels() {
  const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
  const teams = `${count(game.defenders, "defender")} against ${count(game.attackers, "attacker")}`;
  const verdict = game.faults.length ? ". This game does not count." : "";
  byId("teams").textContent = `${teams}, in ${game.dimension}D${verdict}`;
  byId("hint").textContent =
    `Drag to ${view.camera.flat ? "move" : "turn"}, scroll to zoom, double-click to reset`;
  layers.find((layer) => layer.name === "names").checked = game.share === 1;
  const hasDuties = game.duties.some(({ value }) => value.posts.length || value.gates.length);
  if (!hasDuties) byId("duties").remove();
  for (const layer of layers) layer.onchange = () => show();
  player.events = game.events().map(([time, words]) => {
    const item = byId("events").appendChild(document.createElement("li"));
    const button = item.appendChild(document.createElement("button"));
    button.append(
      Object.assign(document.createElement("time"), { textContent: seconds(time) }),
      words,
    );
    button.onclick = () => seek(game.times.find((each) => each >= time) ?? game.end);
    return [time, item];
  });
}

function setUpTransport() {
  const length = game.end - game.start;
  // Real time, unless the game would then be over in a blink or take minutes.
  const usual = length > 0 && (length < 4 || length > 60) ? roundDown(length / 12) : 1;
  for (const speed of [0.25, 0.5, 1, 2, 4].map((factor) =>
    Number((factor * usual).toPrecision(3)),
  )) {
    byId("speed").add(new Option(`${speed}×`, speed, false, speed === usual));
  }
  Object.assign(byId("scrub"), {
    min: game.start,
    max: game.end,
    oninput: (event) => seek(+event.target.value),
  });
  byId("play").onclick = () => setPlaying(!player.playing);
  document.onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) seek(game.times[game.frameAt(player.time) + step] ?? player.time);
    else if (event.key === " " && !event.target.matches("button, select, #key input"))
      setPlaying(!player.playing);
    else return;
    event.preventDefault();
  };
}

function setUpCamera() {
  const { canvas, camera } = view;
  const redrawing = (handle) => (event) => {
    handle(event);
    if (!player.playing) show();
  };
  canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
  canvas.onpointerleave = redrawing(() => (view.pointer = null));
  canvas.onpointermove = redrawing(
    ({ offsetX, offsetY, movementX, movementY, buttons, shiftKey }) => {
      view.pointer = [offsetX, offsetY];
      if (buttons && (camera.flat || shiftKey)) {
        camera.pan = [camera.pan[0] + movementX, camera.pan[1] + movementY];
      } else if (buttons) {
        camera.yaw -= movementX / 200;
        camera.pitch = clamp(camera.pitch + movementY / 200, 0, Math.PI / 2);
      }
    },
  );
  canvas.onwheel = redrawing((event) => {
    event.preventDefault();
    const zoom = clamp(camera.zoom * Math.exp(-event.deltaY / 500), 0.5, 50);
    const pointer = [
      event.offsetX - canvas.clientWidth / 2,
      event.offsetY - canvas.clientHeight / 2,
    ];
    camera.pan = camera.pan.map((pan, k) => pointer[k] + ((pan - pointer[k]) * zoom) / camera.zoom);
    camera.zoom = zoom;
  });
  canvas.ondblclick = redrawing(() => camera.reset());
  new ResizeObserver(() => show()).observe(canvas);
}

setUpPanels();
setUpTransport();
setUpCamera();
drawTimeline(byId("chart"), byId("ticks"), game);
show();
