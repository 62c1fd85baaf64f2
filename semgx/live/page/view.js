"use strict";

const SPAN_S = 10;
const SILENCE_MS = 1500;
const STYLES = {
  target: { width: 9, dash: [] },
  measured: { width: 2.5, dash: [] },
  estimated: { width: 2, dash: [] },
  robot: { width: 2.5, dash: [8, 5] },
};

const byId = (id) => document.getElementById(id);
const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);

let frame = null;
let heardAt = 0;
let stopFailed = false;
let emg = [];
let curves = {};
let range = [Infinity, -Infinity];

function startScene() {
  emg = [];
  curves = Object.fromEntries(Object.keys(STYLES).map((name) => [name, []]));
  range = [Infinity, -Infinity];
  byId("muscles").replaceChildren(...frame.muscles.map(muscleRow));
}

function muscleRow(name) {
  const [row, line, label, quality, canvas] = ["div", "p", "span", "span", "canvas"].map((tag) =>
    document.createElement(tag));
  row.className = "muscle";
  quality.className = "quality";
  label.textContent = name.replaceAll("_", " ");
  line.append(label, quality);
  row.append(line, canvas);
  return row;
}

function take(next) {
  frame = next;
  heardAt = performance.now();
  if (frame.fresh) startScene();
  const visible = ([time]) => time >= frame.time_s - SPAN_S;
  emg = emg.concat(frame.emg).filter(visible);
  for (const [name, points] of Object.entries(frame.curves)) {
    curves[name] = curves[name].concat(points).filter(visible);
    for (const [, value] of points) {
      if (value !== null) range = [Math.min(range[0], value), Math.max(range[1], value)];
    }
  }
  showWords();
}

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function readout(name, text) {
  byId(name).parentElement.hidden = !text;
  setText(byId(name), text);
}

function showWords() {
  setText(byId("title"), frame.title);
  setText(byId("cue"), frame.cue);
  readout("recognised", frame.recognised.replaceAll("_", " "));
  for (const [name, points] of Object.entries(curves)) {
    const value = points.at(-1)?.[1];
    const number = frame.unit === "°" ? `${value?.toFixed(0)}°` : `${value?.toFixed(2)} ${frame.unit}`;
    readout(name, value === undefined ? "" : value === null ? "–" : number);
  }
  document.querySelectorAll(".quality").forEach((badge, index) => {
    const fault = frame.quality[frame.muscles[index]];
    setText(badge, fault ?? "good");
    badge.classList.toggle("bad", Boolean(fault));
  });
  showLink();
}

// A page that has lost the session must never look as if its Stop button still worked.
function showLink() {
  if (!frame) return;
  const lost = !frame.ended && performance.now() - heardAt > SILENCE_MS;
  setText(byId("link"), frame.ended ? "Session ended" : lost ? "No connection" : "● Live");
  byId("link").classList.toggle("live", !lost && !frame.ended);
  byId("stop").classList.toggle("spent", frame.ended || frame.stop_requested);
  let alert = "";
  if (frame.stopped) alert = `Stopped. ${frame.stopped}`;
  else if (frame.stop_requested) alert = "Stop was pressed.";
  else if (lost || (stopFailed && !frame.ended)) alert = "No connection. Use the hardware stop.";
  setText(byId("alert"), alert);
  byId("alert").hidden = !alert;
}

function blank(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  return { pen, width, height };
}

function timeScale(left, right) {
  const start = Math.max(0, frame.time_s - SPAN_S);
  return (time) => left + ((time - start) / SPAN_S) * (right - left);
}

function roundStep(span) {
  const power = 10 ** Math.floor(Math.log10(span / 6));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= span / 6);
}

function drawCurves() {
  const { pen, width, height } = blank(byId("curves"));
  if (range[0] > range[1]) return;
  const margin = Math.max((range[1] - range[0]) * 0.08, frame.unit === "°" ? 10 : 0.1);
  const [low, high] = [range[0] - margin, range[1] + margin];
  const [left, right, bottom] = [58, width - 14, height - 22];
  const x = timeScale(left, right);
  const y = (value) => bottom - ((value - low) / (high - low)) * (bottom - 8);

  pen.font = "12px system-ui, sans-serif";
  pen.fillStyle = colour("faint");
  pen.strokeStyle = colour("line");
  pen.textAlign = "right";
  const step = roundStep(high - low);
  for (let tick = Math.ceil(low / step); tick * step < high; tick++) {
    const label = `${Number((tick * step).toPrecision(6))}${frame.unit === "°" ? "" : " "}${frame.unit}`;
    pen.fillText(label, left - 6, y(tick * step) + 4);
    pen.strokeRect(left, y(tick * step), right - left, 0);
  }
  pen.textAlign = "center";
  for (let time = Math.ceil(Math.max(0, frame.time_s - SPAN_S) / 2) * 2; x(time) <= right; time += 2) {
    pen.fillText(`${time} s`, x(time), height - 4);
  }

  pen.lineJoin = "round";
  for (const [name, style] of Object.entries(STYLES)) {
    pen.strokeStyle = pen.fillStyle = colour(name);
    pen.lineWidth = style.width;
    pen.setLineDash(style.dash);
    pen.beginPath();
    let joined = false;
    for (const [time, value] of curves[name]) {
      if (value !== null) pen[joined ? "lineTo" : "moveTo"](x(time), y(value));
      joined = value !== null;
    }
    pen.stroke();
    if (!joined) continue;
    const [time, value] = curves[name].at(-1);
    pen.beginPath();
    pen.arc(x(time), y(value), style.width + 3, 0, 2 * Math.PI);
    pen.fill();
  }
}

function drawMuscle(canvas, index) {
  const { pen, width, height } = blank(canvas);
  const bars = emg.filter(([, lows, highs]) => lows[index] !== null && highs[index] !== null);
  const low = Math.min(...bars.map(([, lows]) => lows[index]));
  const high = Math.max(...bars.map(([, , highs]) => highs[index]));
  const x = timeScale(0, width);
  const y = (value) => (high > low ? ((high - value) / (high - low)) * (height - 1) : height / 2);
  pen.fillStyle = colour(frame.quality[frame.muscles[index]] ? "danger" : "emg");
  for (const [time, lows, highs] of bars) {
    pen.fillRect(x(time), y(highs[index]), 1.2, y(lows[index]) - y(highs[index]) + 1);
  }
}

let drawn = null;
function draw() {
  if (frame !== drawn) {
    drawn = frame;
    drawCurves();
    document.querySelectorAll(".muscle canvas").forEach(drawMuscle);
  }
  requestAnimationFrame(draw);
}

async function stop() {
  stopFailed = await fetch("stop", { method: "POST" }).then((answer) => !answer.ok, () => true);
  showLink();
}

byId("stop").addEventListener("pointerdown", stop);
byId("stop").addEventListener("click", stop);
addEventListener("keydown", (event) => {
  if (!event.repeat && [" ", "Escape"].includes(event.key)) stop();
});
addEventListener("resize", () => { drawn = null; });
new EventSource("frames").onmessage = (event) => take(JSON.parse(event.data));
setInterval(showLink, 250);
draw();
