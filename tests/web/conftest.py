import pytest

from benchmarks.serving import running


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Modules that use it are in the xdist group "web", so that one server does for all."""
    folder = tmp_path_factory.mktemp("served")
    with running(folder) as one:
        yield one
    assert not list(folder.iterdir())
