"""Serves moto on a free loopback port, which it prints, until its standard input closes.

Usage: server.py CALLS_FILE. Each request is appended to that file as a line of JSON. Step Functions
tasks go to the port in MOTO_PORT.
"""

import json
import logging
import re
import sys
import threading
from collections.abc import Iterable
from contextlib import nullcontext
from typing import TextIO
from wsgiref.types import StartResponse, WSGIEnvironment

from moto.core.config import default_user_config
from moto.moto_server.werkzeug_app import DomainDispatcherApplication, MotoRequestHandler, create_backend_app
from werkzeug.serving import make_server

CREDENTIAL = re.compile(r"Credential=(?P<caller>[^/]+)/[^/]+/[^/]+/(?P<service>[^/]+)/")


class Emulator:
    def __init__(self, calls: TextIO) -> None:
        self.moto = DomainDispatcherApplication(create_backend_app)
        self.calls = calls
        self.s3_lock = threading.Lock()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        signer = CREDENTIAL.search(environ.get("HTTP_AUTHORIZATION", ""))
        call = {
            **(signer.groupdict() if signer else {}),
            "method": environ["REQUEST_METHOD"],
            "url": environ["RAW_URI"],
            "conditional": "HTTP_IF_NONE_MATCH" in environ,
        }
        self.calls.write(json.dumps(call) + "\n")
        # moto checks If-None-Match and then writes, in two steps. S3 does both in one.
        with self.s3_lock if call.get("service") == "s3" else nullcontext():
            return list(self.moto(environ, start_response))


def main() -> None:
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    # The interpreter logs every absent path that a Choice asks about. Real failures are in the execution's history.
    logging.getLogger("moto.stepfunctions").setLevel(logging.CRITICAL)
    default_user_config["stepfunctions"] = {"execute_state_machine": True}
    with open(sys.argv[1], "a", buffering=1, encoding="utf-8") as calls:
        server = make_server("127.0.0.1", 0, Emulator(calls), threaded=True, request_handler=MotoRequestHandler)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        print(server.server_port, flush=True)
        sys.stdin.read()


if __name__ == "__main__":
    main()
