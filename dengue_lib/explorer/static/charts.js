// An explorer's plots, in BokehJS. figure.py is the notebook's counterpart.
// Labels and legends are the page's own elements, so that they wrap and take subscripts.

const DASHES = ["solid", "dashed", "dotted"];
const ROUND_TICKS = { desired_num_ticks: 4, num_minor_ticks: 0, mantissas: [1, 2, 5] };

// The style sheet may replace a colour of the palette, as it does in dark mode.
function colour(index, style) {
  const place = index % COLOURS.length;
  return style.getPropertyValue(`--explorer-colour-${place}`).trim() || COLOURS[place];
}

function cssColour(index) {
  const place = index % COLOURS.length;
  return `var(--explorer-colour-${place}, ${COLOURS[place]})`;
}

// On every paint Bokeh asks the style sheet for each colour and font, which takes half of its time.
// We set them all directly. The method is private: a Bokeh without it is only slower.
function skipStyleLookups(visual) {
  for (let owner = visual; owner; owner = Object.getPrototypeOf(owner)) {
    if (Object.hasOwn(owner, "_get_css_value")) owner._get_css_value = () => "";
  }
}

class Chart {
  constructor(spec, across, up, description) {
    const range = () => new Bokeh.Range1d({ start: 0, end: 1 });
    this.plot = Bokeh.Plotting.figure({
      height: spec.panels.length > 1 ? 185 : 270,
      sizing_mode: "stretch_width",
      tools: [],
      toolbar_location: null,
      x_range: range(),
      y_range: range(),
      min_border_left: 52,
      min_border_right: 18,
      min_border_top: 8,
      background_fill_color: null,
      border_fill_color: null,
      outline_line_color: null,
    });
    [this.across, this.up] = [this.plot.below[0], this.plot.left[0]];
    this.toValue = { across: (tick) => tick, up: (tick) => tick };
    for (const side of ["across", "up"]) {
      const label = (tick) => number(this.toValue[side](tick));
      this[side].setv({
        formatter: new Bokeh.CustomJSTickFormatter({ args: { label }, code: "return label(tick)" }),
        major_label_text_font_size: "12px",
        major_tick_line_color: null,
        minor_tick_line_color: null,
      });
    }
    this.legend = element("div", { class: "explorer-legend" });
    this.canvas = element("div", {
      class: "explorer-canvas",
      role: "img",
      "aria-label": description,
    });
    this.element = element(
      "div",
      { class: "explorer-chart" },
      this.legend,
      element("div", { class: "explorer-up" }, up),
      this.canvas,
      element("div", { class: "explorer-across" }, across),
    );
    // Each glyph that takes a colour of the palette, with the colour's number.
    this.coloured = [];
  }

  async mount() {
    this.view = await Bokeh.Plotting.show(this.plot, this.canvas);
    skipStyleLookups(this.view.visuals.background_fill);
  }

  paintIn(style) {
    const ink = style.color;
    this.palette = COLOURS.map((_, index) => colour(index, style));
    for (const axis of [this.across, this.up]) {
      axis.setv({ major_label_text_color: ink, axis_line_color: ink });
    }
    for (const grid of this.plot.center) grid.setv({ grid_line_color: ink, grid_line_alpha: 0.12 });
    for (const [glyph, index] of this.coloured) {
      glyph.line_color = colour(index, style);
      if (glyph.fill_alpha?.value) glyph.fill_color = colour(index, style);
    }
  }

  setLimits([left, right], [bottom, top]) {
    this.plot.x_range.setv({ start: left, end: right });
    this.plot.y_range.setv({ start: bottom, end: top });
  }

  // A grid shares its axis's ticker, so both must change together.
  useTickers(make) {
    this.plot.center.forEach((grid) => {
      grid.ticker = [this.across, this.up][grid.dimension].ticker = make(grid.dimension);
    });
  }
}

class TimeChart extends Chart {
  constructor(spec, { states, label }) {
    const names = states.map((i) => spec.states[i].name).join(", ");
    super(spec, spec.timeLabel, label, `${names} against time`);
    this.states = states;
    this.useTickers(() => new Bokeh.AdaptiveTicker(ROUND_TICKS));
    const source = (name) => new Bokeh.ColumnDataSource({ name, data: this.columns(null, false) });
    [this.curves, this.orbit] = [source("curves"), source("orbit")];
    [this.dots, this.links] = [[], []];
    const hasMap = spec.cases[0].step !== null;
    states.forEach((state, index) => {
      const xy = { x: { field: "t" }, y: { field: `x${state}` } };
      const dashes = DASHES[Math.floor(index / COLOURS.length) % DASHES.length];
      const drawn = [
        this.plot.line({ ...xy, source: this.curves, line_width: 2, line_dash: dashes }),
      ];
      if (hasMap) {
        this.dots.push(this.plot.scatter({ ...xy, source: this.orbit, size: 3.5, fill_alpha: 1 }));
        this.links.push(this.plot.line({ ...xy, source: this.orbit, line_alpha: 0.6 }));
        drawn.push(this.dots[index], this.links[index]);
      }
      this.coloured.push(...drawn.map(({ glyph }) => [glyph, index]));
      const { symbol, meaning } = spec.states[state];
      this.addKey(`border-top:3px ${dashes} ${cssColour(index)}`, symbolElement(symbol), meaning);
    });
    if (hasMap) this.addKey("border-top:3px dotted", "Euler map", "The solid curves are exact");
  }

  addKey(style, label, title) {
    const line = element("span", { class: "explorer-key", style });
    this.legend.append(element("span", { title }, line, label));
  }

  // A logarithmic axis is a linear one with powers of ten for labels.
  columns(curves, isLog) {
    const data = { t: curves?.t ?? [] };
    for (const state of this.states) {
      const values = curves?.values[state] ?? [];
      data[`x${state}`] = isLog ? values.map((v) => (v > 0 ? Math.log10(v) : NaN)) : values;
    }
    return data;
  }

  update({ curves, orbit, until, log }) {
    const shown = [curves, orbit].map((source) => this.columns(source, log));
    const rows = shown.map((data) => this.states.map((state) => data[`x${state}`]));
    this.toValue.up = log ? (tick) => 10 ** tick : (tick) => tick;
    this.up.ticker.min_interval = log ? 1 : 0;
    const [low, high] = verticalRange(...rows, log);
    this.setLimits([0, until], [low, high]);
    // A dotted line that runs far beyond the axes takes seconds to draw.
    const near = (y) => Math.min(Math.max(y, low - 20 * (high - low)), high + 20 * (high - low));
    for (const state of this.states) shown[1][`x${state}`] = shown[1][`x${state}`].map(near);
    this.curves.data = thinned(shown[0], (high - low) / 2000);
    if (this.dots.length) this.orbit.data = shown[1];
    const isSparse = shown[1].t.length <= 200;
    for (const dots of this.dots) dots.visible = isSparse;
    for (const { glyph } of this.links) glyph.line_dash = isSparse ? [2, 3] : [];
  }
}

// Leave out the points that lie on the line between their neighbours, to a fraction of a pixel.
// Drawing them all takes longer than computing them.
function thinned(data, tolerance) {
  const rows = Object.keys(data).flatMap((name) => (name === "t" ? [] : [data[name]]));
  const kept = data.t.length ? [0] : [];
  function isStraight(row, first, last) {
    const slope = (row[last] - row[first]) / (last - first);
    for (let k = first + 1; k < last; k++) {
      const isGap = Number.isNaN(row[k]) && Number.isNaN(slope);
      if (!isGap && !(Math.abs(row[first] + slope * (k - first) - row[k]) <= tolerance))
        return false;
    }
    return true;
  }
  function keep(first, last) {
    if (rows.every((row) => isStraight(row, first, last))) return kept.push(last);
    const middle = (first + last) >> 1;
    keep(first, middle);
    return keep(middle, last);
  }
  const longest = (POINTS - 1) / 100;
  for (let first = 0; first + longest < data.t.length; first += longest)
    keep(first, first + longest);
  const columns = Object.entries(data);
  return Object.fromEntries(
    columns.map(([name, row]) => [name, Float64Array.from(kept, (k) => row[k])]),
  );
}

class PlaneChart extends Chart {
  constructor(spec) {
    const hasMap = spec.cases[0].step !== null;
    const title = PLANE_TITLES[Number(hasMap)];
    super(spec, "real part", "imaginary part", title);
    this.hasMap = hasMap;
    this.legend.append(title);
    this.useTickers(() =>
      hasMap
        ? new Bokeh.AdaptiveTicker({ ...ROUND_TICKS, min_interval: 1 })
        : new Bokeh.FixedTicker({ ticks: [0] }),
    );
    const turn = indices(121).map((k) => (k * Math.PI) / 60);
    const region = hasMap
      ? { x: turn.map(Math.cos), y: turn.map(Math.sin) }
      : { x: [-50, 0, 0, -50], y: [-50, -50, 50, 50] };
    this.plot.patch({
      ...region,
      fill_color: COLOURS[5],
      fill_alpha: 0.18,
      line_color: COLOURS[7],
    });
    const data = { x: [], y: [], marker: [], size: [], colour: [] };
    this.marks = new Bokeh.ColumnDataSource({ name: "spectrum", data });
    this.plot.scatter({
      x: { field: "x" },
      y: { field: "y" },
      marker: { field: "marker" },
      line_color: { field: "colour" },
      fill_color: null,
      line_width: 1.6,
      size: { field: "size" },
      source: this.marks,
    });
  }

  async mount() {
    await super.mount();
    // The unit circle has to stay round at any width.
    if (this.hasMap) this.plot.properties.inner_width.change.connect(() => this.fitCircle());
  }

  fitCircle() {
    const { width, height } = this.view.frame.bbox;
    const wide = (this.reach * width) / height || this.reach;
    this.setLimits([-wide, wide], [-this.reach, this.reach]);
  }

  update({ points, until }) {
    const values = points.flatMap(({ spectrum }, index) => spectrum.map((z) => ({ ...z, index })));
    const largest = values.length ? largestSize(values.map(modulus)) : 1;
    let place = (value) => value;
    if (this.hasMap) {
      this.reach = circleReach(largest);
      this.fitCircle();
    } else {
      const { unit, ticks } = rateScale(largest, until);
      place = (value) => Math.asinh(value / unit);
      this.toValue.across = this.toValue.up = (tick) => unit * Math.sinh(tick);
      for (const axis of [this.across, this.up]) axis.ticker.ticks = [0, ...ticks];
      const limits = [ticks[0] * 1.1, ticks[1] * 1.1];
      this.setLimits(limits, limits);
    }
    this.marks.data = {
      x: values.map(({ re }) => place(re)),
      y: values.map(({ im }) => place(im)),
      marker: values.map(({ index }) => MARKERS[index % MARKERS.length][1]),
      size: values.map(({ index }) => MARKERS[index % MARKERS.length][2]),
      colour: values.map(({ index }) => this.palette[index % COLOURS.length]),
    };
  }
}
