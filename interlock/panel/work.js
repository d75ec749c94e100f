// The work list: what each point needs and why, the most urgent first.

import { $, html, showTable } from "./dom.js";
import { percent, t } from "./language.js";

export const NEEDS = ["failed", "drifting", "overdue", "due", "idle"];
const SYMPTOM_LIMIT = 3;

/** Each need has a sign as well as a colour. */
export const SIGNS = { failed: "✕", drifting: "▲", overdue: "!", due: "●", idle: "…", spared: "◇" };

export const needLabel = (need) => html("b", { class: `need ${need}`, "data-sign": SIGNS[need] }, t(`attention.${need}`));
export const signed = (share) => percent(share, { signDisplay: "exceptZero" });
export const roadsText = ({ roads_lost_by_entrance: lost }) =>
  Object.entries(lost).map(([entrance, roads]) => `${entrance} → ${roads.join(" ")}`).join("; ");

const shiftText = ({ measure, to, change, against }) =>
  t(`shift.${against}`, { measure: t(`measure.${measure}`), way: to ? ` (→ ${t(`lie.${to}`)})` : "", change: signed(change) });

function reasonFor(need, item, point) {
  if (need === "failed") return t(`why.${item.breakdown}`);
  if (need !== "drifting") return t(`why.${need}`, { ...point, by: t(`due.${point.due_by}`) });
  const symptoms = point.failed_throws + point.lost_detections >= SYMPTOM_LIMIT;
  return [...point.shifts.map(shiftText), ...(symptoms ? [t("why.symptoms", point)] : [])].join("; ");
}

// The service gives these in the yard's own time.
const windowText = ({ start, end }) => `${start.slice(0, 10)} ${start.slice(11, 16)}–${end.slice(11, 16)}`;

/** `sparing(id, isSpared)` makes a point's button. A spared point that needs no work comes last. */
export function showWork(work, points, choose, sparing) {
  const byId = new Map(points.map((point) => [point.id, point]));
  const spares = new Map(work.spares.map((spare) => [spare.point, spare]));
  const others = [...spares.keys()].filter((id) => byId.get(id)?.needs.length === 0);
  const rows = [...work.items, ...others.map((point) => ({ ...byId.get(point), point }))];
  const line = (need, text) => html("div", {}, " ", needLabel(need), ` ${text}`);
  const reasons = (item) => [
    ...item.needs.map((need) => line(need, reasonFor(need, item, byId.get(item.point)))),
    spares.has(item.point) && line("spared", `${spares.get(item.point).reason} · ${spares.get(item.point).by}`),
  ];
  const columns = [
    [t("kind.point"), ({ point }) => html("button", { type: "button", "data-key": point, click: () => choose(point) }, point)],
    [t("reason"), reasons],
    [t("roadsAtStake"), (item) => roadsText(item) || "–"],
    [t("quietestWindow"), ({ window }) => (window ? windowText(window) : "–")],
    ["", ({ point }) => sparing(point, spares.has(point))],
  ];
  showTable($("#attention"), columns, rows);
  $("#attention").hidden = !rows.length;
  $("#work-note").textContent = !work.items.length ? t("nothingDue") : work.has_plan ? "" : t("noPlanForWindows");
}
