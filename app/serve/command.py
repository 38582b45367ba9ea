"""`ruleproof serve`."""

import signal
import sys
import threading
from typing import Annotated

import typer

from ruleproof.base.errors import Status
from ruleproof.show import terminal


def serve(
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The port on 127.0.0.1. 0 picks a free one.")
    ] = 0,
    no_open: Annotated[bool, typer.Option("--no-open", help="Do not open the page in a browser.")] = False,
) -> None:
    """Open a page in which to try orders, remedies, questions and logs."""
    import webbrowser

    from ruleproof.serve.server import listening

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(Status.AS_EXPECTED))
    with listening(port) as (address, run):
        print(address, flush=True)
        terminal.warn("The page is at this address, on this computer alone. Ctrl-C stops it.")
        if not no_open:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        run()
    raise typer.Exit(Status.INTERRUPTED)
