import json

import pytest

from dengue_lib.cli import main


@pytest.fixture
def dengue(capsys):
    """Runs the command in this process, and returns its status and all that it printed."""

    def run(*words):
        status = main([str(word) for word in words])
        return status, "".join(capsys.readouterr())

    return run


@pytest.fixture
def bare_book(tmp_path, monkeypatch):
    """The working directory, as a book with no pages."""
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "_config.yml").write_text("title: A test\n")
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: index\n")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def ledger(built_book):
    return json.loads((built_book / "ledger.json").read_bytes())
