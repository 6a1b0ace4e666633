"""One set that the explicit method gave up, solved again with an implicit one."""

import warnings

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicHermiteSpline

from ..compiled import Array, compile_expressions, stacked
from ..errors import ModelError
from .system import FINAL, PEAK, PEAK_TIME, Batch, System

_MOST_EVALUATIONS = 200_000
# As a share of the set's ``first_error``: small enough to follow a deep trough.
_ALLOWANCE = 1e-86


def redo(system: System, states: tuple[str, ...], batch: Batch, index: int) -> None:
    """Fill one set's rows with LSODA, or raise a ModelError that says why it cannot be done."""
    size = len(states)
    start, coefficients = batch.inputs[:size, index], tuple(batch.inputs[size:-1, index])
    if not (finite := np.isfinite(start)).all():
        raise ModelError(f"the initial value of {states[finite.argmin()]} is undefined")
    function = compile_expressions(system.rates, system.arguments)
    evaluations = 0

    def rates(t: float, x: Array) -> Array:
        nonlocal evaluations
        evaluations += 1
        if evaluations > _MOST_EVALUATIONS:
            raise ModelError(f"the solver makes too little progress at t = {t:.4g}")
        values = np.array(function(np.float64(t), *x, *coefficients), dtype=float)
        if not (finite := np.isfinite(values)).all():
            name = states[finite.argmin()]
            raise ModelError(f"d{name}/dt is infinite or undefined at t = {t:.4g}")
        return values

    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # LSODA both warns of a failure and returns it.
        result = solve_ivp(
            rates, (0.0, batch.until), start, "LSODA", dense_output=True,
            rtol=max(1e-3 * batch.rtol, 1e-13), atol=_ALLOWANCE * batch.inputs[-1, index],
            max_step=batch.longest_step,
        )  # fmt: skip
        if not result.success or not np.isfinite(result.y).all():
            raise ModelError(f"the solver stopped at t = {result.t[-1]:.4g}")
        steps, first = np.unique(result.t, return_index=True)
        values = result.y[:, first]
        slopes = stacked(function(steps, *values, *coefficients), steps.shape)
        for row in range(size):
            # The spline only proposes times. The heights come from the solver.
            spline = CubicHermiteSpline(steps, values[row], np.nan_to_num(slopes[row]))
            turns = spline.derivative().roots(extrapolate=False)
            turns = turns[spline(turns) > values[row].max()]
            times = np.concatenate([steps, turns])
            heights = np.concatenate([values[row], result.sol(turns)[row] if turns.size else []])
            batch.summaries[index, PEAK, row] = heights.max()
            batch.summaries[index, PEAK_TIME, row] = times[heights.argmax()]
    batch.summaries[index, FINAL] = result.y[:, -1]
    if batch.times.size:
        batch.paths[index] = result.sol(batch.times)
        batch.paths[index, :, 0] = start
