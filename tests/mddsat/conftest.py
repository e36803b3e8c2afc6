import pytest


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty home, whose name a careless script or JSON writer would spoil."""
    folder = tmp_path / "Zoë's home"
    folder.mkdir()
    monkeypatch.setenv("HOME", str(folder))
    monkeypatch.delenv("MZN_SOLVER_PATH", raising=False)
    monkeypatch.chdir(tmp_path)
    return folder
