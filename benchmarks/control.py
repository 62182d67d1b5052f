"""The controller alone, on recorded states, beside its peers."""

from importlib.util import find_spec

import numpy as np

from benchmarks.peers import cbfpy_filter, cvxpy_filter
from benchmarks.timing import judge, measurements, race, show
from sim import Scene, change_scene, load_scene, make_controller

_AGREEMENT = 0.03  # m/s², 2 % of the largest correction; cbfpy's default tolerance needs it


def _filter_inputs(scene: Scene) -> list[tuple]:
    """The time, position, velocity and wanted acceleration of each step of the reference."""
    controller, inputs = make_controller(scene), []
    for step, measured in enumerate(measurements(scene)):
        setpoint = controller.step(*measured).setpoint
        state = setpoint.tool, setpoint.tool_velocity
        wanted = controller.reference.admittance.acceleration(setpoint.desired, *state, measured[2])
        inputs.append((step * scene.timestep, *state, wanted))
    return inputs


def _check_agreement(scene: Scene, ours: list[tuple], theirs: list[tuple], peers: dict) -> None:
    """Against our filter at a timestep of 1 µs, where its correction for sampling vanishes."""
    fine = make_controller(change_scene(scene, {"timestep": 1e-6, "duration": 1.0})).reference
    answers = [np.array(fine.filter(*i).acceleration[:2]) for i in ours[::20]]
    for name, peer in peers.items():
        worst = max(np.abs(peer(*i) - answer).max() for i, answer in zip(theirs[::20], answers))
        print(f"{name} differs from pushsafe by at most {worst:.1e} m/s²")
        if worst > _AGREEMENT:
            raise SystemExit("The answers disagree, so their times cannot be compared.")


def _against_peers() -> None:
    scene = load_scene("paper_both")
    ours = _filter_inputs(scene)
    theirs = [(np.array([*x[:2], *v[:2]]), np.array(a[:2])) for _, x, v, a in ours]
    peers = {
        "cbfpy": cbfpy_filter(scene),  # as it comes, which is what the targets refer to
        "cbfpy with hard constraints": cbfpy_filter(scene, relax_qp=False, solver_tol=1e-6),
        "CVXPY": cvxpy_filter(scene),
    }
    if find_spec("elastiqp"):
        peers["cbfpy with its ElastiQP extra"] = cbfpy_filter(
            scene, backend="elastiqp", solver_tol=1e-6
        )
    _check_agreement(scene, ours, theirs, peers)

    times = race(
        {"pushsafe": (make_controller(scene).reference.filter, ours)}
        | {name: (peer, theirs[:: 8 if name == "CVXPY" else 1]) for name, peer in peers.items()}
    )
    for name, values in times.items():
        show(f"paper_both's filter, {name}", values)
    ratio = np.median(times["cbfpy"]) / np.median(times["pushsafe"])
    judge(f"filter {ratio:.1f}× faster than cbfpy (target 5)", ratio >= 5)


def _against_obstacles() -> None:
    for name in ("paper_both", "panda"):
        scene = load_scene(name, {"duration": 0.5})
        measured, contenders = measurements(scene), {}
        for count in (1, 10, 100, 1000):
            centers = np.random.default_rng(0).uniform(1.0, 3.0, (count, len(scene.axes)))
            more = [{"center": center.tolist(), "radius": 0.02} for center in centers]
            controller = make_controller(change_scene(scene, {"obstacles": more}))
            contenders[f"{name}, a control step among {count} obstacles"] = (
                controller.step,
                measured,
            )
        times = race(contenders)
        for label, values in times.items():
            show(label, values)
        medians = [np.median(values) for values in times.values()]
        growth = max(np.divide(medians[1:], medians[:-1]))
        judge(f"ten times the obstacles cost at most {growth:.1f}× (target 10)", growth <= 10)


def main() -> None:
    _against_peers()
    _against_obstacles()


if __name__ == "__main__":
    main()
