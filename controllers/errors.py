"""The errors pushsafe raises on purpose."""


class PushsafeError(Exception):
    """Base class. The message is written for the user and says how to fix the problem."""


class ParameterError(PushsafeError, ValueError):
    """A gain, shape or size that the controller cannot work with."""


class ModelError(PushsafeError):
    """A robot description that cannot be used."""
