"""What was chosen for an arm's file, and what `check` understood of a scene."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path

from controllers.barriers import LinkBarrier, SelfCollisionBarrier, ShapeBarrier
from controllers.protection.exemptions import Exemptions
from controllers.vectors import vec3
from sim.assembly import Arm, Stage
from sim.assembly.controller import build_controller, largest_push, stiffest_grip_of
from sim.cli.console import say, some, table, warn
from sim.people import Crowd, standing_place
from sim.scene import Scene


def say_main_choices(scene: Scene) -> None:
    obstacles = some(each.name or each.shape for each in scene.obstacles)
    say(f"Chose the tool {scene.robot.tool}, kept from {obstacles}. `check` lists all choices.")


def say_choices(scene: Scene) -> None:
    """The values that suit an arm, under the keys that change them."""
    admittance, safety = scene.admittance, scene.safety
    say(f"A scene for {Path(scene.robot.urdf).name}; --set KEY=VALUE changes it:")
    margin = "auto" if isinstance(safety.margin, str) else f"{safety.margin:g} m"
    shapes = (
        f"{each.name or each.shape} at [{_listed(each.center)}] m" for each in scene.obstacles
    )
    lines = {
        "robot.tool": str(scene.robot.tool),
        "robot.q0": f"[{_listed(scene.robot.q0 or [])}]",
        "obstacles": some(shapes),
        "safety": f"protect {safety.protect}, safe_distance {safety.safe_distance:g} m, "
        f"margin {margin}",
        "admittance": f"mass {_listed(admittance.mass)} kg, "
        f"stiffness {_listed(admittance.stiffness)} N/m",
        "limits.tool_speed": f"{scene.limits.tool_speed:g} m/s",
        "limits.push": f"{scene.limits.push:g} N" if scene.limits.push else "none",
        "hand": f"max_force {scene.hand.max_force:g} N, stiffness {scene.hand.stiffness:g} N/m",
        "stress.force": f"{scene.stress.force:g} N",
    }
    _say_lines(lines)


def say_overview(scene: Scene) -> None:
    """Builds what a run would, but for the plant. Raises what a run would for bad input."""
    arm, stage, margin = Arm(scene, dynamics=False), Stage.of(scene), scene.safety.margin
    has_inertias = arm.description.has_inertias
    if has_inertias or isinstance(margin, str):
        margin = build_controller(stage, arm).margin
    exemptions, crowd = arm.exemptions(margin), Crowd(scene, vec3(arm.start_tool))
    lines = {
        "tool": f"{arm.description.tool}, which starts at "
        f"({_listed(round(value, 3) for value in arm.start_tool[: len(scene.axes)])}) m",
        "drive": _drive(scene),
        "safe distance": f"{_mm(scene.safety.safe_distance)} from "
        + some(each.name for each in stage.boundaries),
        "margin": _mm(margin) + (", computed" if scene.safety.margin == "auto" else ""),
        "protected": _protected(stage, exemptions),
        **_unmeasured(scene, arm),
        **_clearances(stage, arm, exemptions),
        "largest push": _largest_push(scene, arm),
        "stiffest grip": _stiffest_grip(scene),
    }
    warn(*arm.warnings)
    if not has_inertias:
        warn("the arm lacks inertias, so it cannot be simulated. Give each link an <inertial>.")
    say(f"{arm.description.path.name} has {len(arm.start)} joints from its base to the tool:")
    _say_joints(arm)
    _say_lines(lines)
    _say_people(scene, crowd)
    for note in exemptions.notes if exemptions else ():
        say(note)


def _say_people(scene: Scene, crowd: Crowd) -> None:
    for index, person in enumerate(scene.people):
        motion = f"plays {Path(person.file).name}" if person.file else person.motion or "stand"
        rule = "separation" if person.rule == "separation" else "force limiting"
        kept = f"protected by {rule}" if person.enforce and scene.safety.enabled else "unprotected"
        place = _listed(standing_place(scene, index))
        say(f"{person.called(index)}: {motion}, at ({place}) m, {kept}")
        if capture := crowd.captures.get(index):
            _say_lines(capture.understood)


def _say_joints(arm: Arm) -> None:
    slides = {each.get("name") for each in arm.description.root.findall("joint[@type='prismatic']")}
    columns = (arm.start, arm.lower, arm.upper, arm.speed_limits, arm.torque_limits)
    rows = [
        [
            f"  {joint.name}",
            "m, m/s, N" if joint.name in slides else "rad, rad/s, N·m",
            *(f"{round(value, 3) + 0:g}" if math.isfinite(value) else "none" for value in values),
        ]
        for joint, *values in zip(arm.description.joints, *columns)
    ]
    table(["  joint", "units", "start", "lower", "upper", "speed", "torque"], rows, text_columns=2)


def _drive(scene: Scene) -> str:
    drive = scene.drive_settings()
    law = f"a lag of {1e3 * drive.lag:g} ms" if drive.is_servo else f"{scene.tracker.kind} tracker"
    delay = f", a dead time of {1e3 * drive.delay:g} ms" if drive.delay else ""
    ignored = "" if scene.limits.enabled else "; limits.enabled is false, so no limit is kept"
    return f"{drive.kind} commands at {1 / drive.period:.4g} Hz, {law}{delay}{ignored}"


def _protected(stage: Stage, exemptions: Exemptions | None) -> str:
    safety = stage.scene.safety
    if not safety.enabled:
        return "nothing, as safety.enabled is false"
    if safety.method == "potential_field":
        what = "the tool, by a potential field"
    elif exemptions and safety.protect == "arm":
        what = ", ".join(dict.fromkeys(part.link for part in exemptions.hulls.parts if part.body))
    else:
        what = "the tool, and no link"
    ignored = [each.name for each in stage.boundaries if not each.enforced]
    return what + (f"; not from {some(ignored)}, as enforce is false" if ignored else "")


def _unmeasured(scene: Scene, arm: Arm) -> dict[str, str]:
    """Where links are measured, the exemptions name those that are not."""
    links = [link for link in arm.description.links if not arm.description.is_frame(link)]
    return {} if scene.measures_arm or not links else {"not measured": ", ".join(links)}


def _clearances(stage: Stage, arm: Arm, exemptions: Exemptions | None) -> dict[str, str]:
    """In the first pose, of what a run would measure."""
    scene, resting, lines = stage.scene, arm.model.at_rest(arm.start), {}
    measured = exemptions if scene.measures_arm else None
    hulls = measured.hulls if measured else arm.model.tool_hull
    shapes = [
        ShapeBarrier(
            each.shape,
            scene.safety.safe_distance,
            motion=each.motion,
            exempt=measured.links(each) if measured else (),
        )
        for each in stage.boundaries
    ]
    idle = measured.idle if measured else ()
    to_shapes = LinkBarrier(hulls.with_tool_radius(scene.robot.tool_radius), shapes, idle)
    if to_shapes.names:
        gap, (link, index) = min(zip(to_shapes.gaps(resting), to_shapes.names))
        lines["start clearance"] = _clearance(gap, link, stage.boundaries[index].name, link in idle)
    to_links = SelfCollisionBarrier(hulls, scene.safety.self_distance)
    if to_links.names:
        gap, pair = min(zip(to_links.gaps(resting), to_links.names))
        lines["between links"] = _clearance(gap, *pair)
    return lines


def _clearance(gap: float, link: str, other: str, idle: bool = False) -> str:
    side = "beyond" if gap >= 0 else "INSIDE"
    advice = "" if gap >= 0 else f". Move {other}" if idle else ". Change robot.q0"
    return f"{_mm(abs(gap))} {side} the safe distance, from {link} to {other}{advice}"


def _largest_push(scene: Scene, arm: Arm) -> str:
    if not arm.description.has_inertias:
        return "unknown, as the arm's own weight is"
    force, joint = largest_push(scene, arm.model, arm.start)
    if math.isinf(force):
        return "any force, as the motors have no torque limits"
    if not force:
        return f"none: the arm's own weight takes all that {joint} has. Check limits.torque"
    stated = f"{scene.limits.push:g} N" if scene.limits.push else "not set"
    return f"{force:.1f} N in the first pose, where {joint} is weakest; limits.push is {stated}"


def _stiffest_grip(scene: Scene) -> str:
    if math.isinf(limit := stiffest_grip_of(scene)):
        return "any, as no axis yields"
    beyond = "adaptation adds damping" if scene.admittance.adaptive else "the arm oscillates"
    return f"about {float(f'{limit:.2g}'):,.0f} N/m for a hand with no damping; above it {beyond}"


def _say_lines(lines: Mapping[str, str]) -> None:
    for name, value in lines.items():
        say(f"  {name:18} {value}")


def _listed(values: Iterable[float]) -> str:
    return ", ".join(f"{value + 0:g}" for value in values)


def _mm(metres: float) -> str:
    return f"{1e3 * metres:.1f} mm"
