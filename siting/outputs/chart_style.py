"""The look that all charts share, and their way into a page."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from siting.outputs.symbology import INK

QUIET = "#56626f"
WIDTH_IN = 7.4
_STYLE: Any = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "font.size": 8.5,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "siting",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#9aa4ae",
    "axes.axisbelow": True,
    "grid.color": "#e4e8ec",
    "legend.frameon": False,
    "text.color": INK,
    **dict.fromkeys(("axes.labelcolor", "xtick.color", "ytick.color"), QUIET),
}


@contextmanager
def chart(
    height_in: float, left_in: float = 0.65, right_in: float = 0.15, bottom_in: float = 0.5
) -> Iterator[Axes]:
    """Axes with fixed margins, which draw twice as fast as fitted ones. Call `svg` or `png` within the block."""
    with rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a user's name in a script that the font lacks
        box = (
            left_in / WIDTH_IN,
            bottom_in / height_in,
            1 - (left_in + right_in) / WIDTH_IN,
            1 - (bottom_in + 0.1) / height_in,
        )
        yield Figure((WIDTH_IN, height_in)).add_axes(box)


def legend_beside(axes: Axes, **options: Any) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), handlelength=1.4, **options)


def log_axis(axis: Any) -> None:
    """Plain numbers at 1, 2 and 5 on an axis whose scale is logarithmic."""
    axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_locator(LogLocator(subs=(1,)))
    axis.set_minor_formatter(NullFormatter())


def svg(axes: Axes) -> str:
    """An `<svg>` element, fit for a page or a file."""
    file = io.StringIO()
    figure: Any = axes.figure
    figure.savefig(file, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return file.getvalue()[file.getvalue().index("<svg") :]


def png(axes: Axes) -> bytes:
    file = io.BytesIO()
    figure: Any = axes.figure
    figure.savefig(
        file, format="png", dpi=170, metadata={"Software": "H2 Siting"}, pil_kwargs={"compress_level": 3}
    )
    return file.getvalue()
