// Steers the Bokeh plot of chart.py: its window in time, its colours, labels and chosen route.

const FADED = 0.18;
const LABEL_PADDING = 4;
const LETTER_HEIGHT = 10;
const NARROWEST_CUT_LABEL = 70;
const NARROWEST_OUTLINED_BAR = 5;

const oneLine = (text) => text.replace(/\s+/g, " ");

function columnsOf(records, names) {
  return Object.fromEntries(names.map((name) => [name, records.map((record) => record[name])]));
}

class Gantt {
  constructor(view, data) {
    this.view = view;
    this.data = data;
    this.range = view.model.x_range;
    this.whole = [this.range.start, this.range.end];
    this.source = this.part("bars").data_source;
    this.bars = this.source.data;
    this.order = null;
    const { frame_height, y_range } = view.model;
    const rowHeight = frame_height / (y_range.start - y_range.end);
    this.barHeight = rowHeight * (this.bars.bottom[0] - this.bars.top[0]);
    this.pen = document.createElement("canvas").getContext("2d");
    this.pen.font = "11px system-ui, sans-serif";
    const { start, end } = this.range.properties;
    for (const property of [start, end, view.model.properties.inner_width]) {
      property.change.connect(() => this.relabelSoon());
    }
  }

  part(name) {
    return this.view.model.document.get_model_by_name(name);
  }

  orderAt(row) {
    return this.data.orders[this.bars.job[row]];
  }

  rowsOf(order) {
    return Array.from({ length: order.last - order.first }, (_, at) => order.first + at);
  }

  middleOf(row) {
    return (this.bars.top[row] + this.bars.bottom[row]) / 2;
  }

  // Calls back with the order whose bar was clicked, or null for a click beside the bars.
  onClick(callback) {
    const selected = this.source.selected;
    selected.properties.indices.change.connect(() => {
      const order = selected.indices.length ? this.orderAt(selected.indices[0]) : null;
      if (order !== this.order) callback(order);
    });
  }

  show(start, end) {
    this.range.setv({ start, end });
  }

  zoom(factor) {
    const { start, end } = this.range;
    const half = ((end - start) * factor) / 2;
    if (2 * half >= this.whole[1] - this.whole[0]) this.show(...this.whole);
    else if (2 * half > this.range.min_interval) {
      this.show((start + end) / 2 - half, (start + end) / 2 + half);
    }
  }

  // By so many widths of the window.
  move(widths) {
    const { start, end } = this.range;
    this.show(start + widths * (end - start), end + widths * (end - start));
  }

  showDays(days) {
    const day = 86_400_000;
    const first = Math.max(this.range.start, this.bars.left.reduce((a, b) => Math.min(a, b)));
    const midnight = Math.floor(first / day) * day;
    this.show(midnight, midnight + days * day);
  }

  showOrder(order) {
    const times = this.rowsOf(order).flatMap((row) => [this.bars.left[row], this.bars.right[row]]);
    const length = Math.max(...times) - Math.min(...times);
    // A due date far away would shrink the route to a line.
    if (order.due !== null && Math.abs(order.due - times[0]) <= 3 * length) times.push(order.due);
    const [start, end] = [Math.min(...times), Math.max(...times)];
    const margin = 0.06 * (end - start || this.whole[1] - this.whole[0]);
    this.show(start - margin, end + margin);
  }

  colourBy(colouring) {
    const { late, inTime } = this.data.colours;
    const families = new Map(this.data.families);
    const colourAt = {
      lateness: (row) => (this.orderAt(row).isLate ? late : inTime),
      order: (row) => this.orderAt(row).colour,
      family: (row) => families.get(this.bars.Family[row]),
    }[colouring];
    this.bars = { ...this.bars, colour: Array.from(this.bars.job, (_, row) => colourAt(row)) };
    this.source.data = this.bars;
    this.part("bars").glyph.fill_color = { field: "colour" };
    this.part("late").visible = colouring !== "lateness";
    this.lightUp(this.order);
  }

  // Fades all but one order, or with null none.
  lightUp(order) {
    this.order = order;
    const rows = order ? this.rowsOf(order) : [];
    this.source.selected.indices = rows;
    for (const name of ["bars", "late", "changeovers"]) {
      this.part(name).glyph.fill_alpha = order ? FADED : 1;
    }
    const columns = ["left", "right", "top", "bottom", "colour"];
    this.part("route").data_source.data = Object.fromEntries(
      columns.map((name) => [name, rows.map((row) => this.bars[name][row])]),
    );
    this.drawLinks(order);
    for (const name of ["release", "due"]) {
      const location = order?.[name] ?? null;
      this.part(name).setv({ location, visible: location !== null });
    }
    this.relabel();
  }

  drawLinks(order) {
    const arcs = this.data.arcs.filter(([, later]) => this.orderAt(later) === order);
    this.part("links").data_source.data = {
      x0: arcs.map(([earlier]) => this.bars.right[earlier]),
      y0: arcs.map(([earlier]) => this.middleOf(earlier)),
      x1: arcs.map(([, later]) => this.bars.left[later]),
      y1: arcs.map(([, later]) => this.middleOf(later)),
    };
  }

  relabelSoon() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.relabel());
  }

  // The parts of the bars that lie in the window, with their widths in pixels.
  barsInView() {
    const { start, end } = this.range;
    const pixel = (end - start) / this.view.model.inner_width;
    return Array.from(this.bars.job, (_, row) => {
      const left = Math.max(this.bars.left[row], start);
      const right = Math.min(this.bars.right[row], end);
      return { row, left, right, pixel, width: (right - left) / pixel };
    }).filter((bar) => bar.width >= 0);
  }

  // Only the bars in view that have room get a label, which keeps a large plan quick.
  relabel() {
    const bars = this.barsInView();
    const labels = bars.map((bar) => this.labelFor(bar)).filter(Boolean);
    this.part("labels").data_source.data = columnsOf(labels, ["x", "y", "text", "angle"]);
    // White outlines would wipe out thin bars.
    const thin = bars.filter((bar) => bar.width < NARROWEST_OUTLINED_BAR);
    this.part("bars").glyph.line_alpha = thin.length > bars.length / 2 ? 0.2 : 1;
  }

  labelFor({ row, left, right, pixel, width }) {
    const order = this.orderAt(row);
    const step = oneLine(this.bars.Step[row]);
    const place = { x: (left + right) / 2, y: this.middleOf(row), angle: 0 };
    if (order === this.order) {
      const beside = right + (pixel * this.room(step)) / 2;
      return { ...place, text: step, x: this.room(step) <= width ? place.x : beside };
    }
    if (this.order || Math.min(width, this.barHeight) < LETTER_HEIGHT) return null;
    const names = [order.label, order.shortLabel].map(oneLine);
    const choices = this.data.hasSteps ? [`${names[0]} · ${step}`, ...names] : names;
    const across = choices.find((text) => this.room(text) <= width);
    if (across) return { ...place, text: across };
    const upright = names.find((text) => text.length > 2 && this.room(text) <= this.barHeight);
    if (upright) return { ...place, text: upright, angle: Math.PI / 2 };
    return width >= NARROWEST_CUT_LABEL ? { ...place, text: this.cut(names[0], width) } : null;
  }

  cut(text, width) {
    const letters = [...text].slice(0, width / 3);
    while (this.room(`${letters.join("")}…`) > width) letters.pop();
    return `${letters.join("")}…`;
  }

  room(text) {
    return this.pen.measureText(text).width + LABEL_PADDING;
  }

  toPicture() {
    return this.view.export("png").canvas.toDataURL();
  }
}
