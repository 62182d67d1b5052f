"""Your own arm: a scene names the URDF and the tool link, and nothing is modelled by hand."""

from pathlib import Path

from sim import load_scene, run_scene


class Sideways:
    """A steady push that swings the upper arm towards the post."""

    def wrench(self, time, tool, stage):
        return (0.0, -25.0, 0.0, 0.0, 0.0, 0.0)  # N and N·m, in the world frame


for protect in ("tool", "arm"):
    scene = load_scene(Path(__file__).with_name("scara.toml"), {"safety.protect": protect})
    summary = run_scene(scene, human=Sideways())
    print(f"Protecting the {protect}: the least clearance is {1e3 * summary.min_clearance:.0f} mm")
