"""Takes a picture of every window of the plugin: python -m tests.qgis_plugin.screenshots FOLDER [de]"""

import sys
import tempfile
from pathlib import Path

from tests.qgis_plugin.desktop import make_profile, open_desktop

if __name__ == "__main__":
    folder = Path(sys.argv[1]).absolute()
    folder.mkdir(parents=True, exist_ok=True)
    # QGIS marks layers in the system's temporary folder.
    with tempfile.TemporaryDirectory(dir=folder) as home:
        make_profile(Path(home), language="".join(sys.argv[2:]))
        with open_desktop(Path(home)) as in_qgis:
            in_qgis("pictures.take", folder, home)
