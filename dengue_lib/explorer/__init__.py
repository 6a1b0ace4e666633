"""Sliders for any model: ipywidgets in a running notebook, Bokeh on the built page.

``plan`` settles what an explorer offers. In a notebook, ``scene`` computes it, ``figure`` draws it
and ``widget`` joins them. For the page, ``spec`` writes it out, ``extension`` puts that into the
book, and the scripts in ``static`` do the rest.
"""

import base64
import warnings
from collections.abc import Mapping, Sequence

import sympy as sp

from ..errors import ModelWarning
from ..model import Model
from .cases import Preset
from .controls import Sliders
from .javascript import Untranslatable
from .plan import make_plan
from .spec import MIME, page_spec


def explore(
    model: Model,
    sliders: Sliders | None = None,
    *,
    until: float | None = None,
    step: float | None = None,
    log: bool = False,
    panels: Sequence[Sequence[str]] | None = None,
    presets: Mapping[str, Preset] | None = None,
    formulas: Mapping[str, str | sp.Expr] | None = None,
) -> None:
    """Display sliders with the trajectories, R0, the equilibria and their eigenvalues.

    ``sliders`` names the parameters or initial values to put first, or maps each to a range; the
    rest are folded away. ``until`` is the end time, and ``log`` makes the vertical axes
    logarithmic. A ``step`` adds the Euler map, with its eigenvalues against the unit circle.
    ``panels`` lists the states of each plot. ``presets`` maps a label in the menu to a model, or
    to a dictionary with any of ``model``, ``until``, ``step``, ``log`` and ``note``. ``formulas``
    maps a label to an expression in the parameters, whose value is shown beside R0.

    >>> explore(load_model("blante2024"), ["b", "beta_h"], until=150)  # doctest: +SKIP
    """
    from IPython.display import display

    from .still import still
    from .widget import LiveExplorer

    plan = make_plan(
        model,
        sliders,
        until=until,
        step=step,
        log=log,
        panels=panels,
        presets=presets,
        formulas=formulas,
    )
    live = LiveExplorer(plan)
    image, alt = still(plan, live.scene)
    # A viewer shows the richest of these that it can: the widget, the page's script, the still.
    bundle = {
        **live.box._repr_mimebundle_(),
        "image/png": base64.b64encode(image).decode(),
        "text/plain": "<explorer>",
    }
    try:
        bundle[MIME] = page_spec(plan)
    except Untranslatable as error:
        warnings.warn(f"a built page will show only a still: {error}", ModelWarning, stacklevel=2)
    display(bundle, metadata={"image/png": {"alt": alt}}, raw=True)
