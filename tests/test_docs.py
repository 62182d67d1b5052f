"""The docs and the examples stay true."""

import json
import re
import runpy
from dataclasses import fields
from importlib import import_module

import pytest

from sim import Summary, load_scene, run_scene
from sim.scene import builtin_scenes
from tests.support import ROOT, scene_keys

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def key_row(key, field):
    default = field.default
    if isinstance(default, list) and len(default) == 1:
        default = default[0]
    if isinstance(default, float):
        default = float(f"{default:.4g}")
    shown = (
        "required" if field.is_required() else "" if default is None else f"`{json.dumps(default)}`"
    )
    return f"| `{key}` | {shown} | {field.description} |"


def test_the_scene_reference_lists_exactly_the_schemas_keys():
    listed = re.findall(r"^\| `.*", read("scenes.md").split("## Keys")[1], re.MULTILINE)
    assert sorted(listed) == sorted(key_row(*entry) for entry in scene_keys())


def test_the_docs_name_every_scene_and_every_figure_of_the_summary():
    assert [name for name in builtin_scenes() if f"`{name}`" not in read("scenes.md")] == []
    assert [f.name for f in fields(Summary) if f"`{f.name}`" not in read("run-folders.md")] == []


@pytest.mark.parametrize(
    "package",
    [
        "sim",
        "controllers",
        *(
            f"controllers.{name}"
            for name in ("barriers", "models", "paths", "shapes", "solvers", "trackers")
        ),
    ],
)
def test_every_public_name_exists_and_is_documented(package):
    module = import_module(package)
    assert all(getattr(module, name) for name in module.__all__)
    assert [name for name in module.__all__ if not re.search(rf"`{name}\b", read("api.md"))] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    ("example", "printed"),
    [
        ("own_loop", r"stopped 40\.2 mm from the wall: CONSTRAINED"),
        ("custom_barrier", r"Without .* \d{3,}\.\d mm.*\nWith the barrier, the tool sinks 0\.0 mm"),
        ("own_urdf", r"tool: .* is -\d+ mm\n.*arm: .* is \d+ mm"),
        ("position_arm", r"margin is 11 mm\nCONSTRAINED: .* lbr_iiwa_link_7\n.* [89]\d mm above"),
        ("mujoco_arm", r"CONSTRAINED: the arm came to 3[6-9] mm from the block"),
        ("experiment", r"(gains .* 0\.\d mm clear\n){3}"),
    ],
)
def test_examples_print_what_they_promise(example, printed, capsys):
    runpy.run_path(str(ROOT / "examples" / f"{example}.py"))
    assert re.search(printed, capsys.readouterr().out)


@pytest.mark.parametrize(
    "page",
    [
        "api.md",
        "architecture.md",
        "scenes.md",
        "real-arm.md",
        "people.md",
        "drives.md",
        "tutorial.md",
        "../README.md",
    ],
)
def test_the_code_in_the_docs_runs(page, monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"```(python|toml)\n(.*?)```", read(page), re.DOTALL)
    assert blocks
    for language, code in blocks:
        if language == "python":
            exec(code, {})
            assert capsys.readouterr().out
        else:
            (tmp_path / "scene.toml").write_text(code, encoding="utf-8")
            assert run_scene(load_scene(tmp_path / "scene.toml", {"duration": 0.1})).complete
