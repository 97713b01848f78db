// Joins the page's controls and tables to the chart.

const MOST_SUGGESTIONS = 50;
const MOST_FAMILY_KEYS = 16;

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const views = await Bokeh.embed.embed_item(data.chart, "chart");
const gantt = new Gantt([...views][0], data);

// Names enter the page only as text nodes, never as markup.
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function choose(order) {
  gantt.lightUp(order);
  byId("chosen").textContent = byId("route-name").textContent = order?.name ?? "";
  byId("message").textContent = order?.summary ?? "";
  byId("hint").hidden = Boolean(order);
  for (const id of ["clear", "route", "order-keys"]) byId(id).hidden = !order;
  if (order) listRoute(order);
}

function listRoute(order) {
  const headings = [...byId("route").querySelectorAll("th")].map((cell) => cell.textContent);
  const cellsOf = (row) => headings.map((heading) => element("td", gantt.bars[heading][row]));
  const rows = gantt.rowsOf(order).map((row) => element("tr", ...cellsOf(row)));
  byId("route").querySelector("tbody").replaceChildren(...rows);
}

function goTo(order) {
  choose(order);
  gantt.showOrder(order);
}

function clear() {
  byId("search").value = "";
  choose(null);
}

// A whole name counts before a part of one, and Enter takes the first of several.
function search(takesFirst) {
  const typed = byId("search").value.trim();
  if (!typed) return choose(null);
  const text = typed.toLowerCase();
  const found = data.orders.filter((order) => order.name.toLowerCase().includes(text));
  const suggestions = found.slice(0, MOST_SUGGESTIONS).map((order) => new Option("", order.name));
  byId("names").replaceChildren(...suggestions);
  const exact =
    found.find((order) => order.name === typed) ??
    found.find((order) => order.label.toLowerCase() === text);
  const order = exact ?? (takesFirst || found.length === 1 ? found[0] : undefined);
  if (order) return goTo(order);
  choose(null);
  byId("hint").hidden = true;
  byId("message").textContent = found.length
    ? `${found.length} orders match. Type on, or press Enter for the first.`
    : `No order matches “${typed}”.`;
}

function colourKey([name, colour]) {
  const patch = element("i");
  patch.style.background = colour;
  return Object.assign(element("span", patch, name), { className: "key" });
}

function recolour() {
  const colouring = byId("colouring").value;
  const keys = {
    lateness: [["In time", data.colours.inTime], ["Late order", data.colours.late]],
    order: [],
    family: data.families.length <= MOST_FAMILY_KEYS ? data.families : [],
  }[colouring];
  gantt.colourBy(colouring);
  byId("colour-keys").replaceChildren(...keys.map(colourKey));
  byId("late-key")?.toggleAttribute("hidden", colouring === "lateness");
}

function onClick(selector, act) {
  for (const button of document.querySelectorAll(selector)) {
    button.addEventListener("click", () => act(button.dataset));
  }
}

gantt.onClick((order) => {
  byId("search").value = "";
  choose(order);
});
onClick("#clear", clear);
onClick("#zoom-in", () => gantt.zoom(0.5));
onClick("#zoom-out", () => gantt.zoom(2));
onClick("#zoom-all", () => gantt.show(...gantt.whole));
onClick("#earlier", () => gantt.move(-1));
onClick("#later", () => gantt.move(1));
onClick("[data-days]", ({ days }) => gantt.showDays(Number(days)));
onClick("[data-job]", ({ job }) => {
  goTo(data.orders[job]);
  byId("plan").scrollIntoView();
});
byId("colouring").addEventListener("change", recolour);
byId("search").addEventListener("input", () => search(false));
byId("search").addEventListener("keydown", ({ key }) => key === "Enter" && search(true));
addEventListener("keydown", ({ key }) => key === "Escape" && clear());
// A canvas keeps its size on paper and would be cut off, whereas a picture shrinks to fit.
addEventListener("beforeprint", () => (byId("printed").src = gantt.toPicture()));

recolour();
document.body.dataset.ready = "true";
