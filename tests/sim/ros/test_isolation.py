import sys
from pathlib import Path

import pytest

from tests.sim.ros.isolation import why_not_isolated


@pytest.mark.skipif(sys.platform != "linux", reason="namespaces are Linux's")
def test_dds_is_refused_without_a_new_namespace_that_has_only_loopback(monkeypatch):
    monkeypatch.setattr("socket.if_nameindex", lambda: [(1, "lo")])
    monkeypatch.delenv("OUTER_NETWORK", raising=False)
    assert "namespace of its own" in why_not_isolated()
    monkeypatch.setenv("OUTER_NETWORK", str(Path("/proc/self/ns/net").readlink()))
    assert "namespace of its own" in why_not_isolated()
    monkeypatch.setenv("OUTER_NETWORK", "net:[1]")
    assert why_not_isolated() == ""
    monkeypatch.setattr("socket.if_nameindex", lambda: [(1, "lo"), (2, "eth0")])
    assert "eth0" in why_not_isolated()
