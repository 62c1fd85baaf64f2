"""A cluster of one machine. Start these only inside a private network namespace, as root."""

import os
import shutil
import socket
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.support.sweeps import PASSWORD, running, wait_until

SLURM_CONF = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MessageTimeout=60
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES State=UP
"""
DATABASE_USER = "nobody"  # PostgreSQL refuses to run as root


def postgres_tools():
    """The folder of PostgreSQL's server programs, which Debian keeps off the PATH."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/*"), default=None)
    return found and Path(found).resolve().parent


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


@contextmanager
def _daemon(folder, command, **options):
    with (
        (folder / f"{Path(command[0]).name}.log").open("ab") as log,
        running(command, stdout=log, stderr=log, **options) as process,
    ):
        yield process
        process.terminate()
        process.wait(60)


@contextmanager
def postgres(folder, databases):
    """Yield the URL, less a database's name, of a server that wants a password."""
    tools, home = postgres_tools(), folder / "postgres"
    home.mkdir()
    shutil.chown(home, DATABASE_USER)
    (home / "password").write_text(PASSWORD, encoding="utf-8")
    as_user = {"user": DATABASE_USER, "cwd": home}
    create = [tools / "initdb", "data", "--no-sync", "-U", "semgx", "--pwfile", "password"]
    create += ["--auth", "scram-sha-256", "--encoding", "UTF8", "--no-locale"]
    subprocess.run(create, check=True, stdout=subprocess.DEVNULL, **as_user)
    serve = [tools / "postgres", "-D", "data", "-h", "127.0.0.1", "-k", "", "-F"]
    with _daemon(folder, serve, **as_user) as server:
        ready = [tools / "pg_isready", "-h", "127.0.0.1"]
        wait_until(lambda: "accepting" in output_of(*ready), server)
        url = f"postgresql://semgx:{PASSWORD}@127.0.0.1:5432"
        for name in databases:
            create = [tools / "createdb", "--maintenance-db", f"{url}/postgres", name]
            subprocess.run(create, check=True)
        yield url


@contextmanager
def slurm(folder):
    """munge, a controller and a node with two cores."""
    host, key = socket.gethostname().partition(".")[0], folder / "munge.key"
    key.write_bytes(os.urandom(128))
    key.chmod(0o600)
    config = folder / "slurm.conf"
    config.write_text(SLURM_CONF.format(host=host, folder=folder), encoding="utf-8")
    os.environ["SLURM_CONF"] = str(config)
    munged = ["munged", "--foreground", f"--key-file={key}", f"--socket={folder}/munge.socket"]
    munged += [f"--pid-file={folder}/munge.pid", f"--seed-file={folder}/munge.seed"]
    with ExitStack() as stack:
        wait_until((folder / "munge.socket").exists, stack.enter_context(_daemon(folder, munged)))
        stack.enter_context(_daemon(folder, ["slurmctld", "-D"]))
        node = stack.enter_context(_daemon(folder, ["slurmd", "-D"]))
        wait_until(lambda: output_of("sinfo", "-h", "-o", "%t").strip() == "idle", node)
        try:
            yield
        finally:
            output_of("scancel", "--partition", "main", "--signal", "KILL", "--full")
