// The list of vehicles, each with its day as a bar. Only the lanes in view exist.
import { colour, swatch } from "./colours.js";
import { stepsOf } from "./details.js";
import { blank, byId, element, onNewLook, refill, setText } from "./dom.js";
import { NONE } from "./plan.js";
import { count, number, ticks } from "./words.js";

const [LANE_PIXELS, BAR_PIXELS] = [28, 14];
const SPARE_LANES = 6;

export class Timeline {
  constructor(view) {
    const list = byId("timeline");
    Object.assign(this, { view, list, floor: list.firstElementChild, lanes: new Map() });
    list.addEventListener("scroll", () => this.update(), { passive: true });
    list.addEventListener("keydown", (event) => this.#step(event));
    onNewLook(list, view.signal, () => {
      this.plan = null;
      this.update();
    });
  }

  update() {
    const { plan, timetables, vehicle: chosen } = this.view;
    if (!plan) return;
    if (plan !== this.plan) {
      // The axis only grows, so that it holds still while the list scrolls and the plan changes.
      Object.assign(this, { plan, from: Infinity, to: -Infinity, lanes: new Map() });
      this.floor.replaceChildren();
    }
    this.floor.style.height = `${plan.inUse.length * LANE_PIXELS}px`;
    const first = Math.max(0, Math.floor(this.list.scrollTop / LANE_PIXELS) - SPARE_LANES);
    const shown = plan.inUse.slice(first, first + Math.ceil(this.list.clientHeight / LANE_PIXELS) + 2 * SPARE_LANES);
    timetables.want("timeline", shown);
    for (const { steps } of shown.map((vehicle) => timetables.get(vehicle)).filter(Boolean)) {
      this.from = Math.min(this.from, steps[0][2]);
      this.to = Math.max(this.to, steps.at(-1)[2], this.from + 1);
    }
    const width = byId("ticks").clientWidth;
    this.#drawAxis(width);

    for (const [vehicle, lane] of this.lanes) {
      if (!shown.includes(vehicle) && this.lanes.delete(vehicle)) lane.remove();
    }
    const lit = new Set(this.view.wedges.flat());
    for (const [n, vehicle] of shown.entries()) {
      const lane = this.lanes.get(vehicle) ?? this.#newLane(vehicle);
      if (this.floor.children[n] !== lane) this.floor.insertBefore(lane, this.floor.children[n] ?? null);
      lane.style.top = `${(first + n) * LANE_PIXELS}px`;
      lane.classList.toggle("lit", lit.has(vehicle));
      Object.assign(lane, { ariaSelected: vehicle === chosen, ariaPosInSet: first + n + 1, ariaSetSize: plan.inUse.length });
      this.#fill(lane, vehicle, width);
    }
    if (this.lanes.has(chosen)) this.list.setAttribute("aria-activedescendant", `lane-${chosen}`);
    else this.list.removeAttribute("aria-activedescendant");
  }

  reveal(vehicle) {
    const top = this.view.plan.inUse.indexOf(vehicle) * LANE_PIXELS;
    const { scrollTop, clientHeight } = this.list;
    if (top >= 0) this.list.scrollTop = Math.min(top, Math.max(scrollTop, top + LANE_PIXELS - clientHeight));
  }

  #newLane(vehicle) {
    const name = this.plan.vehicleName(vehicle);
    const lane = element(
      "div",
      { id: `lane-${vehicle}`, class: "lane", role: "option", onclick: () => this.view.chooseVehicle(vehicle) },
      element("span", { title: name }, swatch(vehicle), name),
      element("span", { class: "number quiet" }),
      element("canvas", { "aria-hidden": true }),
    );
    this.lanes.set(vehicle, lane);
    return lane;
  }

  #fill(lane, vehicle, width) {
    const { plan, from, to } = this;
    const [stops, timetable] = [plan.routes.get(vehicle).length, this.view.timetables.get(vehicle)];
    const state = [stops, timetable, from, to];
    if (lane.state?.every((part, n) => part === state[n])) return;
    lane.state = state;
    const steps = timetable ? stepsOf(timetable) : [];
    const hours = timetable && [steps[0], steps.at(-1)].map((step) => plan.units.time(step.arrival, from)).join(" to ");
    lane.ariaLabel = [plan.vehicleName(vehicle), count(stops, "stop"), hours].filter(Boolean).join(", ");
    lane.lastChild.title = hours ?? "";
    setText(lane.children[1], number(stops));

    const pen = blank(lane.lastChild, width, BAR_PIXELS);
    const bar = (name, start, end, height, least = 0) => {
      pen.fillStyle = colour(name);
      const [left, length] = [start - from, end - start].map((time) => (time * (width - 1)) / (to - from));
      pen.fillRect(left, (BAR_PIXELS - height) / 2, Math.max(length, least), height);
    };
    for (const [n, step] of steps.entries()) {
      if (n) bar("driving", steps[n - 1].departure, step.arrival, 8);
      bar("waiting", step.arrival, step.departure, 2);
    }
    for (const { kind, start, work } of steps.slice(1, -1)) {
      bar(kind === "break" ? "rest" : "service", start, start + work, BAR_PIXELS, 1);
    }
  }

  #drawAxis(width) {
    const { plan: { units }, from, to } = this;
    const shift = units.shift(from);
    const room = from < to && Math.max(64, 7 * units.time(to, from).length + 16);
    const times = room ? ticks(from + shift, to + shift, width / room, units.onClock) : [];
    const labels = times.map((time) => {
      const [text, left] = [units.time(time - shift, from), ((time - shift - from) * (width - 1)) / (to - from)];
      const label = element("span", {}, text);
      label.style.left = `${left}px`;
      return left + 7 * text.length < width + 10 && label;
    });
    refill(byId("ticks"), labels);
  }

  #step(event) {
    const { inUse = [] } = this.view.plan ?? {};
    const [at, page] = [inUse.indexOf(this.view.vehicle), Math.floor(this.list.clientHeight / LANE_PIXELS)];
    const targets = { ArrowDown: at + 1, ArrowUp: at - 1, PageDown: at + page, PageUp: at - page, Home: 0, End: Infinity };
    if (!inUse.length) return;
    if (event.key === "Escape") this.view.chooseVehicle(NONE);
    if (!Object.hasOwn(targets, event.key)) return;
    event.preventDefault();
    this.view.chooseVehicle(inUse[Math.max(0, Math.min(inUse.length - 1, targets[event.key]))]);
  }
}
