"""Model files."""

from graphlib import TopologicalSorter
from pathlib import Path

import sympy as sp
import yaml

from ..model import Model, Notation
from .expressions import _TOKEN, parse_expression

PAPERS = Path(__file__).parent.parent / "papers"


def paper_ids() -> list[str]:
    """The ids of the papers that come with the book."""
    return sorted(path.stem for path in PAPERS.glob("*.yml"))


def load_model(source: str | Path) -> Model:
    """The model of a paper id or a model file."""
    path = PAPERS / f"{source}.yml" if source in paper_ids() else Path(source)
    data = yaml.load(path.read_text(encoding="utf-8"), yaml.BaseLoader)
    known = {*data["parameters"]}
    derived = {n: v for n, v in data["parameters"].items() if known & {*_TOKEN.findall(v)}}
    values = {n: parse_expression(v, {}) for n, v in data["parameters"].items() if n not in derived}
    texts = {**data.get("definitions", {}), **derived}
    names = {n: sp.Symbol(n, real=True) for n in [*data["equations"], *texts]}
    for name, value in values.items():
        names[name] = sp.Symbol(name, real=True) if value < 0 else sp.Symbol(name, positive=True)

    def read(section: dict[str, str]) -> dict[str, sp.Expr]:
        return {name: parse_expression(text, names) for name, text in section.items()}

    uses = {n: [u for u in _TOKEN.findall(v) if u in texts] for n, v in texts.items()}
    return Model(
        name=path.stem,
        title=data.get("title", path.stem),
        names=names,
        written=read(data["equations"]),
        exact_values=values,
        definitions=read({n: texts[n] for n in TopologicalSorter(uses).static_order()}),
        infected=tuple(data.get("infected", ())),
        stated_new_infections=read(data.get("new_infections", {})),
        stated_initial=read(data.get("initial", {})),
        stated_disease_free=read(data.get("disease_free", {})),
        sets={name: read(changes) for name, changes in data.get("sets", {}).items()},
        notation={
            name: Notation(
                entry.get("meaning", ""),
                entry.get("unit", ""),
                tuple(float(parse_expression(v, {})) for v in entry.get("range", ())) or None,
            )
            for name, entry in data.get("notation", {}).items()
        },
        citation=data.get("citation", ""),
        time_unit=data.get("time_unit", ""),
    )
