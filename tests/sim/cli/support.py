"""What the tests of the commands share."""

from tests.support import ROOT

FORMATS = ROOT / "tests/sim/forces/data"
SHORT = ("--set", "duration=1.5")
