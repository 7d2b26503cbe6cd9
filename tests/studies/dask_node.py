"""A Dask scheduler (no argument) or worker (the scheduler's address) that stays on 127.0.0.1.

It prints its address once it is up.
"""

import asyncio
import os
import sys

from distributed import Scheduler, Worker

LOCAL = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}


def stay_on_loopback(event, arguments):
    """Left to itself, Dask finds its own address by aiming a socket at a public one."""
    aimed = event in ("socket.bind", "socket.connect", "socket.sendto") and isinstance(arguments[1], tuple)
    if aimed and arguments[1][0] != "127.0.0.1":
        print(f"refused {event} to {arguments[1]}", file=sys.stderr, flush=True)
        os._exit(1)


async def serve():
    node = Worker(sys.argv[1], nthreads=1, **LOCAL) if sys.argv[1:] else Scheduler(port=0, **LOCAL)
    async with node:
        print(node.address, flush=True)
        await node.finished()


if __name__ == "__main__":
    sys.addaudithook(stay_on_loopback)
    asyncio.run(serve())
