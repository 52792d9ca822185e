"""QGIS runs this at its start. It answers the calls of `desktop.py`, each in a new, empty project."""

import faulthandler
import importlib
import json
import os
import socket
import sys
import traceback

from qgis.PyQt.QtCore import QTimer


def serve():
    faulthandler.enable(2)  # QGIS's own report shows only the main thread
    sys.dont_write_bytecode = True
    sys.path.insert(0, os.environ["TEST_FOLDER"])
    user = importlib.import_module("inside.user")
    line = socket.create_connection(("127.0.0.1", int(os.environ["TEST_PORT"])))
    for request in line.makefile():
        name, arguments = json.loads(request)
        module, function = name.split(".")
        try:
            with user.fresh_start():
                answer = {
                    "result": getattr(importlib.import_module(f"inside.{module}"), function)(*arguments)
                }
        except Exception:
            answer = {"failure": traceback.format_exc()}
        line.sendall(json.dumps(answer).encode() + b"\n")


QTimer.singleShot(0, serve)
