"""Numbers as a paper prints them: the digits say how closely they must agree."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

from .errors import ModelError

_NUMBER = re.compile(
    r"(?P<digits>[+-]?(?:\d+[.,]?\d*|[.,]\d+))(?:(?:[eE]|[x×*·]10\^\(?)(?P<power>[+-]?\d{1,3})\)?)?"
)


@dataclass(frozen=True)
class Printed:
    """A printed number, with one unit of its last digit."""

    value: float
    unit: float
    significant_digits: int

    @classmethod
    def read(cls, text: str) -> "Printed":
        """Read ``0.90``, ``0,90``, ``2.3e-5`` or ``2.3 x 10^-5``."""
        if not isinstance(text, str):
            raise ModelError(
                f"give the printed number {text!r} as text, so that it keeps its digits"
            )
        match = _NUMBER.fullmatch("".join(text.replace("−", "-").split()))
        if match is None:
            raise ModelError(f"'{text}' is not a printed number, such as 0.90 or 2.3e-5")
        exact = Decimal(f"{match['digits'].replace(',', '.')}e{match['power'] or 0}")
        _, digits, exponent = exact.as_tuple()
        if not math.isfinite(float(exact)):
            raise ModelError(f"'{text}' is too large a number")
        return cls(float(exact), float(f"1e{exponent}"), len(digits) if exact else 0)

    def agrees(self, value: float) -> bool:
        """Whether a value is within one unit of the last printed digit."""
        round_off = 4 * math.ulp(self.value) + 1e-9 * self.unit
        return bool(abs(value - self.value) <= self.unit + round_off)
