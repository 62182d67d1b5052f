"""A barrier of your own: keep the tool inside a bowl, y ≥ CURVE · x² − DEPTH."""

from controllers import Admittance, Compensator
from controllers.barriers import BarrierLaw, Row, ToolMotion

CURVE, DEPTH = 8.0, 0.05  # 1/m, m


class Bowl:
    law = BarrierLaw()

    def row(self, tool: ToolMotion) -> Row:
        (x, y, _), (vx, vy, _) = tool.position, tool.velocity
        value = y - CURVE * x**2 + DEPTH  # h, not negative where it is safe
        gradient = (-2 * CURVE * x, 1.0, 0.0)
        rate = vy - 2 * CURVE * x * vx  # ḣ
        drift = -2 * CURVE * vx**2  # ḧ if the tool did not accelerate
        return Row(gradient, self.law.least_acceleration(value, rate, drift, tool.timestep), value)


for name, barriers in (("Without", []), ("With", [Bowl()])):
    reference = Compensator(Admittance(2.0, 20.0, 50.0), barriers, start=(0.0, 0.0))
    path = [reference.step((20.0, -10.0)).tool for _ in range(3000)]
    deepest = max(CURVE * x**2 - DEPTH - y for x, y, _ in path)
    print(f"{name} the barrier, the tool sinks {1e3 * max(deepest, 0):.1f} mm into the bowl")
