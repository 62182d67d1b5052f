import pytest

from sim.errors import InputError
from sim.forces import ForceOptions, read_force_file


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read text or bytes as a force file, with options as keywords."""
    path = tmp_path_factory.mktemp("forces") / "my push é.csv"

    def read(content, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_force_file(path, ForceOptions(**options))

    return read


@pytest.fixture(scope="session")
def refusal(read):
    """The message with which a force file is refused."""

    def refusal(content, **options):
        with pytest.raises(InputError, match=r"my push é\.csv: ") as error:
            read(content, **options)
        return str(error.value)

    return refusal


@pytest.fixture(scope="session")
def folders(tmp_path_factory):
    """Gives an empty folder on each call, for the examples of a property test."""
    return lambda: tmp_path_factory.mktemp("example")
