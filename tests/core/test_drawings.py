import subprocess
import sys

import numpy as np
import pytest

import dengue_lib as dl
from dengue_lib import plots
from dengue_lib.flows import flows
from dengue_lib.plots.style import math_label
from dengue_lib.show import equations_latex


def test_flows_are_read_from_the_equations(textbook):
    model = textbook("seir")
    found = {(flow.source, flow.target): flow.rate for flow in flows(model)}
    expected = {
        (None, "S"): "Lambda",
        ("S", "E"): "beta*S*I",
        ("E", "I"): "sigma*E",
        ("I", "R"): "gamma*I",
        **{(state, None): f"mu*{state}" for state in model.states},
    }
    assert found == {ends: model.parse(rate) for ends, rate in expected.items()}


@pytest.mark.parametrize("name", ["blante2024", "christyanti2021", "nuraini2007", "subchan2017"])
def test_flows_add_up_to_the_equations(name):
    model = dl.load_model(name)
    for state, rate in model.equations.items():
        net = sum(f.rate * ((f.target == state) - (f.source == state)) for f in flows(model))
        assert dl.identity(model.resolve(net), rate).passed


def test_the_flow_diagram_has_every_state_and_flow(textbook):
    model = textbook("logistic_vector")
    figure = plots.flow_diagram(model)
    assert len(figure.axes[0].texts) == len(model.states) + len(flows(model))
    assert plots.png(figure) == plots.png(plots.flow_diagram(model))


@pytest.mark.parametrize(
    ("turnover", "labels"),
    [
        ("mu*(1 - S)", ["mu", "mu"]),
        ("mu - mu*S", ["mu", "mu"]),
        ("mu*(1 - S) - nu*S", ["mu", "mu + nu"]),
        ("mu*S*(1 - S)", ["mu*S*(1 - S)"]),
        ("mu*S", ["mu*S"]),
    ],
)
def test_births_and_deaths_have_an_arrow_each_however_they_are_written(turnover, labels):
    model = dl.load_model(
        f"equations:\n  S: {turnover} - beta*S*I\n  I: beta*S*I - nu*I\n"
        "parameters: {mu: 0.1, nu: 0.2, beta: 1}\n"
    )
    drawn = [text.get_text() for text in plots.flow_diagram(model).axes[0].texts]
    expected = ["S", "I", "beta*I", "nu", *labels]
    assert sorted(drawn) == sorted(math_label(model.parse(text)) for text in expected)


def test_a_branch_is_dashed_where_it_is_unstable(textbook):
    figure = plots.branch_diagram(dl.branch(textbook("ross_macdonald"), "a", 0.05, 0.5), "x")
    threshold = 0.3 / np.sqrt(3.15)
    (dashed,) = [line for line in figure.axes[0].lines if line.get_linestyle() == "--"]
    assert dashed.get_xdata().min() == pytest.approx(threshold, rel=1e-5)
    assert not dashed.get_ydata().any()
    plots.png(figure)


def test_equations_are_typeset_with_gains_first(textbook):
    assert r"\frac{dR}{dt} &= \gamma I - \mu R" in equations_latex(textbook("seir"))


def test_the_numerics_import_nothing_that_draws():
    script = (
        "import sys, dengue_lib as dl\n"
        "dl.branch, dl.simulate, dl.centre_manifold, dl.find_slips, dl.euler, dl.sweep\n"
        "dl.equilibria(dl.load_model('subchan2017'))\n"
        "print(*{'matplotlib', 'IPython', 'ipywidgets', 'sphinx', 'bokeh'} & set(sys.modules))"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert result.stdout.split() == []


@pytest.mark.parametrize(
    ("text", "typeset"),
    [
        ("-I*S*beta/N", r"- \frac{\beta S I}{N}"),
        ("N*sqrt(beta*gamma/mu)", r"N \sqrt{\frac{\beta \gamma}{\mu}}"),
        ("-R - I + 1", "1 - I - R"),
        ("3*(mu + gamma)/(2*N^2)", r"\frac{3 \left(\gamma + \mu\right)}{2 N^{2}}"),
        ("(mu + gamma)/(S + I)", r"\frac{\gamma + \mu}{I + S}"),
        ("1/(mu*sqrt(N))", r"\frac{1}{\mu \sqrt{N}}"),
        ("-beta*(1 - I)^2", r"- \beta \left(1 - I\right)^{2}"),
    ],
)
def test_latex_keeps_signs_and_brackets(textbook, text, typeset):
    assert dl.latex(textbook("sir").parse(text)) == typeset
