"""Formulas as people write them, read into SymPy. No text is ever run."""

import re
from collections.abc import Mapping

import sympy as sp

from ..errors import ModelError
from ..model import TIME, unknown_name

FUNCTIONS = {
    "exp": sp.exp, "log": sp.log, "ln": sp.log, "sqrt": sp.sqrt, "sin": sp.sin, "cos": sp.cos,
    "tanh": sp.tanh, "abs": sp.Abs, "min": sp.Min, "max": sp.Max,
}  # fmt: skip
_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|\w+|\*\*|\S")


def parse_expression(text: str, names: Mapping[str, sp.Expr]) -> sp.Expr:
    """Read a formula in the given names."""
    tokens = ["", *reversed(_TOKEN.findall(text.replace("−", "-")))]
    names = {"t": TIME, "pi": sp.pi, **names}

    def expect(token: str) -> None:
        if tokens[-1] != token:
            raise ModelError(f"expected '{token}', found '{tokens[-1]}' in '{text}'")
        tokens.pop()

    def total() -> sp.Expr:
        terms = [product()]
        while tokens[-1] in ("+", "-"):
            terms.append(product())
        return sp.Add(*terms)

    def product() -> sp.Expr:
        factors = signed()
        while tokens[-1] in ("*", "/"):
            factors += signed() if tokens.pop() == "*" else [1 / f for f in signed()]
        return sp.Mul(*sorted(factors, key=lambda factor: factor.is_Add))

    def signed() -> list[sp.Expr]:
        if tokens[-1] in ("+", "-"):
            return [sp.Integer(-1 if tokens.pop() == "-" else 1), *signed()]
        base = atom()
        if tokens[-1] in ("^", "**"):
            tokens.pop()
            return [base ** sp.Mul(*signed())]
        return [base]

    def atom() -> sp.Expr:
        token = tokens.pop()
        if token == "(":
            inner = total()
            expect(")")
            return inner
        if token[:1].isdigit() or token[:1] == ".":
            return sp.Rational(token)
        if token in FUNCTIONS and tokens[-1] == "(":
            arguments = []
            while tokens[-1] == ("," if arguments else "("):
                tokens.pop()
                arguments.append(total())
            expect(")")
            return FUNCTIONS[token](*arguments)
        if token not in names:
            raise unknown_name("name", token, names)
        return names[token]

    result = total()
    expect("")
    return result
