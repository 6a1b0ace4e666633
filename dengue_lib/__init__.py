"""The shared numerics of the dengue book.

The names in ``__all__`` are the public interface. They load on first use, so that the command
line starts at once.
"""

from importlib import import_module
from typing import Any

_PUBLIC = {
    "errors": ["ModelError", "ModelWarning"],
    "model": ["Model"],
    "modelfile": ["load_model"],
    "modelfile.overrides": ["overridden"],
    "disease_free": ["disease_free_state", "disease_free_formula"],
    "reproduction": [
        "next_generation",
        "r0_formula",
        "elasticities",
        "type_reproduction_number",
        "invasion_number",
    ],
    "steady_states": ["equilibria"],
    "stability": ["eigenvalues", "routh_hurwitz", "jury"],
    "solve": ["simulate"],
    "sweeps": ["sweep", "sweep_r0", "sweep_stability"],
    "maps": ["euler", "runge_kutta"],
    "continuation": ["branch"],
    "normal_form": ["critical_value", "centre_manifold"],
    "slips": ["find_slips"],
    "checks": ["number", "identity", "assertion"],
    "audit": ["Audit"],
    "referee": ["audit_claims"],
    "course.self_check": ["SelfCheck"],
    "explorer": ["explore"],
    "typeset": ["latex"],
    "show": ["show_equations", "show_math", "show_table", "say"],
}
_HOME = {name: module for module, names in _PUBLIC.items() for name in names}

__all__ = list(_HOME)


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOME[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
