"""From the zip to a result, in a profile that has never seen the plugin."""

import os
from pathlib import Path

from inside import user
from qgis.core import QgsApplication


def install(archive):
    import pyplugin_installer

    pyplugin_installer.instance().installFromZipFile(archive)
    assert user.bench()


def _press_set_up(folder):
    user.press_toolbar_button(folder)
    offer = user.bench().engine_dialog
    assert offer.isVisible()
    user.click(offer.install_button)
    return offer


def _environments():
    return list(Path(QgsApplication.qgisSettingsDirPath(), "h2siting").iterdir())


def cancel_set_up(folder):
    offer = _press_set_up(folder)
    user.wait_until(lambda: offer.strip.bar.value() > 0)
    user.click(offer.strip.cancel)
    user.wait_for_jobs()
    assert not _environments()
    return offer.strip.note.text()


def set_up_offline(folder, closed_index):
    for name in [
        name for name in os.environ if name.upper().startswith("PIP_") or name.upper().endswith("_PROXY")
    ]:
        del os.environ[name]
    os.environ.update(PIP_CONFIG_FILE=os.devnull, PIP_INDEX_URL=closed_index)
    offer = _press_set_up(folder)
    user.wait_for_jobs()
    assert not _environments()
    return offer.strip.note.text()


def point_at_no_python(folder):
    offer = user.bench().engine_dialog
    offer.python.setFilePath(folder)
    user.click(offer.python_button)
    user.wait_for_jobs()
    assert offer.fetch_button.isVisible()
    return offer.strip.note.text()


def set_up_and_run(folder, files, figures):
    """QGIS's variables are set as on Windows, where any of them would break the engine."""
    os.environ.update(dict.fromkeys(("PYTHONHOME", "PYTHONPATH", "PYTHONEXECUTABLE"), folder))
    user.add_files(*files)
    offer = _press_set_up(folder)
    user.wait_for_jobs()
    assert not offer.isVisible(), offer.strip.note.text()
    assert len(_environments()) == 1
    user.enter(user.dock(), **figures)
    return str(user.run(user.dock()))
