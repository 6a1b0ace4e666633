"""What a student is told, for each way in which an answer can be wrong."""

import numpy as np
import pytest
import sympy as sp

import dengue_lib as dl

MODEL = dl.load_model("""
equations: {I: beta*I*(1 - I) - gamma*I}
infected: [I]
parameters: {beta: 1, gamma: 1/2}
""")
I, beta, gamma = MODEL.symbols("I beta gamma")


def check_R0(answer):
    check = dl.SelfCheck(points=3)
    traps = {"Upside down.": np.reciprocal}
    check.formula("R0", answer, MODEL, lambda m: dl.next_generation(m).R0, "Count.", traps)
    return check


@pytest.mark.parametrize("answer", [beta / gamma, sp.Symbol("beta") / sp.Symbol("gamma")])
def test_a_formula_may_use_the_students_own_symbols(answer):
    assert repr(check_R0(answer)) == "3"


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (gamma / beta, "Upside down."),
        (2, "Count."),  # Right at the model's own values, and nowhere else.
        (beta**2 / gamma, "Count."),
        (sp.nan, "Count."),
        (beta * I / gamma, "uses I, but may use only beta, gamma"),
        ("beta/gamma", "without quotes"),
        ([beta, gamma], "shape"),
        (None, "return"),
    ],
)
def test_a_wrong_formula_gets_its_own_hint(answer, words):
    with pytest.raises(AssertionError, match=words):
        check_R0(answer)


@pytest.mark.parametrize(
    ("answer", "words"),
    [(0.34, "Divide."), (np.nan, "Divide."), (beta, "numbers"), ("a third", "numbers")],
)
def test_a_wrong_number_gets_a_hint_and_not_the_value(answer, words):
    with pytest.raises(AssertionError, match=words) as raised:
        dl.SelfCheck(points=1).number("third", answer, 1 / 3, "Divide.")
    assert "0.33" not in str(raised.value)


def test_an_answer_that_breaks_the_test_gets_the_hint():
    with pytest.raises(AssertionError, match="could not be checked.*Give a name"):
        dl.SelfCheck(points=1).that("name", "z", lambda name: {"a": True}[name], "Give a name.")


@pytest.mark.parametrize("first", [..., [1, ...]])
def test_a_part_left_blank_scores_nothing_even_if_a_later_part_of_that_name_passes(first):
    check = dl.SelfCheck(points=2)
    check.number("f", first, [1, 2], "Hint.")
    check.number("f", 1, 1, "Hint.")
    assert repr(check) == "0"
    assert "`f` is not answered yet" in check._repr_markdown_()


def test_checking_nothing_scores_nothing():
    assert repr(dl.SelfCheck(points=2)) == "0"
