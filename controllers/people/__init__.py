"""Protects the people around the arm. See docs/people.md."""

from controllers.people.body_part import BodyPart
from controllers.people.regions import REGIONS, Region

__all__ = ["REGIONS", "BodyPart", "Region"]
