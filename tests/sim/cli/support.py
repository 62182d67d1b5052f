"""What the tests of the commands share."""

from tests.support import ROOT

FORMATS = ROOT / "tests/forces/data"
SHORT = ("--set", "duration=1.5")
