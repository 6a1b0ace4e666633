"""One set that the explicit method gave up, solved again with an implicit one."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicHermiteSpline

from ..compiled import Array, compile_expressions, stacked
from ..errors import ModelError
from ..model import Model
from .method import SMALLEST
from .system import FINAL, PEAK, PEAK_TIME, Batch, system_of

_MOST_EVALUATIONS = 200_000
_EVALUATIONS_BETWEEN_CHECKS = 5_000


class _NoProgress(ModelError):
    pass


@np.errstate(all="ignore")
def redo(model: Model, batch: Batch, index: int) -> None:
    """Fill one set's rows with LSODA, or raise a ModelError that says why it cannot be done."""
    system, size = system_of(model), len(model.states)
    start, coefficients = batch.inputs[:size, index], tuple(batch.inputs[size:-1, index])
    if not (finite := np.isfinite(start)).all():
        raise ModelError(f"the initial value of {model.states[finite.argmin()]} is undefined")
    function = compile_expressions(system.rates, system.arguments)

    def rates(t: Any, x: Array) -> list[Any]:
        return function(t, *x, *coefficients)

    try:
        result = _solve(model, rates, start, batch, SMALLEST)
    except _NoProgress:
        # A state fed by a difference such as 1 - S - R can end as mere round-off, which has no
        # relative accuracy. The infected states keep theirs, since they may return from a trough.
        atol = np.where(np.isin(model.states, model.infected), SMALLEST, batch.inputs[-1, index])
        result = _solve(model, rates, start, batch, atol)

    steps, first = np.unique(result.t, return_index=True)
    values = result.y[:, first]
    slopes = np.nan_to_num(stacked(rates(steps, values), steps.shape))
    for row in range(size):
        # The spline only proposes times. The heights come from the solver.
        spline = CubicHermiteSpline(steps, values[row], slopes[row])
        turns = spline.derivative().roots(extrapolate=False)
        turns = turns[spline(turns) > values[row].max()]
        heights = np.concatenate([values[row], result.sol(turns)[row] if turns.size else []])
        batch.summaries[index, PEAK, row] = heights.max()
        batch.summaries[index, PEAK_TIME, row] = np.concatenate([steps, turns])[heights.argmax()]
    batch.summaries[index, FINAL] = result.y[:, -1]
    if batch.times.size:
        batch.paths[index] = result.sol(batch.times)
        batch.paths[index, :, 0] = start


def _solve(
    model: Model, rates: Callable[..., list[Any]], start: Array, batch: Batch, atol: float | Array
) -> Any:
    """SciPy's result. LSODA sets no limit on its own work, so the rates do."""
    evaluations, checked_at = 0, 0.0

    def guarded(t: float, x: Array) -> Array:
        nonlocal evaluations, checked_at
        evaluations += 1
        if evaluations % _EVALUATIONS_BETWEEN_CHECKS == 0:
            if evaluations >= _MOST_EVALUATIONS or t <= checked_at * (1 + 1e-4):
                raise _NoProgress(f"the solver makes too little progress at t = {t:.4g}")
            checked_at = t
        values = np.array(rates(np.float64(t), x), dtype=float)
        if not (finite := np.isfinite(values)).all():
            name = model.states[finite.argmin()]
            raise ModelError(f"d{name}/dt is infinite or undefined at t = {t:.4g}")
        return values

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # LSODA both warns of a failure and returns it.
        # Its own guess at a first step overflows with so small an atol.
        result = solve_ivp(
            guarded, (0.0, batch.until), start, "LSODA", dense_output=True, atol=atol,
            rtol=max(1e-3 * batch.rtol, 1e-13), max_step=batch.longest_step,
            first_step=None if start.all() else 1e-150 * batch.until,
        )  # fmt: skip
    if not result.success or not np.isfinite(result.y).all():
        raise _NoProgress(f"the solver stopped at t = {result.t[-1]:.4g}")
    return result
