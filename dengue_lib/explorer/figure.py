"""An explorer's plots in Matplotlib. ``static/charts.js`` is the page's counterpart."""

import io
import math
import textwrap
from functools import partial

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Rectangle
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator
from PIL import Image

from ..compiled import Array
from ..plots.style import COLOURS, math_label, plain_label
from .controls import STEP, UNTIL
from .plan import Plan
from .scene import Scene
from .summary import MARKERS, headline, number

#: How many powers of ten a logarithmic axis may span.
DECADES = 40
PLANE_LABELS = {
    False: "Eigenvalues λ: stable if all are shaded",
    True: "Eigenvalues 1 + hλ of the map: stable if all are shaded",
}

_WIDTH, _ROW_HEIGHT = 8.4, 2.5
_STABLE = {"facecolor": (COLOURS[5], 0.18), "edgecolor": COLOURS[7], "linewidth": 0.8}


class Plots:
    """One figure, drawn again and again. Labels and legends, the slow parts, are drawn once."""

    def __init__(self, plan: Plan, dpi: int = 100, heading: float = 0.0) -> None:
        self.plan, self.has_map = plan, plan.cases[0].step is not None
        count = len(plan.panels) + 1
        rows = math.ceil(count / 2)
        height = rows * _ROW_HEIGHT + heading
        self.figure = Figure((_WIDTH, height), dpi, facecolor="white", layout="none")
        self.canvas = FigureCanvasAgg(self.figure)
        self.axes: list[Axes] = []
        for index in range(count):
            is_wide = index == 0 and count % 2 == 1
            row, column = (0, 0) if is_wide else divmod(index + count % 2, 2)
            left, bottom = 0.8 + column * _WIDTH / 2, (rows - 1 - row) * _ROW_HEIGHT + 0.5
            width = (_WIDTH if is_wide else _WIDTH / 2) - 1.0
            box = (left / _WIDTH, bottom / height, width / _WIDTH, (_ROW_HEIGHT - 0.9) / height)
            self.axes.append(self._add_axes(box))
        self.lines: list[tuple[str, Line2D, Line2D]] = []
        for ax, panel in zip(self.axes, plan.panels, strict=False):
            self._set_up_panel(ax, panel)
        self._set_up_plane(self.axes[-1])
        self.marks: list[Line2D] = []
        self._blank = None
        self._framed = None
        self._limits: list[tuple[object, ...]] = []

    def _add_axes(self, box: tuple[float, float, float, float]) -> Axes:
        ax = self.figure.add_axes(box, facecolor="none")
        ax.spines[["top", "right"]].set_visible(False)
        ax.tick_params(labelsize=9, length=0)
        ax.grid(color="#e8e8e8")
        return ax

    def _label(self, ax: Axes, across: str, up: str) -> None:
        """Axis labels as the figure's own text, which keeps them out of every redraw."""
        box, height = ax.get_position(), self.figure.get_figheight()
        text = partial(self.figure.text, fontsize=9, ha="center", va="center")
        text(box.x0 + box.width / 2, box.y0 - 0.33 / height, plain_label(across))
        up = textwrap.fill(textwrap.shorten(up, 56, placeholder="…"), 28)
        text(box.x0 - 0.63 / _WIDTH, box.y0 + box.height / 2, plain_label(up), rotation=90)

    def _set_up_panel(self, ax: Axes, panel: list[str]) -> None:
        handles = []
        for index, name in enumerate(panel):
            colour = COLOURS[index % len(COLOURS)]
            dashes = ("-", "--", ":")[index // len(COLOURS) % 3]
            label = math_label(self.plan.model.names[name])
            (curve,) = ax.plot([], [], color=colour, linestyle=dashes, linewidth=1.6, label=label)
            (orbit,) = ax.plot([], [], "o:", color=colour, linewidth=0.9, markersize=3)
            self.lines.append((name, curve, orbit))
            handles.append(curve)
        if self.has_map:
            style = {"color": COLOURS[7], "marker": "o", "markersize": 3, "linestyle": ":"}
            handles.append(Line2D([], [], label="Euler map", **style))  # type: ignore[arg-type]
        self.figure.legend(
            handles=handles,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            bbox_transform=ax.transAxes,
            ncols=12 if ax.get_position().width > 0.5 else 6,
            frameon=False,
            fontsize=9,
            borderaxespad=0,
            borderpad=0.2,
            labelspacing=0,
            handlelength=1.3,
            handletextpad=0.3,
            columnspacing=0.9,
        )
        ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
        self._label(ax, self.plan.time_label, self.plan.unit_label(panel))

    def _set_up_plane(self, ax: Axes) -> None:
        left_half = Rectangle((-1e3, -1e3), 1e3, 2e3, **_STABLE)  # type: ignore[arg-type]
        self.region = ax.add_patch(Circle((0, 0), 1, **_STABLE) if self.has_map else left_half)
        box = ax.get_position()
        title = PLANE_LABELS[self.has_map]
        self.figure.text(box.x1, box.y1 + 0.012, title, fontsize=9, ha="right", va="bottom")
        self._label(ax, "real part", "imaginary part")

    def png(self, scene: Scene) -> bytes:
        """Draw a scene."""
        for ax, panel in zip(self.axes, self.plan.panels, strict=False):
            self._update_panel(ax, panel, scene)
        self._update_plane(self.axes[-1], scene)
        if self._blank is None:
            for ax in self.axes:
                ax.set_animated(True)  # Left out of the one full drawing.
            self.canvas.draw()
            self._blank = self.canvas.copy_from_bbox(self.figure.bbox)
        limits = [(*ax.get_xlim(), *ax.get_ylim()) for ax in self.axes]
        limits.append((scene.case.log, scene.case.until))
        if limits == self._limits:
            self.canvas.restore_region(self._framed)
        else:
            self.canvas.restore_region(self._blank)
            for ax in self.axes:
                self._draw([ax.xaxis, ax.yaxis, ax.spines["left"], ax.spines["bottom"]])
            self._draw([self.region])
            self._framed, self._limits = self.canvas.copy_from_bbox(self.figure.bbox), limits
        self._draw([line for ax in self.axes for line in ax.lines if np.size(line.get_xdata())])
        buffer = io.BytesIO()
        image = Image.fromarray(np.asarray(self.canvas.buffer_rgba())).convert("RGB")
        image.save(buffer, "png", compress_level=1 if self.figure.dpi <= 100 else 6)
        return buffer.getvalue()

    def _draw(self, artists: list[Artist]) -> None:
        for artist in artists:
            self.figure.draw_artist(artist)

    def _update_panel(self, ax: Axes, panel: list[str], scene: Scene) -> None:
        is_log = scene.case.log
        shown: tuple[list[Array], list[Array]] = ([], [])
        for name, *lines in self.lines:
            if lines[0].axes is not ax:
                continue
            for line, source, kept in zip(lines, (scene.curves, scene.orbit), shown, strict=True):
                if source is None:
                    line.set_data([], [])
                    continue
                values = source[name]
                kept.append(np.log10(np.where(values > 0, values, np.nan)) if is_log else values)
                line.set_data(source.t, kept[-1])
            lines[1].set_marker("o" if np.size(lines[1].get_xdata()) <= 200 else "none")
        ax.set_xlim(0, scene.case.until)
        ax.set_ylim(_vertical_range(*shown, is_log))
        ax.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], integer=is_log))
        ax.yaxis.set_major_formatter(lambda value, _: number(10.0**value if is_log else value))

    def _update_plane(self, ax: Axes, scene: Scene) -> None:
        largest = max((np.abs(point.spectrum).max() for point in scene.points), default=1.0)
        if self.has_map:
            reach = min(max(1.25, math.ceil(largest * 2.1) / 2), 1e6)
            shape = ax.bbox.width / ax.bbox.height
            ax.set(xlim=(-reach * shape, reach * shape), ylim=(-reach, reach))
            for axis in (ax.xaxis, ax.yaxis):
                axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=True))
            places = [(point.spectrum.real, point.spectrum.imag) for point in scene.points]
        else:
            # Linear for rates too slow to show by the end time, and logarithmic beyond.
            slowest = math.floor(-math.log10(scene.case.until))
            fastest = max(math.ceil(math.log10(max(largest, 1e-300))), slowest + 1)
            slowest = max(slowest, fastest - 12)
            unit = 10.0**slowest
            powers = range(fastest, slowest, -math.ceil((fastest - slowest) / 2))
            values = np.array(sorted([0.0, *(s * 10.0**p for p in powers for s in (-1, 1))]))
            ticks = np.arcsinh(values / unit)
            ax.set(xlim=(ticks[0] * 1.1, ticks[-1] * 1.1), ylim=(ticks[0] * 1.1, ticks[-1] * 1.1))
            for axis in (ax.xaxis, ax.yaxis):
                axis.set_major_locator(FixedLocator(ticks.tolist()))
                axis.set_major_formatter(lambda tick, _: number(unit * math.sinh(tick)))
            places = [
                (np.arcsinh(point.spectrum.real / unit), np.arcsinh(point.spectrum.imag / unit))
                for point in scene.points
            ]
        for index in range(len(self.marks), len(places)):
            colour, shape_code = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)][1]
            style = {"color": colour, "markerfacecolor": "none", "markeredgewidth": 1.4}
            self.marks += ax.plot([], [], shape_code, markersize=7, **style)
        for index, mark in enumerate(self.marks):
            mark.set_data(*(places[index] if index < len(places) else ([], [])))


def _vertical_range(curves: list[Array], orbits: list[Array], is_log: bool) -> tuple[float, float]:
    """Round limits, which keep still while a slider moves a little."""

    def extent(rows: list[Array]) -> tuple[float, float]:
        values = np.concatenate([[], *rows])
        values = values[np.isfinite(values)]
        return (values.min(), values.max()) if len(values) else (0.0, 0.0)

    low, high = extent(curves + orbits)
    if is_log:
        top = min(math.floor(high) + 1, 308)
        return max(min(math.floor(low), top - 2), top - DECADES, -300), top
    if curves and orbits:  # An orbit that is blowing up must not flatten the solution.
        size = max(map(abs, extent(curves)))
        low, high = max(low, -2 * size), min(high, 3 * size)
    span = min(max(high, 0) - min(low, 0), 1e300)
    if span < 1e-300:
        return 0.0, 1.0
    unit = 10 ** math.floor(math.log10(span / 2)) / 2
    bottom = math.floor(low / unit) * unit if low < -1e-6 * span else 0.0
    return bottom, math.ceil(min(max(high, 0), 1e300) * 1.02 / unit) * unit


def still(plan: Plan, scene: Scene) -> tuple[bytes, str]:
    """A picture that stands in for the explorer where nothing can run, and its description."""
    case = scene.case
    values = {**case.model.parameters, **case.model.initial, STEP: case.step}
    settings = [
        f"{'h' if key == STEP else math_label(plan.model.names[key])} = {number(values[key] or 0)}"
        for key in (control.key for control in plan.controls[:9] if control.key != UNTIL)
    ]
    lines = [
        f"{plain_label(case.label)}:   {',   '.join(settings)}".rstrip(": "),
        *(plain_label(line) for line in textwrap.wrap(";   ".join(headline(scene)), 120)),
        *(plain_label(line) for text in scene.messages for line in textwrap.wrap(text, 120)),
    ]
    key_rows = math.ceil(len(scene.points) / 2)
    plots = Plots(plan, dpi=140, heading=0.22 * (len(lines) + key_rows) + 0.05)
    height = plots.figure.get_figheight()

    def write(row: float, column: float, text: str, colour: str = "black") -> None:
        y = 1 - 0.22 * (row + 0.7) / height
        plots.figure.text(0.02 + column / 2, y, text, color=colour, fontsize=9, va="center")

    for row, line in enumerate(lines):
        write(row, 0, line)
    verdicts = []
    for index, point in enumerate(scene.points):
        verdict = f"{point.name} equilibrium: {point.stability}"
        verdicts.append(verdict + (f"; map: {point.map_stability}" if point.map_stability else ""))
        row, column = divmod(index, 2)
        sign = MARKERS[index % len(MARKERS)][0]
        write(len(lines) + row, column, sign, COLOURS[index % len(COLOURS)])
        write(len(lines) + row, column + 0.04, verdicts[-1])
    states = ", ".join(name for panel in plan.panels for name in panel)
    alt = [f"{case.label}: {states} against time, and eigenvalues", *headline(scene)[:1], *verdicts]
    return plots.png(scene), "; ".join(alt) + "."
