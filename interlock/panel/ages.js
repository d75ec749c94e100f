// The maintainer's page: how worn each point is, and what is due.

import { axis, plain, plot } from "./charts.js";
import { Diagram } from "./diagram.js";
import { $, html, oneAtATime, show, showTable, svg } from "./dom.js";
import { number, percent, t } from "./language.js";
import { dialog, toast } from "./notices.js";

const LEDGER_EVENTS = ["throw_counted", "point_visited", "counters_loaded", "record_restated"];
const FLAGS = ["overdue", "due", "drifting", "idle"];
const DAY_MS = 86400000;

/** Returns a function that brings the page up to date when it is shown. */
export function startAges(yard, schematic) {
  const page = $("#page-ages");
  let diagram;
  let chosen = null;
  $("#wear-map").parentElement.hidden = !schematic.svg;

  const refresh = oneAtATime(async () => {
    if (page.hidden || !yard.online) return;
    try {
      if (schematic.svg) diagram ??= wearMap(schematic, choose);
      const points = (await yard.get("points")).sort((a, b) => b.throws - a.throws);
      chosen ??= points[0]?.id;
      if (diagram) showWear(diagram, points, chosen);
      showAttention(points, choose);
      showPoints(points, chosen, choose);
      await plotThrows(points);
      $("#point").hidden = !chosen;
      if (chosen) await showPoint(await yard.get(`points/${encodeURIComponent(`point:${chosen}`)}`), yard.may("service") && withdraw);
    } catch (error) {
      toast(error.message, true);
    }
  });

  function choose(id) {
    chosen = id;
    refresh().then(() => $("#point").scrollIntoView({ block: "nearest" }));
  }

  async function withdraw(point, visit) {
    const question = t("withdrawWarning", { point: point.id, work: t(`work.${visit.work}`), on: visit.on });
    if (!(await dialog(t("withdraw"), html("p", {}, question), t("withdraw")))) return;
    tell(await yard.command("DELETE", `services/${visit.id}`), "withdrawn");
  }

  let wasOnline = false;
  yard.on("change", () => {
    $("#service button").disabled = !yard.may("service");
    $("#export").disabled = !yard.online;
    if (yard.online && !wasOnline) refresh();
    wasOnline = yard.online;
  });
  yard.on("entry", ({ events }) => events.some(({ kind }) => LEDGER_EVENTS.includes(kind)) && refresh());
  setInterval(refresh, 60000); // Dates fall due with no event.
  $("#export").addEventListener("click", () => yard.download("points.csv", `${yard.info.id}-points.csv`));
  $("#service").addEventListener("submit", async (event) => {
    event.preventDefault();
    const { work, on, note } = Object.fromEntries(new FormData(event.target));
    const point = await yard.command("POST", "services", { point: `point:${chosen}`, work, on: on || null, note });
    if (point) event.target.reset();
    tell(point, "recorded");
  });
  return refresh;
}

/** Says that an entry was made, if it was. Its warnings stay until they are closed. */
function tell(point, key) {
  if (!point) return;
  const done = t(key, { point: point.id });
  if (point.warnings.length) dialog(done, html("ul", {}, point.warnings.map((text) => html("li", {}, text))));
  else toast(done);
}

function wearMap(schematic, choose) {
  const diagram = new Diagram($("#wear-map"), schematic.svg, { wheel: false });
  for (const thing of diagram.all()) {
    if (thing.kind !== "point") {
      thing.group.removeAttribute("tabindex");
      continue;
    }
    const { x, y } = diagram.placeOf(thing);
    const label = $("text", thing.group);
    label.setAttribute("dy", Math.sign(label.getAttribute("y") - y) * 7);
    label.before(svg("circle", { class: "wear", cx: x, cy: y }));
  }
  const pick = (event) => diagram.thingAt(event)?.kind === "point" && choose(diagram.thingAt(event).id);
  diagram.frame.addEventListener("click", pick);
  diagram.frame.addEventListener("keydown", (event) => event.key === "Enter" && pick(event));
  return diagram;
}

// From dark blue through magenta to bright orange, so that it also runs from dark to light.
const wearColour = (share) => `hsl(${Math.round(225 + 175 * share) % 360}, 80%, ${Math.round(42 + 20 * share)}%)`;
const shareOfMost = (points) => (point) => point.throws / (points[0].throws || 1);

function showWear(diagram, points, chosen) {
  for (const point of points) {
    const { group, title } = diagram.things.point.get(point.id);
    const share = shareOfMost(points)(point);
    $(".wear", group).setAttribute("r", Math.sqrt(16 + 180 * share));
    $(".wear", group).setAttribute("fill", wearColour(share));
    $("title", group).textContent = `${title}: ${t("throwCount", { count: number(point.throws) })}`;
    group.classList.toggle("chosen", point.id === chosen);
  }
}

function plotThrows(points) {
  const mean = points.reduce((sum, point) => sum + point.throws, 0) / (points.length || 1);
  const bars = {
    type: "bar",
    x: points.map(({ id }) => plain(id)),
    y: points.map(({ throws }) => throws),
    marker: { color: points.map(shareOfMost(points)).map(wearColour) },
  };
  const label = { text: t("mean", { mean: number(mean, 1) }), textposition: "end" };
  return plot($("#ages-chart"), [bars], {
    xaxis: axis("", { type: "category" }),
    yaxis: axis(t("sinceService")),
    shapes: [{ type: "line", xref: "paper", x0: 0, x1: 1, y0: mean, y1: mean, line: { color: "#fff", dash: "dash", width: 1.5 }, label }],
  });
}

const driftOf = ({ drift }) => (drift === null ? "" : percent(drift, { signDisplay: "exceptZero" }));

function showAttention(points, choose) {
  const items = FLAGS.flatMap((flag) =>
    points.filter(({ flags }) => flags.includes(flag)).map((point) => {
      const button = html("button", { type: "button", "data-key": flag + point.id, click: () => choose(point.id) }, point.id);
      const why = t(`why.${flag}`, { ...point, by: t(`due.${point.due_by}`), drift: driftOf(point) });
      return html("li", {}, button, " ", html("b", { class: flag === "overdue" && "bad" }, t(`attention.${flag}`)), ` ${why}`);
    }),
  );
  show($("#attention"), items.length ? items : [html("li", { class: "note" }, t("nothingDue"))]);
}

function showPoints(points, chosen, choose) {
  const count = (heading, key) => [t(heading), (point) => number(point[key]), true];
  const columns = [
    [t("kind.point"), ({ id, name }) => (name ? `${name} (${id})` : id)],
    count("today", "today"),
    count("sinceService", "throws"),
    count("lifetime", "lifetime"),
    [t("lifeUsed"), (point) => percent(point.share_of_life, { minimumFractionDigits: 2 }), true],
    [t("serviced"), (point) => point.serviced_on],
    [t("dueOn"), (point) => `${point.due_on} (${t(`due.${point.due_by}`)})`],
    count("idleDays", "idle_days"),
    [t("drift"), driftOf, true],
    [t("attention"), ({ flags }) => flags.map((flag) => t(`attention.${flag}`)).join(", ")],
  ];
  showTable($("#points"), columns, points, ({ id }) => ({
    "data-key": id,
    tabindex: 0,
    "aria-selected": String(id === chosen),
    click: () => choose(id),
    keydown: ({ key }) => key === "Enter" && choose(id),
  }));
}

function showPoint(point, withdraw) {
  $("#point h2").textContent = `${t("history")}: ${point.name ?? point.id}`;
  const lost = Object.entries(point.roads_lost_by_entrance).map(([entrance, roads]) => `${entrance} → ${roads.join(" ")}`);
  $("#point .note").textContent = lost.length ? t("roadsLost", { roads: lost.join("; ") }) : t("noRoadsLost");
  const button = (visit) => html("button", { type: "button", "data-key": visit.id, click: () => withdraw(point, visit) }, t("withdraw"));
  show($("#visits"), point.visits.toReversed().map((visit) =>
    html("li", {}, `${visit.on} `, html("b", {}, t(`work.${visit.work}`)), ` · ${t("throwCount", { count: number(visit.throws) })} · ${visit.by}`, visit.note && ` · ${visit.note}`, withdraw && visit.id ? [" ", button(visit)] : []),
  ));

  const x = point.days.map(({ day }) => day);
  const traces = [
    { type: "bar", name: t("throwsADay"), x, y: point.days.map(({ throws }) => throws), width: 0.8 * DAY_MS, marker: { color: "#3a6ebe" } },
    { name: t("throwTime"), x, y: point.days.map((day) => day.mean_seconds), yaxis: "y2", mode: "lines+markers", connectgaps: true, line: { color: "#ffb02e" } },
  ];
  const baseline = point.baseline_seconds;
  const line = { type: "line", xref: "paper", yref: "y2", x0: 0, x1: 1, y0: baseline, y1: baseline, line: { color: "#ffb02e", dash: "dot", width: 1 } };
  const from = Math.min(Date.now() - 14 * DAY_MS, Date.parse(x[0] ?? new Date()) - DAY_MS);
  return plot($("#point-chart"), traces, {
    showlegend: true,
    annotations: x.length ? [] : [{ text: t("noThrowsYet"), xref: "paper", yref: "paper", showarrow: false }],
    xaxis: axis("", { type: "date", range: [from, Date.now() + DAY_MS], tickformat: "%Y-%m-%d", nticks: 6 }),
    yaxis: axis(t("throws"), { rangemode: "nonnegative" }),
    yaxis2: axis(t("seconds"), { overlaying: "y", side: "right", rangemode: "tozero", showgrid: false, tickmode: "auto" }),
    shapes: baseline ? [{ ...line, label: { text: t("baseline"), textposition: "start" } }] : [],
  });
}
