"""Starts the bundled .NET runtime inside this process, on first use."""

from __future__ import annotations

import ctypes
import os
import signal
import sys
import threading
from contextlib import contextmanager
from ctypes import byref, c_char_p, c_int, c_int64, c_uint, c_void_p
from typing import Any, Iterator

FOLDER = os.path.join(os.path.dirname(os.path.abspath(__file__)), "dotnet")


class Runtime:
    """The host's C functions, which release the GIL. Exports.cs describes them."""

    def __init__(self) -> None:
        name = {"win32": "coreclr.dll", "darwin": "libcoreclr.dylib"}.get(sys.platform, "libcoreclr.so")
        if not os.path.exists(os.path.join(FOLDER, name)):
            raise RuntimeError(f"{FOLDER} lacks the .NET runtime. Install wick-ep from a wheel, or with pip.")
        self._library = ctypes.CDLL(os.path.join(FOLDER, name))
        self._host, self._domain = c_void_p(), c_uint()
        with _environment(), _signal_handlers_kept():
            self._initialize()
        self.call = self._function("Call", c_int, c_int64, c_char_p, c_int, c_void_p)
        self.read = self._function("Read", None, c_int64, c_void_p, c_void_p)
        self.cancel = self._function("Cancel", None, c_int64)
        self.release = self._function("Release", None, c_int64)

    def _initialize(self) -> None:
        assemblies = [os.path.join(FOLDER, name) for name in os.listdir(FOLDER) if name.endswith(".dll")]
        properties = {
            "TRUSTED_PLATFORM_ASSEMBLIES": os.pathsep.join(assemblies),
            "NATIVE_DLL_SEARCH_DIRECTORIES": FOLDER + os.sep,
            "APP_CONTEXT_BASE_DIRECTORY": FOLDER + os.sep,
            "System.Globalization.Invariant": "true",
            "System.GC.Concurrent": "false",
            "System.GC.ConserveMemory": "7",
            "System.Runtime.TieredPGO": "false",
        }
        strings = c_char_p * len(properties)
        keys, values = strings(*map(os.fsencode, properties)), strings(*map(os.fsencode, properties.values()))
        _require(self._library.coreclr_initialize(
            os.fsencode(sys.executable), b"wick", len(properties), keys, values, byref(self._host), byref(self._domain)
        ))

    def _function(self, name: str, result: Any, *arguments: Any) -> Any:
        address = c_void_p()
        _require(self._library.coreclr_create_delegate(
            self._host, self._domain, b"Wick.Host", b"Wick.Host.Exports", name.encode(), byref(address)
        ))
        return ctypes.CFUNCTYPE(result, *arguments)(address.value or 0)


_lock = threading.Lock()
_runtime: Runtime | None = None
_owner: int | None = None


def runtime() -> Runtime:
    """The running runtime. A forked child has its memory but not its threads, and would crash or hang."""
    global _runtime, _owner
    if _owner not in (None, os.getpid()):
        raise RuntimeError(
            "Wick cannot run in a process that was forked after its first call. Use threads, joblib or "
            "multiprocessing.get_context('spawn')."
        )
    if _runtime is None:
        _owner = os.getpid()
        with _lock:
            _runtime = _runtime or Runtime()
    return _runtime


def release(handle: int) -> None:
    """Lets the host forget an object. Any process may call this at any time."""
    if _runtime is not None and _owner == os.getpid():
        _runtime.release(handle)


def _require(status: int) -> None:
    if status < 0:
        raise RuntimeError(
            f"The .NET runtime in {FOLDER} did not start (0x{status & 0xFFFFFFFF:08X}). Another .NET runtime may be "
            "loaded in this process, or `ulimit -v` may be too low."
        )


@contextmanager
def _environment() -> Iterator[None]:
    """Settings that the runtime reads only from the environment, and that child processes should not inherit."""
    settings = {"DOTNET_EnableDiagnostics": "0", "DOTNET_EnableWriteXorExecute": "0"}

    # This is how joblib and Dask share the cores among their workers.
    threads = os.environ.get("OMP_NUM_THREADS", "")
    if threads.isdecimal() and int(threads) > 0:
        settings["DOTNET_PROCESSOR_COUNT"] = str(min(int(threads), os.cpu_count() or 1))
    added = {name: value for name, value in settings.items() if name not in os.environ}
    os.environ.update(added)
    try:
        yield
    finally:
        for name in added:
            del os.environ[name]


@contextmanager
def _signal_handlers_kept() -> Iterator[None]:
    """The runtime takes these signals for the end of the process, but they are Python's to handle."""
    if sys.platform == "win32":
        yield
        return

    # Unlike signal.signal, sigaction may be called from any thread. Its structure is smaller than this everywhere.
    sigaction = ctypes.CDLL(None).sigaction
    saved = {int(number): (c_int64 * 64)() for number in (signal.SIGINT, signal.SIGTERM, signal.SIGQUIT)}
    for number, action in saved.items():
        sigaction(number, None, action)
    try:
        yield
    finally:
        for number, action in saved.items():
            sigaction(number, action, None)
