"""All that we ask of Numba. Importing this module imports it."""

import hashlib
import inspect
import logging
import pickle
import sys
import warnings
from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from controllers.compiled import store

# Numba's runtime allocates arrays, but its counting of references is a third of these loops' time.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_SETTINGS = ("OPT", "BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "SLP_VECTORIZE")


def _import_numba() -> ModuleType:
    """Numba would obey a `.numba_config.yaml` in the working folder, which may be a stranger's.

    It has no switch for that, but cannot read the file without `yaml`. A program that imported
    Numba before us keeps its own settings.
    """
    if "numba" in sys.modules:
        return import_module("numba")
    modules: dict[str, Any] = sys.modules
    yaml = modules.get("yaml")
    if hidden := Path(".numba_config.yaml").exists():
        modules["yaml"] = None
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "A Numba config file is found")
            import_module("numba.core.config")._config_fname = ""  # type: ignore[attr-defined]
    finally:
        if yaml:
            modules["yaml"] = yaml
        elif hidden:
            del modules["yaml"]
    return import_module("numba")


numba = _import_numba()


@cache
def jit(function: Callable[..., Any]) -> Any:
    """`function` as machine code, which is loaded or compiled for each new kind of arguments."""
    if numba.config.DISABLE_JIT:
        return function
    from controllers.compiled.helpers import HelperCompiler

    helpers = _called_by(function)
    register = partial(numba.extending.register_jitable, pipeline_class=HelperCompiler, **_OPTIONS)
    for helper in helpers:
        if not hasattr(helper, "jitable"):
            register()(helper).jitable = True
    function.__qualname__ += f"_{_digest([function, *helpers])}"  # it names the machine code
    dispatcher = numba.njit(function, **_OPTIONS)
    name = f"{function.__module__}.{function.__qualname__}"

    def compile_in_turn(types: Any) -> Any:
        with store.lock(name):  # another process may be at it, and then we load its result
            return type(dispatcher).compile(dispatcher, types)

    dispatcher._cache, dispatcher.compile = _Cache(name), compile_in_turn
    return dispatcher


def types_of(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(map(numba.typeof, arguments))


class _Cache:
    """In place of Numba's own, which goes by a file's path and date, misses changes to other files,
    and hands damaged machine code to LLVM, which aborts."""

    cache_path = None

    def __init__(self, name: str) -> None:
        self._name = name

    def load_overload(self, types: Any, context: Any) -> Any:
        if (data := store.load(self._key(types, context))) is None:
            logging.getLogger(__package__).info("compiling %s", self._name)
            return None
        # Only the runtime: all that Numba can compile, SciPy's BLAS included, is slow to import.
        import_module("numba.core.runtime").rtsys.initialize(context)
        return numba.core.compiler.CompileResult._rebuild(context, *pickle.loads(data))

    def save_overload(self, types: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # addresses that hold in this process only
            data = numba.core.serialize.dumps(result._reduce())
            store.save(self._key(types, result.target_context), data)

    def _key(self, types: Any, context: Any) -> str:
        versions = sys.version, numba.__version__, import_module("llvmlite").__version__
        settings = [getattr(numba.config, name) for name in _SETTINGS]
        return repr((self._name, types, context.codegen().magic_tuple(), versions, settings))


def _digest(functions: list[Callable[..., Any]]) -> str:
    """Of all that gets compiled in: the functions' files, and the constants that they import."""
    files = {
        __file__,
        str(Path(__file__).with_name("helpers.py")),
        *map(inspect.getfile, functions),
    }
    used = {
        f"{function.__module__}.{name} = {value!r}"
        for function in functions
        for name in function.__code__.co_names
        if isinstance(value := function.__globals__.get(name), int | float | tuple)
    }
    parts = [*(Path(file).read_bytes() for file in files), *map(str.encode, used)]
    return hashlib.sha256(b"".join(sorted(parts))).hexdigest()[:16]


def _called_by(function: Callable[..., Any]) -> set[Callable[..., Any]]:
    """The functions of this package or of its own module that `function` calls, at any depth."""
    named = (function.__globals__.get(name) for name in function.__code__.co_names)
    ours = ("controllers.", function.__module__)
    direct = {f for f in named if inspect.isfunction(f) and f.__module__.startswith(ours)}
    return direct.union(*map(_called_by, direct))
