"""The one way to declare a numba kernel."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_compile_callbacks: list[Callable[[], None]] = []
_listening = False


def on_first_compile(callback: Callable[[], None]) -> None:
    """Call back once, if and when a kernel is not in the cache and must be compiled."""
    _compile_callbacks[:] = [callback]


def kernel(function: Function) -> Function:
    """Compile with numba, cached on disk and without the GIL, in strict IEEE arithmetic."""
    return _compiled(function)


def summing_kernel(function: Function) -> Function:
    """As `kernel`, but sums may be reordered so that they vectorise. NaN still propagates."""
    return _compiled(function, fastmath={"reassoc", "contract"})


def inline_kernel(function: Function) -> Function:
    """As `kernel`, for a small helper in another kernel's inner loop."""
    return _compiled(function, inline="always")


def _compiled(function: Function, **options: Any) -> Function:
    import numba

    _listen_for_compiles()
    options.update(nogil=True, error_model="numpy")
    try:
        dispatcher = numba.njit(cache=True, **options)(function)
    except RuntimeError:
        # Neither the installation nor the user's cache folder can be written to.
        return cast(Function, numba.njit(**options)(function))
    _load_without_the_compiler(dispatcher)
    return cast(Function, dispatcher)


def _load_without_the_compiler(dispatcher: Any) -> None:
    """Before it looks in its cache, numba imports all that it can compile, SciPy's BLAS too: a
    third of a verdict's time. Cached code needs only numba's runtime. These names are private to
    numba, so if any is gone, its own way is used."""
    cache: Any = getattr(dispatcher, "_cache", None)
    if not hasattr(cache, "load_overload"):
        return
    usual = cache.load_overload

    def load(signature: object, context: object) -> object:
        try:
            from numba.core.runtime import rtsys

            rtsys.initialize(context)
            found = cache._load_overload(signature, context)
        except Exception:
            found = None
        return usual(signature, context) if found is None else found

    cache.load_overload = load


def _listen_for_compiles() -> None:
    global _listening
    if _listening:
        return
    _listening = True
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if _compile_callbacks:
                _compile_callbacks.pop()()

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Listener())
