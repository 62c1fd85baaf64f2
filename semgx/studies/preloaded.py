"""The slow imports of a job. The process from which workers are forked imports this module."""

import gc
import importlib
import signal

from semgx.core.pauses import collect_rarely
from semgx.reporting.store import import_mlflow

earlier = signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C would print a traceback here
collect_rarely()
import_mlflow()
for module in (
    "mlflow.store.tracking.sqlalchemy_store",
    "semgx.studies.sweep.jobs",
    "semgx.reporting.figures",
    "semgx.models.training.networks",
):
    importlib.import_module(module)
gc.freeze()  # so that the workers go on sharing this memory
signal.signal(signal.SIGINT, earlier)
