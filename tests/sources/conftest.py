import socket

import pytest
from support.inputs import Inputs
from support.loopback import Mirror

from omegadiff._sources.download import transfer
from omegadiff._sources.gene_sets import kegg


@pytest.fixture
def local(tmp_path):
    return Inputs(tmp_path)


@pytest.fixture
def mirror(monkeypatch):
    monkeypatch.setattr(transfer, "FIRST_WAIT", 0.001)
    monkeypatch.setattr(kegg, "KEGG_PAUSE", 0.001)
    with Mirror() as server:
        yield server


@pytest.fixture
def online(tmp_path, mirror):
    return Inputs(tmp_path, mirror.mirrors)


@pytest.fixture
def offline(tmp_path, mirror):
    """The same folder as `online`, with mirrors on a port that is ours and accepts nothing."""
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{closed.getsockname()[1]}"
        yield Inputs(tmp_path, dict.fromkeys(mirror.mirrors, address))
