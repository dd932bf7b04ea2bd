"""Whether a window can open. Qt's own answer to that is to abort the process."""

from __future__ import annotations

import ctypes
import os
import sys


def obstacle() -> str | None:
    """Why no window can open, or None when one can."""
    if sys.platform != "linux":
        return None
    if not _library("libEGL.so.1"):
        return "the system library libEGL is missing (Debian and Ubuntu: apt-get install libegl1 libgl1)"
    if os.environ.get("QT_QPA_PLATFORM", "xcb") not in ("xcb", "") or os.environ.get("WAYLAND_DISPLAY"):
        return None
    if not os.environ.get("DISPLAY"):
        return "there is no display"
    xcb = _library("libxcb.so.1")
    if not xcb or not _library("libxcb-cursor.so.0"):
        return "the system library libxcb-cursor is missing (Debian and Ubuntu: apt-get install libxcb-cursor0)"
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    if xcb.xcb_connection_has_error(connection):
        return f"the display {os.environ['DISPLAY']} does not answer"
    # The connection is left open: a bare X server resets, and refuses the window, when its last client leaves.
    return None


def _library(name: str) -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL(name)
    except OSError:
        return None
