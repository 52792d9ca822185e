"""Which engine this QGIS profile uses."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

from qgis.core import QgsApplication, QgsNetworkAccessManager, QgsSettings
from qgis.PyQt.QtNetwork import QNetworkProxy

from h2siting.engine.command import SET_UP, Engine
from h2siting.engine.install import Wishes, install_engine, installed_engine
from h2siting.errors import NoEngineError
from h2siting.language import tr

VARIABLE = "H2SITING_ENGINE"
_SETTING = "h2siting/engine"


def engine_home() -> Path:
    return Path(QgsApplication.qgisSettingsDirPath()) / "h2siting"


def chosen_path() -> str:
    return str(QgsSettings().value(_SETTING, ""))


def choose_path(path: str) -> None:
    """An empty path stands for the private engine."""
    QgsSettings().setValue(_SETTING, path)


def find_engine() -> Engine:
    """The variable's engine, else the setting's, else the private one. None of them is started."""
    for origin, text in (
        (tr("variable {}", VARIABLE), os.environ.get(VARIABLE)),
        (tr("engine setting"), chosen_path()),
    ):
        if text:
            path = Path(text.strip('"')).absolute()
            if not path.is_file():
                raise NoEngineError(
                    tr("The {} names {}, but there is no such file. Correct it.", origin, path)
                )
            return Engine(path)
    engine = installed_engine(engine_home())
    if engine is None:
        raise NoEngineError(tr("The engine that does the calculations is not installed yet. {}", SET_UP))
    return engine


def ready_engine(feedback: Any) -> Engine:
    return find_engine().check(feedback)


def set_up_engine(wishes: Wishes, feedback: Any) -> Engine:
    engine = install_engine(engine_home(), feedback, proxy_variables(), wishes)
    choose_path("")
    return engine


def proxy_variables() -> dict[str, str]:
    """The proxy of QGIS's network options, for pip and for downloads."""
    proxy = QgsNetworkAccessManager.instance().fallbackProxy()
    if proxy.type() != QNetworkProxy.ProxyType.HttpProxy or not proxy.hostName():
        return {}
    login = f"{quote(proxy.user(), safe='')}:{quote(proxy.password(), safe='')}@" if proxy.user() else ""
    address = f"http://{login}{proxy.hostName()}:{proxy.port()}"
    return dict.fromkeys(("PIP_PROXY", "HTTPS_PROXY", "https_proxy"), address)
