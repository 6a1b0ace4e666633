"""Files as people write them give the clean file's model; bad ones give the line and the fix."""

import codecs
from pathlib import Path

import pytest
import sympy as sp

import dengue_lib as dl

CLEAN = """\
equations:
  S: mu - beta_1*S*I - mu*S
  I: beta_1*S*I - (gamma + mu)*I^2
infected: [I]
parameters:
  beta_1: 0.5
  gamma: 0.00001
  mu: 1/25550
initial: {S: 1000000, I: 0.25}
"""


@pytest.fixture
def load(tmp_path):
    def from_bytes(content):
        path = tmp_path / "paper.yml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return dl.load_model(path)

    return from_bytes


def essence(model):
    return model.equations, model.exact_values, model.initial, model.infected


def test_the_stored_file_of_format_1_still_opens():
    model = dl.load_model(Path(__file__).with_name("format_1.yml"))
    assert model.rates({"x": 0.5, "z": 0.5}) == pytest.approx([0.075 - 0.5 / 7, 0.0375 - 0.05])
    assert model.with_values("nets").parameters["a"] == 0.1
    assert model.notation["a"].range == (0.01, 1)
    assert [record["verdict"] for record in dl.audit_claims(model, None).claims] == ["holds"] * 7


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *[("\n", "\r\n"), ("\n", "\r"), ("  ", "\t"), (": ", ":\t"), (" ", "\u00a0")],
        *[("^", "**"), ("^2", "²"), (" - ", " − "), (" - ", " – "), ("*", "×"), ("*", " · ")],
        *[("mu", "μ"), ("mu*", "µ*"), ("beta_1", "β₁"), ("beta_1*", "𝛽_{1}*"), ("gamma:", "γ:")],
        *[("  S:", "  dS/dt:"), ("  S:", "  S':"), ("  S:", "  S′:"), ("  S:", "  dS(t)/dt:")],
        *[("*S*", "*S(t)*"), ("(gamma + mu)", "[gamma + mu]"), ("{S:", "{S(0):")],
        *[("0.00001", "1e-5"), ("0.00001", "1×10⁻⁵"), ("0.00001", "1,0E-05"), ("0.5", "½")],
        *[("25550", "(70*365)"), ("0.5", "0,5"), ("0.25", "0,25"), ("0.5", "“0.5”")],
        *[("1000000", "1,000,000"), ("1000000", "1 000 000"), ("1000000", "1_000_000")],
        *[("[I]", "I"), ("I: 0.25", "I:0.25"), ("initial", "Initial"), ("  mu:", "  m\u200bu:")],
        *[
            ("equations", "---\nequations"),
            ("equations", "```yaml\nequations"),
            ("S: 1000000", "S: 1000000.25 - I"),
        ],
    ],
)
def test_another_spelling_gives_the_same_model(load, old, new):
    assert old in CLEAN
    assert essence(load(CLEAN.replace(old, new))) == essence(load(CLEAN))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
def test_unicode_encodings(load, encoding):
    assert essence(load(CLEAN.replace("mu", "μ").encode(encoding))) == essence(load(CLEAN))


@pytest.mark.parametrize(("page", "old", "new"), [(1252, "mu", "µ"), (1253, "gamma", "γ")])
def test_a_windows_code_page_is_read_with_a_warning(load, page, old, new):
    with pytest.warns(dl.ModelWarning, match=f"Windows-{page}"):
        model = load(CLEAN.replace(old, new).replace("*", "·").encode(f"cp{page}"))
    assert essence(model) == essence(load(CLEAN))


def test_a_stray_byte_does_not_garble_the_greek(load):
    with pytest.warns(dl.ModelWarning, match="line 10: a stray byte"):
        model = load(CLEAN.replace("mu", "μ").encode() + b"# \xe9")
    assert essence(model) == essence(load(CLEAN))


def test_names_that_yaml_python_or_sympy_would_take_for_their_own(load):
    model = load(
        "equations: {no: -lambda*no, Y: pi - Y, N: E*null}\ninfected: [no, Y]\n"
        "parameters: {lambda: 2, pi: 5, E: 3, null: 7}"
    )
    assert model.infected == ("no", "Y")
    assert model.rates([1, 1, 1]).tolist() == [-2, 4, 21]


def test_signs_derived_parameters_and_switches(load):
    model = load(
        "equations: {x: 'piecewise(b, on == 0 and t < 5, c)'}\n"
        "parameters: {b: 2*a, a: 3, c: -1, on: 1}\nsets: {base: &s {on: 0}, more: {<<: *s, a: -4}}"
    )
    assert list(model.parameters) == ["a", "c", "on"]
    assert [model.with_values(s).rates([0])[0] for s in (None, "base", "more")] == [-1, 6, -8]


@pytest.mark.parametrize(
    ("text", "value"),
    [("-2^2", -4), ("2^3^2", 512), ("2^-1*4", 2), ("8/2/2", 2), ("8/-2*2", -8), ("1--1", 2),
     ("max(0,5)", 5), ("sqrt(0,25)", 0.5), ("12^0.1234567", 12**0.1234567), ("ln(e^2)", 2),
     ("1.5^1.5", 1.5**1.5), ("(1 + 2^-23)^(2^30)", (1 + 2**-23) ** 2**30)],
)  # fmt: skip
def test_precedence(load, text, value):
    assert float(load(CLEAN).parse(text)) == pytest.approx(value, rel=1e-14)


def test_numbers_are_exact_and_brackets_stay(load):
    model = load(CLEAN)
    assert model.parse("0.1 + 0.2") == sp.Rational(3, 10)
    assert str(model.parse("2*(gamma + mu)*I")) == "2*I*(gamma + mu)"


def definitions(first, rule, count):
    lines = [f"  d{n}: {rule.replace('d', f'd{n - 1}')}" for n in range(1, count)]
    return "\n".join([f"definitions:\n  d0: {first}", *lines, "initial:"])


ALIASES = "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9 if n else 'x'}]\n" for n in range(12))


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        (CLEAN, "", 1, "empty"),
        (CLEAN, "# nothing\n", 1, "empty"),
        (CLEAN, "title: x", 1, "no `equations`"),
        ("(gamma", "(gama", 3, "did you mean 'gamma'"),
        ("beta_1*S*I - mu", "β₁SI - mu", 2, "unknown name"),
        ("mu*S", "μS", 2, "did you mean 'mu*S'"),
        ("mu*S", "mu S", 2, "write * for a product"),
        ("mu*S", "mu(1 - S)", 2, "write * for a product"),
        ("mu*S", "mu*S(t - 2)", 2, "delay"),
        ("mu -", "pi -", 2, "'pi' has no value"),
        ("+ mu)", "+ mu", 3, "add the missing ')'"),
        ("+ mu)", "+ mu))", 3, "closes nothing"),
        ("I^2", "I^", 3, "ends too soon"),
        ("I^2", "__import__('os').getcwd()", 3, "unknown function"),
        ("I^2", "I.real", 3, "unexpected '.'"),
        ("  mu:", "  γ: 1\n  mu:", 8, "duplicate key 'gamma', first given on line 7"),
        ("  mu:", "  S: 1\n  mu:", 8, "also declared on line 2"),
        ("  mu:", "  t: 1\n  mu:", 8, "'t' is time"),
        ("  mu:", "  a: b\n  b: 2*a\n  mu:", 8, "circular definition, a -> b -> a"),
        ("  mu:", "\tmu:", 8, "not tabs"),
        ("  mu:", "  mu =", 8, "with a colon"),
        (" 0.5", "", 6, "no value"),
        ("0.5", "1/0", 6, "divides by zero"),
        ("0.5", "sqrt(-1)", 6, "no real value"),
        ("0.5", "1,500", 6, "write 1.500 or 1500"),
        ("0.5", ".nan", 6, "unexpected"),
        ("0.5", "!!python/object/apply:os.getcwd []", 6, "remove the tag"),
        ("0.5", "0.5\x07", 6, "control character"),
        ("[I]", "[i]", 4, "did you mean 'I'"),
        ("[I]", "[I", 4, "close each"),
        ("infected", "infectd", 4, "did you mean 'infected'"),
        ("initial:", "format: 2\nnovel: 1\ninitial:", 9, "upgrade"),
        ("0.25", "t", 9, "only numbers and parameters"),
        ("initial:", "sets: {a: {muu: 1}}\ninitial:", 9, "did you mean 'mu'"),
        ("initial:", "claims: [{R0: 1, set: x}]\ninitial:", 9, "unknown set"),
        ("initial:", "claims: [{stable: true}]\ninitial:", 9, "add `at: disease_free`"),
        ("initial:", "claims: [{where: a, b, R0: 1}]\ninitial:", 9, "in quotes"),
        ("0.5", "9^9^9^9", 6, "too large"),
        ("0.5", "1e999999999", 6, "too many digits"),
        ("0.5", "exp(exp(exp(9)))", 6, "too large"),
        ("initial:", "sets: {a: {mu: 9, gamma: mu^mu^mu}}\ninitial:", 9, "too large"),
        ("I^2", "(I^99)^99", 3, "exponent"),
        ("I^2", "I^I^I^I", 3, "stacked"),
        ("I^2", "2^(1/gamma^2)", 3, "too large"),
        ("I^2", "(I + S + mu + gamma)^90", 3, "parts"),
        ("I^2", "(" * 50 + "I" + ")" * 50, 3, "nest"),
        ("I^2", "I" + "+I" * 6000, 3, "characters"),
        ("[I]", "[" * 50 + "]" * 50, 4, "nest"),
        ("initial:", definitions("9", "d^d", 5), 12, "too large"),
        ("initial:", definitions("S", "sin(d) + cos(d)", 40), 22, "parts"),
        ("initial:", ALIASES + "initial:", 14, "aliases included"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_fault_is_reported_with_its_line_and_its_fix(load, old, new, line, words):
    with pytest.raises(dl.ModelError) as caught:
        load(CLEAN.replace(old, new, 1))
    assert f"paper.yml, line {line}: " in str(caught.value)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"#" * 300_000, "too large"),
        (b"\x89PNG\r\n\x1a\n\0\0\xff", "not readable text"),
        (codecs.BOM_UTF16_LE + b"a", "not readable text"),
    ],
    ids=["large", "binary", "cut"],
)
def test_what_is_no_model_file(load, content, words):
    with pytest.raises(dl.ModelError, match=words):
        load(content)
