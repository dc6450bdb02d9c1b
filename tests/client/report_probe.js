// Added to a copy of a report. Hovers over each chart, and replaces the page with what it showed, as JSON.
const errors = [];
addEventListener("error", (event) => errors.push(event.message));
addEventListener("securitypolicyviolation", (event) => errors.push(event.blockedURI));

function describeChart(figure) {
  const svg = figure.querySelector("svg");
  const box = svg.getBoundingClientRect();
  svg.dispatchEvent(new PointerEvent("pointermove", { clientX: box.left, clientY: box.top + 20 }));
  const texts = (root, selector) => [...root.querySelectorAll(selector)].map((element) => element.textContent);
  const labels = [...svg.querySelectorAll("text")].map((text) => text.getBoundingClientRect());
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom - 1 && b.top < a.bottom - 1;
  return {
    title: figure.querySelector("figcaption").textContent,
    legend: texts(figure, ".legend li"),
    colours: [...figure.querySelectorAll(".legend .stack")].map((swatch) => swatch.style.borderColor),
    units: texts(svg, ".x-title, .y-title"),
    labels: texts(svg, "text"),
    hover: texts(document, "#tooltip div"),
    isDrawn: svg.querySelector("polygon, polyline, circle") !== null && !/NaN|Infinity|undefined/.test(svg.innerHTML),
    isLegible: labels.every((a) => a.left >= box.left - 1 && a.right <= box.right + 1 && labels.every((b) => a === b || !overlap(a, b))),
  };
}

addEventListener("load", () => {
  const seen = {
    text: document.body.innerText,
    charts: [...document.querySelectorAll("figure")].map(describeChart),
    tags: [...new Set([...document.body.querySelectorAll("*")].map((element) => element.localName))],
    scrollsSideways: document.documentElement.scrollWidth > innerWidth,
    requests: performance.getEntriesByType("resource").length,
    errors,
  };
  const select = document.querySelector("select");
  if (select) {
    select.selectedIndex = select.length - 1;
    select.dispatchEvent(new Event("change"));
    seen.lastChoice = [...document.querySelectorAll("#water figure")].map(describeChart);
  }
  document.body.textContent = `SEEN ${encodeURIComponent(JSON.stringify(seen))} `;
});
