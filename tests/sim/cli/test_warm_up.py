import logging
import os

from sim.cli import warm_up


def test_the_second_process_does_its_work_and_imports_nothing_from_the_working_folder(
    tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "numpy.py").write_text("raise SystemExit(9)")
    assert warm_up._start_helper().wait() == 0


def test_it_starts_at_the_first_compilation_and_ends_with_the_command(monkeypatch, capsys):
    started, start = [], warm_up._start_helper
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1}, raising=False)
    monkeypatch.setattr(warm_up, "_start_helper", lambda: started.append(start()) or started[0])
    with warm_up.compiling_on_two_cores():
        assert not started
        for _ in range(2):
            logging.getLogger("controllers.compiled").info("compiling")
    assert [helper.returncode is None for helper in started] == [False]
    assert capsys.readouterr().err.count("Compiling") == 1
