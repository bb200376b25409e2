"""Starting a local job from a process that has its libraries loaded already.

Importing them takes longer than most jobs' work. So Snakemake's process for a job only hands it to
the server of `warm_server`, waits, and ends as the job does. Every job loads this, so it is light.
"""

import json
import os
import socket
import sys

# The server's address. It is set only while jobs run on this machine, in this environment.
ADDRESS = "SHAKEWAY_WARM_SERVER"


def run_on_server(order: str, threads: int) -> int | None:
    """The job's exit status, or None if there is no server to run it."""
    if ADDRESS not in os.environ:
        return None
    request = {"order": order, "threads": threads, "environment": dict(os.environ)}
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.environ[ADDRESS])
            socket.send_fds(connection, [b"\0"], [sys.stdout.fileno(), sys.stderr.fileno()])
            connection.sendall(json.dumps(request).encode() + b"\n")
            if not connection.recv(1):
                return None
        except OSError:
            return None
        if status := connection.recv(1):
            return status[0]
    print("Error: a job was killed, as happens when the memory runs out.", file=sys.stderr)
    return 1
