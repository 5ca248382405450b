"""Reaching a Dask scheduler, or saying why not."""

import asyncio
from threading import Event
from time import monotonic
from typing import Any

import dask
import distributed

from instances import InputError

_PATIENCE = 10  # seconds
_TLS_SETTINGS = (
    "TLS needs the certificate authority's file, and a client's certificate and key: give their "
    "paths in Dask's configuration, or in the variables DASK_DISTRIBUTED__COMM__TLS__CA_FILE, "
    "DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT and DASK_DISTRIBUTED__COMM__TLS__CLIENT__KEY"
)


def connect(address: Any, stop: Event) -> Any:
    """A client. `address` may also be a cluster object, which brings its own credentials."""
    client: Any = distributed.Client
    try:
        if isinstance(address, str) and not dask.config.get("distributed.client.security-loader"):
            asyncio.run(_knock(address, stop))
        return client(address, timeout=_PATIENCE, set_as_default=False)
    except Exception as error:  # of any type, by the protocol and the stage that failed
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


async def _knock(address: str, stop: Event) -> None:
    """A client waits for ever on a server that says nothing, and cannot then be closed."""
    library: Any = distributed
    credentials = library.Security().get_connection_args("client")
    is_tls = address.startswith(("tls://", "wss://"))
    if is_tls and credentials["ssl_context"] is None:
        raise ConnectionError(_TLS_SETTINGS)
    async with library.rpc(address, timeout=_PATIENCE, connection_args=credentials) as server:
        asking, deadline = asyncio.ensure_future(server.identity()), monotonic() + _PATIENCE
        while not asking.done() and not stop.is_set() and monotonic() < deadline:
            await asyncio.wait([asking], timeout=0.1)
        if asking.cancel():
            raise TimeoutError(f"it did not answer within {_PATIENCE} s")
        if error := asking.exception():
            hint = "uses TLS, and with these certificates" if is_tls else "needs tls://"
            cause = error.__cause__ or error
            raise ConnectionError(f"{cause}; check the address, and whether the scheduler {hint}")
        if asking.result().get("type") != "Scheduler":
            raise ConnectionError("that is the address of a Dask worker")
