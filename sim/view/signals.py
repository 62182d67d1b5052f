"""Ctrl-C and SIGTERM."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def handling(handler: Callable[..., object] | signal.Handlers) -> Iterator[None]:
    """Give both signals to `handler` for a while. Only the main thread has any to give."""
    main = threading.current_thread() is threading.main_thread()
    stops = (signal.SIGINT, signal.SIGTERM) if main else ()
    before = [signal.signal(number, handler) for number in stops]
    try:
        yield
    finally:
        for number, earlier in zip(stops, before):
            signal.signal(number, earlier)
