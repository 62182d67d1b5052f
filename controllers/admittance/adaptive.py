"""An admittance that grows heavier while a stiff grip would make it oscillate."""

import math

from controllers import checks
from controllers.admittance.gains import LiveAdmittance
from controllers.admittance.oscillation import Swing

_DYING, _FAST = 0.8, 1.25  # of a swing's growth from one half cycle to the next
_LARGE, _BRIEF = 5.0, 0.15  # N and s: such a half cycle is quicker than most shoves
_PATIENCE = 2.5  # half cycles that added damping is given to show its effect
MASS_TIME = 0.02  # s: the added mass tends to the added damping times this
_OFF_TIME = 0.15  # s, the time constant of the return once it is switched off
_NEGLIGIBLE = 0.2  # N·s/m


class AdaptiveAdmittance:
    """Adds damping and mass to every axis that yields when an oscillation sets in, and lets them
    fade. While the grip stays stiff, the first faint swings bring them back.

    It adds no energy: the mass grows by at most the added damping each second, so the damping
    takes out twice the kinetic energy that the new mass brings. Give each controller its own.

    Args:
        max_damping: the most that it adds [N·s/m].
        relax_time: the time constant with which that fades [s].
        enabled: false adds nothing more, and removes what there is within a second. It may be
            changed between steps.

    Attributes:
        damping: that is being added [N·s/m].
        mass: likewise [kg].
    """

    def __init__(
        self, max_damping: float = 600.0, relax_time: float = 1.5, enabled: bool = True
    ) -> None:
        self.max_damping = checks.positive("max_damping", max_damping)
        self.relax_time = checks.positive("relax_time", relax_time)
        self.enabled = enabled
        self.damping = self.mass = 0.0
        self._wait = 0.0  # s, until the last addition can be judged
        self._pace = 0.0  # s, the half cycle that called for it

    def step(self, swing: Swing | None, admittance: LiveAdmittance, period: float) -> None:
        """Set the gains for the next `period` [s], given the swing that has just ended, if any."""
        self._wait -= period
        # The mass follows the damping that has already acted, which has so paid for it.
        self.mass += period * (self.damping - self.mass / max(MASS_TIME, period))
        if swing and self.enabled and self._wait <= 0.0 and self._is_onset(swing):
            self._wait, self._pace = _PATIENCE * swing.duration, swing.duration
            # The impedance is K / ω for a grip K, so this adds a damping ratio of a half.
            more = min(
                swing.impedance, min(admittance.gains.mass) / (2 * period)
            )  # or v overshoots
            self.damping = min(self.damping + more, self.max_damping)
        elif not self.damping:
            return
        self.damping *= math.exp(-period / (self.relax_time if self.enabled else _OFF_TIME))
        if self.damping < _NEGLIGIBLE:
            self.damping = self.mass = self._pace = self._wait = 0.0
        admittance.add(self.mass, self.damping)

    def _is_onset(self, swing: Swing) -> bool:
        """The clearer the signs, the fewer half cycles it takes. A tremor shows none of them."""
        violent = swing.growth > _FAST and swing.size > _LARGE and swing.duration < _BRIEF
        returning = swing.growth > 1.0 and 0.6 * self._pace < swing.duration < 1.6 * self._pace
        needed = 2 if violent or returning else 3 if swing.growth > _FAST else 6
        return swing.streak >= needed and swing.growth > _DYING
