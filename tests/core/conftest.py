from functools import cache
from pathlib import Path

import pytest

import dengue_lib as dl


@cache
def _textbook(name):
    return dl.load_model(Path(__file__).parent / "models" / f"{name}.yml")


@pytest.fixture
def textbook():
    """Load one of the models in ``models/`` by name."""
    return _textbook


@pytest.fixture
def written(tmp_path):
    """Load a model from the text of its file."""

    def load(text):
        path = tmp_path / "model.yml"
        path.write_text(text, encoding="utf-8")
        return dl.load_model(path)

    return load
