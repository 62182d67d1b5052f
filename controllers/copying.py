"""Copies that share no state."""

from copy import deepcopy

from typing_extensions import Self


class Independent:
    """For objects that write into their parts at every step: `copy.copy` copies those too."""

    def __copy__(self) -> Self:
        return deepcopy(self)
