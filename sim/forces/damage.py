"""Words what a library raises on a damaged binary file."""

from collections.abc import Iterator
from contextlib import contextmanager

from controllers.isolation import is_exhaustion
from sim.errors import InputError, shorten

EXPORT = "If it is sound, export the force alone, as CSV."


@contextmanager
def reading(kind: str, advice: str = "Save it again, or export it as CSV.") -> Iterator[None]:
    """Turns whatever a library raises on a damaged file into an InputError."""
    try:
        yield
    except (InputError, ModuleNotFoundError):
        raise
    except Exception as error:
        if is_exhaustion(error):
            raise InputError(f"it expands to far more than its own size. {EXPORT}") from error
        cause = shorten(" ".join(str(error).split()), 200).rstrip(".") or type(error).__name__
        raise InputError(f"it cannot be read as {kind}: {cause}. {advice}") from error
