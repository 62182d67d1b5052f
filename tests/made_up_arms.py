"""Arms of boxes, written as URDF. Each function gives the path of the file that it writes."""

import re

import numpy as np

UP, ACROSS = "0 0 1", "0 1 0"


def link(name, height, size, mass):
    """A box whose middle is at `height` above the link's origin."""
    origin, box = f'<origin xyz="0 0 {height}"/>', '<box size="{} {} {}"/>'.format(*size)
    moments = " ".join(f'i{axis}{axis}="{mass / 100}"' for axis in "xyz")
    return (
        f'<link name="{name}"><inertial>{origin}<mass value="{mass}"/><inertia {moments}/>'
        f"</inertial><visual>{origin}<geometry>{box}</geometry></visual>"
        f"<collision>{origin}<geometry>{box}</geometry></collision></link>"
    )


def joint(parent, child, place, kind="fixed", axis=UP, travel=2.5, effort=80):
    return (
        f'<joint name="to_{child}" type="{kind}"><parent link="{parent}"/><child link="{child}"/>'
        f'<origin xyz="{" ".join(map(str, place))}"/><axis xyz="{axis}"/>'
        f'<limit lower="{-travel}" upper="{travel}" effort="{effort}" velocity="2"/></joint>'
    )


def arm(parent, place, prefix="", effort=80, travel=2.5):
    """A turret, and rods of 0.5 and 0.45 m that stand upright at zero."""
    turret, upper, fore, tool = (prefix + name for name in ("turret", "upper", "fore", "tool0"))
    yaw, shoulder, elbow = np.broadcast_to(effort, 3)
    rod = 0.25, (0.04, 0.04, 0.3), 2
    return (
        link(turret, 0.05, (0.06, 0.06, 0.06), 1)
        + joint(parent, turret, place, "revolute", effort=yaw)
        + link(upper, *rod)
        + joint(turret, upper, (0, 0, 0.05), "revolute", ACROSS, travel, shoulder)
        + link(fore, *rod)
        + joint(upper, fore, (0, 0, 0.5), "revolute", ACROSS, travel, elbow)
        + f'<link name="{tool}"/>'
        + joint(fore, tool, (0, 0, 0.45))
    )


def write(folder, *parts):
    (path := folder / "arm.urdf").write_text(f'<robot name="made_up">{"".join(parts)}</robot>')
    return path


def on_a_rail(folder):
    """With a cabinet on it, which the carriage meets with the slide at 0.3 m."""
    return write(
        folder,
        link("rail", 0.05, (3, 0.1, 0.1), 5),
        link("cabinet", 0.05, (0.1, 0.3, 0.1), 5) + joint("rail", "cabinet", (0.5, 0, 0.12)),
        link("carriage", 0.15, (0.3, 0.2, 0.3), 3),
        joint("rail", "carriage", (0, 0, 0.11), "prismatic", "1 0 0", 1.3, 500),
        arm("carriage", (0, 0, 0.4)),
    )


def two_on_one_base(folder):
    arms = arm("base", (0, -0.5, 0.1), "a_"), arm("base", (0, 0.5, 0.1), "b_")
    return write(folder, link("base", 0.05, (0.1, 1.2, 0.1), 1), *arms)


def on_a_column(folder, effort=80):
    """So high that it cannot reach the floor."""
    column = link("base", -0.65, (0.1, 0.1, 1.5), 1)
    return write(folder, column, arm("base", (0, 0, 0.1), effort=effort))


def too_weak_to_reach_out(folder):
    return on_a_column(folder, effort=13)


def bare_with_a_weak_elbow(folder):
    """It has no <collision>, and its elbow is strong enough only with the forearm upright."""
    parts = link("base", 0.05, (0.1, 0.1, 0.1), 1) + arm("base", (0, 0, 0.1), "", (80, 80, 2.5), 3)
    return write(folder, re.sub("<collision>.*?</collision>", "", parts))
