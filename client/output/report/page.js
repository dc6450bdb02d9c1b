// Chooses the charts for the data of chart_data.cc.

// Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
const PALETTE = {
  blue: "#0072b2", sky: "#56b4e9", green: "#009e73", purple: "#cc79a7",
  red: "#d55e00", orange: "#e69f00", yellow: "#f0e442", grey: "#999999",
};
const INK = "#1c2430";
const COLOURS_OF_KIND = {
  thermal: ["red", "orange", "yellow"],
  hydro: ["blue", "sky"],
  renewables: ["green"],
  markets: ["purple"],
  unserved: ["grey"],
};
const SHOWN_RESERVOIRS = 6;
const DAY_MINUTES = 1440;

function addSection(id, heading) {
  const section = addElement(document.querySelector("main"), "section");
  section.id = id;
  addElement(section, "h2", heading);
  return section;
}

function addRow(parent) {
  const row = addElement(parent, "div");
  row.className = "row";
  return row;
}

// Each kind first gets its own hues. Its further layers take what is left.
function layerColours(layers) {
  const free = new Set(Object.keys(PALETTE));
  const take = (names) => names.find((name) => free.delete(name));
  const own = layers.map((layer) => take(COLOURS_OF_KIND[layer.kind]));
  return own.map((name) => PALETTE[name ?? take([...free])]);
}

// Ticks stand on the edges of intervals where the local clock passes a round time.
function timeAxis({ hours, clockMinutes, labels, zone }) {
  const tickLabel = (i) => {
    if (zone === null) return formatValue(hours[i]);
    const clock = new Date(60000 * clockMinutes[i]);
    if (clockMinutes[i] % DAY_MINUTES !== 0) return clock.toISOString().slice(11, 16);
    return clock.toLocaleDateString("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });
  };
  const ticks = (count) => {
    const rough = (60 * hours.at(-1)) / count;
    const steps = [5, 15, 30, 60, 120, 180, 240, 360, 720];
    const step = steps.find((minutes) => minutes >= rough) ?? DAY_MINUTES * Math.ceil(rough / DAY_MINUTES);
    const origin = DAY_MINUTES * Math.floor(clockMinutes[0] / DAY_MINUTES);
    const lap = (minutes) => Math.floor((minutes - origin) / step);
    return hours
      .map((at, i) => ({ at, i }))
      .filter(({ i }) => lap(clockMinutes[i]) > lap(clockMinutes[i - 1] ?? clockMinutes[0] - 1))
      .map(({ at, i }) => ({ at, label: tickLabel(i) }));
  };
  return {
    title: zone === null ? "hours from the start" : `time (${zone})`,
    positions: hours,
    areEdges: true,
    ticks,
    describe: (i) => `Interval ${i + 1}: ${labels[i]} to ${labels[i + 1]}`,
  };
}

function drawGeneration({ layers, demand, losses }, x) {
  const colours = layerColours(layers);
  const series = layers.map((layer, i) => ({ ...layer, shape: "stack", colour: colours[i] }));
  series.push({ name: "Demand", values: demand, shape: "steps", colour: INK });
  if (losses.length > 0) {
    const values = demand.map((value, t) => value + losses[t]);
    series.push({ name: "Demand and losses", values, shape: "dashes", colour: INK });
  }
  const section = addSection("generation", "Power");
  new Chart(section, { title: "Generation against demand", height: 320, x, yTitle: "MW", series });
  if (layers.some((layer) => layer.kind === "markets" && layer.values.some((value) => value < -1e-6))) {
    addElement(section, "p", "What is sold lies below zero, and lifts generation above demand.");
  }
}

function drawPrices({ marginalPrice, marketPrices }, x) {
  const colours = [PALETTE.purple, PALETTE.green, PALETTE.orange, PALETTE.sky, PALETTE.red];
  const series = marketPrices.map((market, i) => ({ ...market, shape: "dashes", colour: colours[i] }));
  if (marginalPrice.length > 0) {
    series.unshift({ name: "Marginal price", values: marginalPrice, shape: "steps", colour: PALETTE.blue });
  }
  const section = addSection("prices", "Prices");
  if (marginalPrice.length === 0) addElement(section, "p", "This solve gave no marginal prices.");
  if (series.length === 0) return;
  new Chart(section, { title: "What one more MWh of demand adds", height: 200, x, yTitle: "per MWh", series });
}

function drawReservoir(parent, reservoir, { flowUnit, volumeUnit }, x) {
  const flows = [{ name: "Discharge", values: reservoir.discharge, shape: "stack", colour: PALETTE.sky }];
  if (reservoir.spill.length > 0) {
    flows.push({ name: "Spill", values: reservoir.spill, shape: "stack", colour: PALETTE.red });
  }
  const volumes = [
    { name: "Lowest", values: reservoir.minVolume, shape: "dashes", colour: PALETTE.orange },
    { name: "Highest", values: reservoir.maxVolume, shape: "dashes", colour: PALETTE.grey },
    { name: "Volume at the end", values: reservoir.volume, start: reservoir.initialVolume, shape: "line", colour: PALETTE.blue },
  ];
  const charts = [[flows.length > 1 ? "discharge and spill" : "discharge", flowUnit, flows], ["volume", volumeUnit, volumes]];
  if (reservoir.waterValue.length > 0) {
    const value = { name: "Marginal value", values: reservoir.waterValue, shape: "steps", colour: PALETTE.green };
    charts.push(["water value", `per ${volumeUnit}`, [value]]);
  }
  const row = addRow(parent);
  for (const [what, yTitle, series] of charts) {
    new Chart(row, { title: `${reservoir.name}: ${what}`, height: 170, x, yTitle, series });
  }
}

// The reservoirs come with the one that makes the most energy first, and are shown in the problem's order.
function drawWater(schedule, x) {
  const { reservoirs, reservoirCount } = schedule;
  if (reservoirs.length === 0) return;
  const section = addSection("water", "Water");
  const inOrder = (some) => [...some].sort((a, b) => a.index - b.index);
  const choices = [inOrder(reservoirs.slice(0, SHOWN_RESERVOIRS)), ...inOrder(reservoirs).map((one) => [one])];
  const charts = addElement(section, "div");
  const show = (choice) => {
    charts.replaceChildren();
    for (const reservoir of choice) drawReservoir(charts, reservoir, schedule, x);
  };
  show(choices[0]);
  if (reservoirs.length <= SHOWN_RESERVOIRS) return;

  const label = addElement(section, "label", "Show ");
  const select = addElement(label, "select");
  addElement(select, "option", `the ${SHOWN_RESERVOIRS} of ${reservoirCount} plants that make the most energy`);
  for (const [reservoir] of choices.slice(1)) addElement(select, "option", reservoir.name);
  select.addEventListener("change", () => show(choices[select.selectedIndex]));
  charts.before(label);
  if (reservoirs.length < reservoirCount) {
    addElement(section, "p", `The ${reservoirCount - reservoirs.length} smallest plants are left out; --csv has them all.`);
  }
}

function drawSearch({ convergence: { seconds, best, bound }, trials, trialSpread }) {
  const section = addSection("search", "Search");
  const row = addRow(section);
  const series = [{ name: "Best schedule", values: best, shape: "steps", colour: PALETTE.blue }];
  if (bound.some((value) => value !== null)) {
    series.unshift({ name: "Lower bound", values: bound, shape: "dashes", colour: PALETTE.red });
  }
  const time = {
    title: "solve time (s)",
    positions: seconds,
    range: [0, seconds.at(-1)],
    describe: (i) => `After ${formatValue(seconds[i])} s`,
  };
  new Chart(row, { title: "Convergence", height: 220, x: time, yTitle: "objective", series });
  if (seconds.length === 1) addElement(section, "p", "Only the end of the search was seen.");
  if (trials.length === 0) return;

  const numbers = trials.map((_, i) => i + 1);
  const ticks = (count) =>
    numbers.filter((n) => n % Math.ceil(numbers.length / (2 * count)) === 0).map((at) => ({ at, label: `${at}` }));
  const describe = (i) => `Trial ${i + 1}${trials[i] === null ? " found no feasible schedule" : ""}`;
  new Chart(row, {
    title: "Spread of the trials",
    height: 220,
    x: { title: "trial", positions: numbers, range: [0.5, trials.length + 0.5], ticks, describe },
    yTitle: "objective",
    series: [{ name: "Trial's best", values: trials, shape: "dots", colour: PALETTE.blue }],
  });
  addElement(section, "p", `Trials: ${trialSpread}.`);
}

function drawFrontier({ cost, emission }) {
  const describe = (i) => `Point ${i + 1}: emission ${formatValue(emission[i])}`;
  new Chart(addSection("frontier", "Frontier"), {
    title: "Cost against emission",
    height: 420,
    x: { title: "emission (mass)", positions: emission, describe },
    yTitle: "money",
    series: [{ name: "Cost", values: cost, shape: "line", colour: PALETTE.blue }],
  });
}

const data = JSON.parse(document.getElementById("data").textContent);
if (data.schedule) {
  const x = timeAxis(data.schedule.time);
  drawGeneration(data.schedule, x);
  drawPrices(data.schedule, x);
  drawWater(data.schedule, x);
  drawSearch(data);
}
if (data.frontier) drawFrontier(data.frontier);
