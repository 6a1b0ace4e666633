"""The book's figure style, and how a figure reaches the page."""

import base64
import io
from collections.abc import Sequence

import matplotlib.pyplot as plt
import sympy as sp
from cycler import cycler
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser

from ..model import Model, Notation
from ..typeset import latex

#: The palette of Okabe and Ito, less its yellow, which is faint on white, and with a grey.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#7f7f7f")

_DOTS_PER_INCH = 140


def use_style() -> None:
    """Make the book's style the default. Past eight curves, the colours repeat with dashes."""
    plt.rcParams.update(
        {
            "axes.prop_cycle": cycler(linestyle=["-", "--", ":"]) * cycler(color=COLOURS),
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.grid": True,
            "axes.axisbelow": True,
            "axes.titlesize": "medium",
            "axes.formatter.use_mathtext": True,
            "axes.formatter.useoffset": False,
            "grid.color": "#e8e8e8",
            "figure.figsize": (7.0, 3.6),
            "figure.facecolor": "white",
            "figure.constrained_layout.use": True,
            "font.size": 10,
            "image.cmap": "cividis",
            "legend.frameon": False,
            "lines.linewidth": 1.8,
        }
    )


def png(figure: Figure) -> bytes:
    """Render a figure, with nothing in the file that changes from run to run, and close it."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=_DOTS_PER_INCH, metadata={"Software": None})
    plt.close(figure)
    return buffer.getvalue()


def show(figure: Figure, alt: str) -> None:
    """Display a figure in a notebook. ``alt`` tells a reader who cannot see it what it shows."""
    from IPython.display import display

    bundle = {"image/png": base64.b64encode(png(figure)).decode(), "text/plain": "<figure>"}
    display(bundle, metadata={"image/png": {"alt": alt}}, raw=True)


def math_label(expression: sp.Expr) -> str:
    """An expression for a label: typeset where Matplotlib can, plain where it cannot."""
    label = f"${latex(expression)}$"
    try:
        MathTextParser("path").parse(label)
    except ValueError:
        return plain_label(str(expression))
    return label


def plain_label(text: str) -> str:
    """Text from a model file, kept from being read as mathematics."""
    return text.replace("$", r"\$")


def time_label(model: Model) -> str:
    """The words for a time axis."""
    return f"time ({model.time_unit})" if model.time_unit else "time"


def unit_label(model: Model, states: Sequence[str]) -> str:
    """The words for an axis that some states share."""
    units = dict.fromkeys(model.notation.get(name, Notation()).unit for name in states)
    return ", ".join(filter(None, units)) or "size of compartment"
