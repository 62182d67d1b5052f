"""Finds the arm's joints in a message that lists them in any order, and among others."""

from collections.abc import Sequence

from controllers.errors import ParameterError


class JointOrder:
    def __init__(self, joints: Sequence[str]) -> None:
        self._joints, self._listed = joints, list[str]()
        self._places: list[int] = []

    def is_about_the_arm(self, names: Sequence[str]) -> bool:
        """A gripper often has a publisher of its own on the same topic."""
        return any(joint in names for joint in self._joints)

    def pick(self, names: Sequence[str], values: Sequence[float], what: str) -> list[float]:
        """`values` in the arm's order. Raises ParameterError, which calls them `what`."""
        if names != self._listed or not self._places:
            if missing := [joint for joint in self._joints if joint not in names]:
                raise ParameterError(
                    f"it lacks {', '.join(missing)}, and has {', '.join(names) or 'no names'}."
                )
            if twice := [joint for joint in self._joints if names.count(joint) > 1]:
                raise ParameterError(f"it names {', '.join(twice)} twice.")
            self._listed, self._places = list(names), list(map(names.index, self._joints))
        if len(values) != len(names):
            raise ParameterError(f"it has {len(names)} names, but {len(values)} {what}.")
        return [values[place] for place in self._places]
