// Draws one chart as SVG. Users' text is only ever set as textContent.
//
// A chart is {title, height, x, yTitle, series}.
// x is {title, positions, describe(i), ticks(count)?, areEdges?, range?}. With areEdges, value i
// lasts from positions[i] to positions[i + 1]; without, it lies at positions[i].
// A series is {name, colour, values, shape, start?}, and a null value is left out. Its shape is
//   "stack"             a filled layer on top of those before it, or below zero if negative
//   "steps", "dashes"   a level that holds until the next value
//   "line"              straight from value to value; with areEdges from `start` to each end
//   "dots"              a mark for each value
"use strict";

function addElement(parent, tag, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

function addShape(svg, tag, attributes, text = "") {
  const shape = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  shape.textContent = text;
  return shape;
}

function addSwatch(parent, series) {
  const swatch = addElement(parent, "span");
  swatch.className = `swatch ${series.shape}`;
  swatch.style.borderColor = series.colour;
  parent.append(series.name);
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "12px system-ui, sans-serif";

function labelWidth(label) {
  return ruler.measureText(label).width;
}

function formatValue(value) {
  const size = Math.abs(value);
  if (size < 1e-7) return "0";
  const digits = size >= 100 ? { maximumFractionDigits: 2 } : { maximumSignificantDigits: 5 };
  return value.toLocaleString("en-US", digits);
}

// Round numbers that span [low, high] in about `count` steps.
function roundTicks(low, high, count) {
  if (high - low <= 1e-7 * Math.max(Math.abs(low), Math.abs(high), 1)) {
    const margin = Math.abs(low) < 1e-6 ? 1 : 0.01 * Math.abs(low);
    [low, high] = [Math.abs(low) < 1e-6 ? 0 : low - margin, high + margin];
  }
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * (1 - 1e-9));
  const decimals = Math.min(Math.max(0, -Math.floor(Math.log10(step) + 1e-9)), 20);
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const ticks = [];
  for (let i = Math.floor(low / step + 1e-4); i <= Math.ceil(high / step - 1e-4); ++i) {
    ticks.push({ at: i * step, label: (i * step || 0).toLocaleString("en-US", digits) });
  }
  return ticks;
}

function rangeOf(lists) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of lists.flat()) {
    if (value !== null) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low <= high ? [low, high] : [0, 1];
}

// For each stacked series a band above zero, and one below if it is ever negative.
function stackBands(allSeries) {
  const bands = [];
  for (const clip of [Math.max, Math.min]) {
    let base = null;
    for (const { shape, values, colour } of allSeries) {
      if (shape !== "stack" || values.every((value) => clip(value, 0) === 0)) continue;
      const from = base ?? values.map(() => 0);
      base = values.map((value, i) => from[i] + clip(value, 0));
      bands.push({ colour, from, to: base });
    }
  }
  return bands;
}

class Chart {
  constructor(parent, spec) {
    this.spec = spec;
    this.bands = stackBands(spec.series);
    this.count = spec.x.positions.length - (spec.x.areEdges ? 1 : 0);
    const figure = document.getElementById("chart").content.firstElementChild.cloneNode(true);
    parent.append(figure);
    figure.querySelector("figcaption").textContent = spec.title;
    for (const series of spec.series) {
      addSwatch(addElement(figure.querySelector(".legend"), "li"), series);
    }
    this.svg = figure.querySelector("svg");
    this.svg.setAttribute("aria-label", spec.title);
    this.svg.style.height = `${spec.height}px`;
    this.listen();
    this.draw();
    new ResizeObserver(() => this.draw()).observe(figure);
  }

  draw() {
    const width = this.svg.clientWidth;
    if (width === this.width || width === 0) return;
    this.width = width;
    this.svg.replaceChildren();
    this.svg.setAttribute("viewBox", `0 0 ${width} ${this.spec.height}`);
    this.drawAxes();
    for (const { colour, from, to } of this.bands) {
      const outline = [...this.stepCorners(to), ...this.stepCorners(from).reverse()];
      addShape(this.svg, "polygon", { points: this.points(outline), fill: colour });
    }
    for (const series of this.spec.series) {
      if (series.shape !== "stack") this.drawSeries(series);
    }
    this.cursor = addShape(this.svg, "line", { class: "cursor", y1: this.top, y2: this.bottom });
    this.hide();
  }

  drawAxes() {
    const { x, yTitle, height, series } = this.spec;
    const lists = [
      ...this.bands.flatMap((band) => [band.from, band.to]),
      ...series.filter((s) => s.shape !== "stack").flatMap((s) => [s.values, [s.start ?? null]]),
    ];
    const yTicks = roundTicks(...rangeOf(lists), height / 50);
    const left = 28 + Math.max(...yTicks.map((tick) => labelWidth(tick.label)));
    [this.top, this.bottom] = [8, height - 42];
    const xCount = Math.max((this.width - 80) / 80, 2);
    const xData = x.range ?? rangeOf([x.positions]);
    const xTicks = x.ticks ? x.ticks(xCount) : roundTicks(...xData, xCount);
    const right = this.width - Math.max(24, 2 + labelWidth(xTicks.at(-1)?.label ?? "") / 2);
    const [x0, x1] = x.ticks ? xData : [xTicks[0].at, xTicks.at(-1).at];
    const [y0, y1] = [yTicks[0].at, yTicks.at(-1).at];
    this.xOf = (value) => left + ((value - x0) / (x1 - x0)) * (right - left);
    this.yOf = (value) => this.bottom - ((value - y0) / (y1 - y0)) * (this.bottom - this.top);

    const text = (label, attributes) =>
      addShape(this.svg, "text", { "text-anchor": "middle", ...attributes }, label);
    for (const { at, label } of yTicks) {
      const y = this.yOf(at);
      addShape(this.svg, "line", { class: "grid", x1: left, x2: right, y1: y, y2: y });
      text(label, { x: left - 6, y: y + 4, "text-anchor": "end" });
    }
    let free = 0;
    for (const { at, label } of xTicks) {
      const place = this.xOf(at);
      if (place - labelWidth(label) / 2 < free) continue;
      free = place + labelWidth(label) / 2 + 8;
      addShape(this.svg, "line", { class: "grid", x1: place, x2: place, y1: this.top, y2: this.bottom + 4 });
      text(label, { x: place, y: this.bottom + 20 });
    }
    text(x.title, { class: "x-title", x: (left + right) / 2, y: height - 5 });
    text(yTitle, { class: "y-title", transform: `translate(12 ${(this.top + this.bottom) / 2}) rotate(-90)` });
  }

  stepCorners(values) {
    const at = this.spec.x.positions;
    return values.flatMap((value, i) => [[at[i], value], [at[i + 1] ?? at[i], value]]);
  }

  points(corners) {
    return corners
      .filter(([, value]) => value !== null)
      .map(([at, value]) => `${this.xOf(at).toFixed(1)},${this.yOf(value).toFixed(1)}`)
      .join(" ");
  }

  drawSeries({ shape, values, colour, start }) {
    const { positions, areEdges } = this.spec.x;
    const corners = (areEdges ? [start, ...values] : values).map((value, i) => [positions[i], value]);
    if (shape !== "dots") {
      addShape(this.svg, "polyline", {
        points: this.points(shape === "line" ? corners : this.stepCorners(values)),
        fill: "none",
        stroke: colour,
        "stroke-width": this.count > this.width / 4 ? 1.2 : 2,
        "stroke-dasharray": shape === "dashes" ? "5 4" : "none",
      });
    }
    if (areEdges) return;
    for (const [at, value] of shape === "steps" || shape === "dashes" ? corners.slice(-1) : corners) {
      if (value !== null) addShape(this.svg, "circle", { cx: this.xOf(at), cy: this.yOf(value), r: 4, fill: colour });
    }
  }

  // The pointer or the arrow keys choose a position, and the tooltip lists its values.
  listen() {
    const follow = (event) => {
      this.show(this.indexAt(event.clientX - this.svg.getBoundingClientRect().left), event.clientY);
    };
    this.svg.addEventListener("pointermove", follow);
    this.svg.addEventListener("pointerdown", follow);
    this.svg.addEventListener("keydown", (event) => {
      const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!move) return;
      const index = Math.min(Math.max((this.shown ?? -1) + move, 0), this.count - 1);
      this.show(index, this.svg.getBoundingClientRect().top + this.top);
    });
    for (const type of ["pointerleave", "blur"]) this.svg.addEventListener(type, () => this.hide());
  }

  indexAt(pixel) {
    const { positions, areEdges } = this.spec.x;
    if (areEdges) return Math.max(positions.slice(0, -1).findLastIndex((at) => this.xOf(at) <= pixel), 0);
    const distance = (i) => Math.abs(this.xOf(positions[i]) - pixel);
    return positions.reduce((best, _, i) => (distance(i) <= distance(best) ? i : best), 0);
  }

  show(index, clientY) {
    const { x, series, yTitle } = this.spec;
    this.shown = index;
    const place = this.xOf((x.positions[index] + x.positions[index + (x.areEdges ? 1 : 0)]) / 2);
    for (const end of ["x1", "x2"]) this.cursor.setAttribute(end, place);
    this.cursor.style.display = "";

    const tooltip = document.getElementById("tooltip");
    tooltip.replaceChildren();
    addElement(tooltip, "div", x.describe(index));
    for (const one of series.filter(({ values }) => values[index] !== null).reverse()) {
      const row = addElement(tooltip, "div");
      addSwatch(row, one);
      addElement(row, "b", `${formatValue(one.values[index])} ${yTitle}`);
    }
    tooltip.hidden = false;
    tooltip.style.left = "0";
    const clientX = this.svg.getBoundingClientRect().left + place;
    const fitsRight = clientX + tooltip.offsetWidth + 32 < innerWidth;
    tooltip.style.left = `${Math.max(fitsRight ? clientX + 14 : clientX - tooltip.offsetWidth - 14, 0)}px`;
    tooltip.style.top = `${Math.max(Math.min(clientY, innerHeight - tooltip.offsetHeight - 4), 0)}px`;
  }

  hide() {
    this.cursor.style.display = "none";
    document.getElementById("tooltip").hidden = true;
  }
}
