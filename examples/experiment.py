"""A scripted experiment: how does the wall's gain change the way a shove is stopped?"""

from sim import Simulation, load_scene

for root in (10.0, 20.0, 40.0):  # 1/s, the double root of s² + k2 s + k1
    scene = load_scene("playground", {"workspace.gains": [root**2, 2 * root], "obstacles": []})
    with Simulation(scene) as simulation:
        simulation.hand.pull((0.0, 0.5))  # far beyond the top wall
        samples = [simulation.step() for _ in range(1500)]
    arrival = next(sample.time for sample in samples if sample.clearance < 0.005)
    least = min(sample.clearance for sample in samples)
    print(f"gains {scene.workspace.gains}: there after {arrival:.2f} s, {1e3 * least:.1f} mm clear")
