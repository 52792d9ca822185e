"""A window of a GeoTIFF on a server. GDAL decodes it, but every byte comes through our client."""

import io
import math
import re
from typing import Any

import numpy as np
from rasterio.errors import RasterioError
from rasterio.io import MemoryFile
from rasterio.windows import Window, from_bounds

from siting import limits
from siting.errors import InputError
from siting.inputs.geo.raster.opening import open_stream
from siting.start.download.client import (
    DownloadError,
    NotFoundError,
    Reply,
    RetryError,
    Tell,
    fetch,
    too_large,
)
from siting.start.download.services import host
from siting.units import Bounds, Floats

BLOCK_BYTES = 1 << 20


class _Blocks:
    """The parts of a remote file that were asked for so far."""

    def __init__(self, url: str, tell: Tell) -> None:
        self.url, self.tell, self.size = url, tell, 0
        self.failure: BaseException | None = None
        self._version: tuple[int, str | None] | None = None
        self._held: dict[int, bytes] = {}
        self.block(0)

    def block(self, number: int) -> bytes:
        if number not in self._held:
            if len(self._held) * BLOCK_BYTES > limits.MAX_DOWNLOAD_BYTES:
                raise too_large(host(self.url))
            span = number * BLOCK_BYTES, (number + 1) * BLOCK_BYTES - 1
            reply = self._fetch(span)
            self.url, self.size = reply.url, _file_size(reply, span)
            version = self.size, reply.headers.get("ETag")
            if self._version not in (None, version):
                raise DownloadError(f"{host(self.url)} changed the file while it was read. Try again.")
            self._version, first = version, number if reply.status == 206 else 0
            for index, start in enumerate(range(0, len(reply.body), BLOCK_BYTES), first):
                self._held[index] = reply.body[start : start + BLOCK_BYTES]
        return self._held.get(number, b"")

    def _fetch(self, span: tuple[int, int]) -> Reply:
        try:
            return fetch(self.url, self.tell, lambda reply: _file_size(reply, span), span=span)
        except NotFoundError as error:
            if self._held:  # the file is there, so its tile must not pass for open sea
                raise DownloadError(str(error)) from error
            raise


def _file_size(reply: Reply, span: tuple[int, int]) -> int:
    """A server may ignore Range, and send the whole file."""
    if reply.status != 206:
        return len(reply.body)
    stated = re.fullmatch(r"bytes (\d+)-(\d+)/(\d+)", reply.headers.get("Content-Range", ""))
    first, last, size = map(int, stated.groups()) if stated else (-1, -1, 0)
    if (first, last) != (span[0], min(span[1], size - 1)) or len(reply.body) != last - first + 1:
        raise RetryError("sent another part of the file than was asked for")
    return size


class _File(io.BytesIO):
    """No exception may pass through GDAL, so a failed read comes out short and is noted."""

    def __init__(self, blocks: _Blocks) -> None:
        super().__init__()
        self._blocks = blocks

    def seek(self, offset: int, whence: int = 0) -> int:
        return super().seek(offset + (0, self.tell(), self._blocks.size)[whence])

    def read(self, size: int | None = -1) -> bytes:
        start, total = self.tell(), self._blocks.size
        end = total if size is None or size < 0 else min(start + size, total)
        if self._blocks.failure or end <= start:
            return b""
        try:
            data = b"".join(map(self._blocks.block, range(start // BLOCK_BYTES, -(-end // BLOCK_BYTES))))
        except BaseException as error:
            self._blocks.failure = error
            return b""
        self.seek(end)
        return data[start % BLOCK_BYTES :][: end - start]


def clipped(url: str, bounds: Bounds, tell: Tell) -> bytes:
    """Return a GeoTIFF of the pixels within these degrees, with NaN where there is no value."""
    blocks = _Blocks(url, tell)
    try:
        with open_stream(lambda: _File(blocks), host(url)) as file:
            window = _window(file, bounds, host(url))
            values = file.read(1, window=window, masked=True).astype("float32").filled(np.nan)
            return geotiff(values * file.scales[0] + file.offsets[0], file.window_transform(window))
    except RasterioError as error:
        raise DownloadError(f"{host(url)} sent no whole GeoTIFF. Try again later.") from error
    except DownloadError:
        raise
    except InputError as error:  # the guard's remedy is for a file of the user's own
        raise DownloadError(
            f"{host(url)} sent a GeoTIFF that is not safe to read. Check its address."
        ) from error
    finally:
        if blocks.failure:
            raise blocks.failure


def _window(file: Any, bounds: Bounds, name: str) -> Window:
    if not (file.crs and file.crs.is_geographic and file.transform.e < 0):
        raise DownloadError(f"{name} sent a raster that is not in degrees. Check its address.")
    (top, bottom), (left, right) = from_bounds(*bounds, file.transform).toranges()
    left, top = max(math.floor(left), 0), max(math.floor(top), 0)
    width, height = min(math.ceil(right), file.width) - left, min(math.ceil(bottom), file.height) - top
    if min(width, height) < 1:
        raise DownloadError(f"The raster from {name} does not reach the farm.")
    if width * height > limits.MAX_RASTER_PIXELS:
        raise too_large(name)
    return Window(left, top, width, height)


def geotiff(values: Floats, transform: Any) -> bytes:
    """Return a GeoTIFF of values on a grid of degrees."""
    height, width = values.shape
    place = {"crs": "EPSG:4326", "transform": transform, "width": width, "height": height}
    with MemoryFile() as memory:
        with memory.open(
            driver="GTiff", count=1, dtype="float32", nodata=np.nan, compress="deflate", **place
        ) as file:
            file.write(values, 1)
        return bytes(memory.read())
