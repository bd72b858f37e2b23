"""A one-node Slurm cluster in a network namespace that has only loopback. It needs root."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.support import kill_tree, wait_for

PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch", "unshare", "nsenter", "ip")
ARRAY_LIMIT = 2
CONFIG = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/controller.pid
SlurmdPidFile={home}/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
KillWait=1
MaxArraySize={limit}
NodeName={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES
"""


def is_possible():
    return os.name == "posix" and os.geteuid() == 0 and all(map(shutil.which, PROGRAMS))


@contextmanager
def slurm_cluster():
    """Yields the words that put a command inside it."""
    with tempfile.TemporaryDirectory() as home:
        Path(home, "slurm.conf").write_text(
            CONFIG.format(host=socket.gethostname().partition(".")[0], home=home, limit=ARRAY_LIMIT)
        )
        Path(home, "key").write_bytes(os.urandom(128))
        files = f"--socket={home}/munge.socket --key-file={home}/key --pid-file={home}/m.pid --seed-file={home}/seed"
        # The second address is on loopback too. Slurm resolves no name on a machine that has only 127.0.0.1.
        script = f"""ip link set lo up && ip address add 127.0.0.2/8 dev lo || exit
            munged --foreground --force {files} &
            until [ -S {home}/munge.socket ]; do sleep 0.1; done
            slurmctld -D & slurmd -D & touch {home}/started; wait"""
        settings = ["env", f"SLURM_CONF={home}/slurm.conf"]
        cluster = subprocess.Popen(["unshare", "--net", *settings, "sh", "-c", script])
        inside = ["nsenter", f"--net=/proc/{cluster.pid}/ns/net", *settings]
        try:
            wait_for(Path(home, "started").exists, 30)
            wait_for(lambda: b"idle" in subprocess.run([*inside, "sinfo"], capture_output=True).stdout, 60)
            yield inside
        finally:
            kill_tree(cluster.pid)
            cluster.wait()
