import ctypes
import sys

import pytest

_IN_WINE = sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")
needs_cabs = pytest.mark.skipif(_IN_WINE, reason="the reference library calls cabs, which Wine lacks")
