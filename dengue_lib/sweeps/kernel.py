"""The compiled stepper: eight sets at a time, each in a lane with its own time and step.

A lane that finishes takes the next set. It mirrors ``arrays.py``, which is easier to read first.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import register_jitable

from . import method
from .lanes import (
    POINTER,
    WIDTH,
    after,
    bits,
    call_rates,
    count_set,
    load,
    spread,
    store,
    store_first,
    weighted,
    where,
)
from .method import ERROR_WEIGHTS, FIRST_STEP, NODES, QUARTIC_WEIGHTS, SMALLEST, WEIGHTS
from .system import FINAL, PEAK, PEAK_TIME

MOST_STEPS = 500_000.0

_compiled = register_jitable(error_model="numpy")
error_root, step_factor, is_too_slow, quartic, summit = map(
    _compiled,
    (method.error_root, method.step_factor, method.is_too_slow, method.quartic, method.summit),
)

# The first rows of the work space. The last two hold whole numbers: which set, and which output.
_TIME, _STEP, _STAGE_TIME, _LAST_ROOT, _STEPS, _SET, _POINT, _CLOCK_ROWS = range(8)

SIGNATURE = types.void(
    *[types.intp] * 5, *[types.float64] * 3, *[POINTER] * 5, types.CPointer(types.uint8)
)


def work_size(states: int, inputs: int) -> int:
    """How many numbers the work space holds."""
    return WIDTH * (_CLOCK_ROWS + inputs + 14 * states)


@_compiled
def integrate(
    rates: int,
    n: int,
    input_rows: int,
    count: int,
    points: int,
    until: float,
    rtol: float,
    longest: float,
    clock: Any,
    inputs: Any,
    times: Any,
    summaries: Any,
    paths: Any,
    solved: Any,
) -> None:
    """Solve ``count`` sets of ``n`` states. ``clock`` is the start of the work space."""
    y = after(clock, _CLOCK_ROWS * WIDTH)
    coefficients = after(y, n * WIDTH)
    trial = after(y, input_rows * WIDTH)
    peak = after(trial, n * WIDTH)
    peak_time = after(peak, n * WIDTH)
    curve = after(peak_time, n * WIDTH)  # For each state, four rows: c1 to c4 of its quartic.
    k = after(curve, 4 * n * WIDTH)  # Seven stages, of n rows each.
    waiting, busy, ended = 0, 0, (1 << WIDTH) - 1

    while True:
        if ended:
            for lane in range(WIDTH):
                if not ended >> lane & 1:
                    continue
                if busy >> lane & 1 and clock[_TIME * WIDTH + lane] == until:
                    index = int(clock[_SET * WIDTH + lane])
                    solved[index] = 1
                    for i in range(n):
                        summaries[(3 * index + PEAK) * n + i] = peak[i * WIDTH + lane]
                        summaries[(3 * index + PEAK_TIME) * n + i] = peak_time[i * WIDTH + lane]
                        summaries[(3 * index + FINAL) * n + i] = y[i * WIDTH + lane]
                # With no set left, a lane idles on a copy of the last, and takes steps of zero.
                index = min(waiting, count - 1)
                is_new = waiting < count
                waiting += 1
                busy = busy & ~(1 << lane) | int(is_new) << lane
                for i in range(input_rows):
                    y[i * WIDTH + lane] = inputs[i * count + index]
                for i in range(n):
                    peak[i * WIDTH + lane] = y[i * WIDTH + lane]
                    peak_time[i * WIDTH + lane] = 0.0
                for i in range(_CLOCK_ROWS):
                    clock[i * WIDTH + lane] = 0.0
                clock[_STEP * WIDTH + lane] = FIRST_STEP * until * is_new
                clock[_LAST_ROOT * WIDTH + lane] = 1.0
                clock[_SET * WIDTH + lane] = index
            if not busy:
                return
            call_rates(rates, after(clock, _TIME * WIDTH), y, coefficients, k)

        t, h = load(clock, _TIME), load(clock, _STEP)
        end = np.fmin(t + h, until)
        h = end - t
        _stages(rates, n, t, h, after(clock, _STAGE_TIME * WIDTH), y, coefficients, trial, k)

        squared_error, first_error = spread(0.0), load(y, input_rows - 1)
        for i in range(n):
            old, new = load(y, i), load(trial, i)
            size = np.fmax(abs(old), abs(new))
            allowed = rtol * size + where(old == 0.0, first_error, SMALLEST)
            ratio = h * weighted(k, i, n, ERROR_WEIGHTS) / allowed
            squared_error = squared_error + (ratio * ratio + 0.0 * new)  # NaN on overflow.
        accepted = squared_error <= 1.0

        for i in range(n):
            old, new, top = load(y, i), load(trial, i), load(peak, i)
            c1, last_slope = h * load(k, i), h * load(k, 6 * n + i)
            could_top = old + c1 - last_slope > top
            turns = accepted & (c1 > 0.0) & (last_slope < 0.0) & could_top
            if points | bits(turns):
                c2 = h * weighted(k, i, n, QUARTIC_WEIGHTS[0])
                c3 = h * weighted(k, i, n, QUARTIC_WEIGHTS[1])
                c4 = h * weighted(k, i, n, QUARTIC_WEIGHTS[2])
                store(curve, 4 * i, c1)
                store(curve, 4 * i + 1, c2)
                store(curve, 4 * i + 2, c3)
                store(curve, 4 * i + 3, c4)
                if bits(turns):
                    s = summit(c1, c2, c3, c4)
                    height = quartic(s, old, c1, c2, c3, c4)
                    higher = turns & (height > top)
                    top = where(higher, height, top)
                    store(peak_time, i, where(higher, t + s * h, load(peak_time, i)))
            higher = accepted & (new > top)
            store(peak, i, where(higher, new, top))
            store(peak_time, i, where(higher, end, load(peak_time, i)))

        if points:
            store(clock, _STAGE_TIME, end)
            _write_paths(bits(accepted) & busy, n, points, clock, y, curve, times, paths)

        for i in range(n):
            store(y, i, where(accepted, load(trial, i), load(y, i)))
            store(k, i, where(accepted, load(k, 6 * n + i), load(k, i)))
        root, last_root = error_root(squared_error), load(clock, _LAST_ROOT)
        h = np.fmin(h * step_factor(root, last_root), longest)
        t, steps = where(accepted, end, t), load(clock, _STEPS) + 1.0
        store(clock, _TIME, t)
        store(clock, _STEP, h)
        store(clock, _STEPS, steps)
        store(clock, _LAST_ROOT, where(accepted, root, last_root))
        is_stuck = (t + h == t) | is_too_slow(steps, t / until, MOST_STEPS)
        ended = bits((t == until) | is_stuck) & busy


@_compiled
def _stages(
    rates: int, n: int, t: Any, h: Any, time: Any, y: Any, coefficients: Any, trial: Any, k: Any
) -> None:
    """Fill the stages after the first, and leave the end of the step in ``trial``."""
    for stage in range(6):
        # Each tuple of weights has its own length, and so needs its own line.
        for i in range(n):
            if stage == 0:
                slope = weighted(k, i, n, WEIGHTS[0])
            elif stage == 1:
                slope = weighted(k, i, n, WEIGHTS[1])
            elif stage == 2:
                slope = weighted(k, i, n, WEIGHTS[2])
            elif stage == 3:
                slope = weighted(k, i, n, WEIGHTS[3])
            elif stage == 4:
                slope = weighted(k, i, n, WEIGHTS[4])
            else:
                slope = weighted(k, i, n, WEIGHTS[5])
            store(trial, i, load(y, i) + h * slope)
        store(time, 0, t + NODES[stage] * h)
        call_rates(rates, time, trial, coefficients, after(k, (stage + 1) * n * WIDTH))


@_compiled
def _write_paths(
    moved: int, n: int, points: int, clock: Any, y: Any, curve: Any, times: Any, paths: Any
) -> None:
    """Write the outputs that fall in the step. Here the lanes hold eight times of one set.

    All eight are written, though some lie beyond the step: a later step writes over those.
    """
    for lane in range(WIDTH):
        if not moved >> lane & 1:
            continue
        t, end = clock[_TIME * WIDTH + lane], clock[_STAGE_TIME * WIDTH + lane]
        point = int(clock[_POINT * WIDTH + lane])
        rows = after(paths, int(clock[_SET * WIDTH + lane]) * n * points)
        while times[point] <= end:  # Infinities follow the last time.
            wanted = load(after(times, point), 0)
            s = (wanted - t) * (1.0 / (end - t))
            for i in range(n):
                c = after(curve, 4 * i * WIDTH + lane)
                values = quartic(s, y[i * WIDTH + lane], c[0], c[WIDTH], c[2 * WIDTH], c[3 * WIDTH])
                store_first(after(rows, i * points + point), points - point, values)
            point += count_set(wanted <= end)
        clock[_POINT * WIDTH + lane] = point
