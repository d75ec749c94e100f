// A yard that has no track to draw: its equipment in lists, each with its live state.

import { $, html } from "./dom.js";
import { t } from "./language.js";
import { aspectOf, describe, flagsOf } from "./paint.js";
import { KINDS, Things } from "./things.js";

export class Board extends Things {
  constructor(frame, listed) {
    super();
    for (const kind of KINDS) this.things[kind] = new Map();
    for (const { id, name, circuit, road, ...rest } of listed) {
      const isCircuit = rest.kind === "circuit";
      const [kind, title] = [isCircuit ? "element" : rest.kind, name ?? id];
      const group = html("button", { type: "button", class: kind, "data-id": id }, title, html("small"));
      this.things[kind].set(id, { kind, id, title, group, road, circuit: isCircuit ? id : circuit });
    }
    const lists = KINDS.filter((kind) => this.things[kind].size).map((kind) =>
      html("section", {}, html("h2", {}, t(`list.${kind}`)), [...this.things[kind].values()].map(({ group }) => group)),
    );
    frame.className = "board";
    frame.ariaLabel = t("noTrack");
    frame.replaceChildren(html("p", { class: "note" }, t("noTrack")), ...lists);
    this.frame = frame;
  }

  paint(state) {
    for (const thing of this.all().filter(({ kind }) => kind !== "road")) {
      const { kind, id, group } = thing;
      group.dataset.state = flagsOf(state, kind === "element" ? "circuit" : kind, id).join(" ");
      if (kind === "signal") group.dataset.aspect = aspectOf(state, id);
      $("small", group).textContent = describe(state, thing);
    }
  }
}
