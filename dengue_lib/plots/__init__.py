"""Figures in one colour-blind-safe style. Each function draws a result; none computes one."""

from .flow import flow_diagram
from .results import branch_diagram, elasticity_bars, overview, spectrum, trajectories
from .style import COLOURS, png, show, use_style

__all__ = [
    "COLOURS",
    "branch_diagram",
    "elasticity_bars",
    "flow_diagram",
    "overview",
    "png",
    "show",
    "spectrum",
    "trajectories",
    "use_style",
]
