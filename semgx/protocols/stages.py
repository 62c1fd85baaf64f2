"""One experiment's stages in turn. Making `Stages` does every check that needs no long work."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from semgx.control.trace import Trace
from semgx.core.errors import SemgxError, counted, listed, require
from semgx.core.notices import notify
from semgx.core.progress import progress
from semgx.decoding.decoder import Decoder
from semgx.evaluation.validation import CrossValidation, Validation
from semgx.live.view import View
from semgx.protocols.acquire import acquire, check_acquire, lacks_trials
from semgx.protocols.experiment import Experiment
from semgx.protocols.probing import probe_for_recording, probe_for_tracking, probe_robot
from semgx.protocols.sensors.devices import Devices, is_simulator
from semgx.protocols.sensors.rig import Rig
from semgx.protocols.session.options import Session
from semgx.protocols.track import change_over, check_track, replay_trial, track_live
from semgx.protocols.train import check_before_recording, plan_training, train
from semgx.protocols.trials import fitted_to, trials_of
from semgx.recordings.subjects import Subjects
from semgx.recordings.trial import TargetKind, Trial
from semgx.reporting.model_uri import load_decoders

SessionArguments = tuple[Session, Devices, Subjects, Sequence[str], TargetKind]


@dataclass(eq=False)
class Stages:
    """Each stage does nothing if the protocol leaves it out."""

    experiment: Experiment
    outputs: Path
    trials: Sequence[Trial] = ()
    decoders: dict[str, Decoder] = field(default_factory=dict)
    """By subject: the final decoders, or those of `protocol.model`."""
    validation: Validation = field(default_factory=Validation)
    traces: list[Trace] = field(default_factory=list)
    recordings: Path | None = None

    def __post_init__(self) -> None:
        experiment, protocol = self.experiment, self.experiment.protocol
        self._plan: CrossValidation | None = None
        self._acquires = protocol.name in ("full", "acquire") and experiment.needs_recordings
        self._trains = protocol.name in ("full", "train")
        self._tracks = protocol.name in ("full", "track")
        self._is_live = not is_simulator(experiment.device.emg) or (
            protocol.name == "track" and experiment.needs_recordings
        )
        self._rig: Rig | None = None
        """The sensors as `probe` found them, if any will be read."""
        require(
            self._acquires or protocol.name != "acquire",
            "protocol=acquire records new data, so it needs data=acquired and no data.path. To "
            "record into a folder of your choice, set acquire.path.",
        )
        if self._tracks:
            check_track(
                experiment.device, experiment.controller, experiment.safety, experiment.target
            )
        if protocol.model:
            self._load_model(protocol.model)
        elif self._acquires:
            check_acquire(*self._session_arguments())
            if self._trains:
                check_before_recording(experiment)
        else:
            self._read(self._newest_recordings() if experiment.needs_recordings else None)

    def probe(self) -> None:
        """Open, check and close every device that the stages will use."""
        e, live = self.experiment, self._tracks and self._is_live
        if self._acquires and (live or lacks_trials(e.acquire, e.recorded_subjects)):
            self._rig = probe_for_recording(e, live)
            if self._trains and not self._rig.simulated:
                check_before_recording(e, simulated=False)
        elif live:
            decoders = [self._decoder_for(name) for name in self._live_subjects if self.decoders]
            muscles = decoders[0].muscles if decoders else self.trials[0].muscles
            self._rig = probe_for_tracking(e, muscles, decoders)
        if self._tracks:
            probe_robot(e, with_sensor=not live)

    @property
    def simulated(self) -> bool:
        """Whether the results rest on simulated EMG or a simulated reference."""
        records = self._acquires or (self._tracks and self._is_live)
        made_up = self._rig.simulated if self._rig else is_simulator(self.experiment.device.emg)
        return any(trial.simulated for trial in self.trials) or (records and made_up)

    def acquire(self, folder: Path, view: View) -> None:
        if self._acquires:
            self.recordings = acquire(
                *self._session_arguments(), folder, self.experiment.seed, view
            )
            if self._trains:
                self._read(self.recordings)

    def train(self) -> None:
        if self._plan:
            self.validation = train(self.experiment, self._plan)
            self.decoders = {name: each.decoder for name, each in self.validation.final.items()}

    def track(self, folder: Path, view: View) -> None:
        """Live trials are recorded in `folder`. `traces` keeps what was done before any error."""
        if self._tracks and view.stop_requested:  # pressed during training
            raise KeyboardInterrupt
        if self._tracks and self._is_live:
            self._track_live(folder, view)
        elif self._tracks:
            self._replay(view)

    @property
    def fault(self) -> str | None:
        """Why a live session or a real robot was stopped."""
        serious = (t for t in self.traces if self._is_live or not t.simulated_robot)
        return next((trace.stopped for trace in serious if trace.stopped), None)

    def _session_arguments(self) -> SessionArguments:
        e = self.experiment
        return e.acquire, e.device, e.recorded_subjects, e.recorded_muscles, e.target

    def _read(self, folder: Path | None) -> None:
        experiment = self.experiment.reading(str(folder)) if folder else self.experiment
        self.recordings, self.trials = folder, trials_of(experiment)
        self._plan = plan_training(experiment, self.trials)

    def _newest_recordings(self) -> Path:
        if self.experiment.acquire.path:
            return Path(self.experiment.acquire.path)
        found = [f for f in self.outputs.glob("*/recordings") if any(f.glob("*/*.csv"))]
        require(
            found,
            f"protocol=train needs recordings, and {self.outputs} has none. Run protocol=acquire "
            "first, or name a folder with data.path=DIR.",
        )
        newest = max(found, key=lambda folder: folder.stat().st_mtime)
        notify(f"Training on the newest recordings, {newest}. data.path=DIR names others.")
        return newest

    def _load_model(self, model: str) -> None:
        experiment = self.experiment
        self.decoders = load_decoders(model, experiment.protocol.trust, experiment.mlflow.uri)
        decoder = next(iter(self.decoders.values()))
        require(
            decoder.target.kind == experiment.target,
            f"The model estimates a {decoder.target.kind}, but the experiment {experiment.name} "
            f"a {experiment.target}. Add the experiment=NAME that trained the model.",
        )
        if self._is_live:
            for subject in experiment.subjects.names or ():
                self._decoder_for(subject)
            return
        trials = trials_of(experiment, decoder.muscles)
        self.trials = [fitted_to(self._decoder_for(trial.subject), trial) for trial in trials]
        notify("If the model was trained on these trials, its errors here are too low.")

    def _decoder_for(self, subject: str) -> Decoder:
        if subject in self.decoders:
            return self.decoders[subject]
        if len(self.decoders) == 1:
            return next(iter(self.decoders.values()))
        raise SemgxError(
            f"There is no decoder for {subject}, only for {listed(self.decoders)}. Name one "
            "subject's model folder, or choose subjects with subjects.names."
        )

    @property
    def _live_subjects(self) -> list[str]:
        return list(self.experiment.subjects.names or self.decoders)

    def _track_live(self, folder: Path, view: View) -> None:
        e, subjects = self.experiment, self._live_subjects
        wearer = subjects[-1] if self._acquires else subjects[0]
        for subject in subjects:
            if subject != wearer and self._rig and self._rig.worn:
                change_over(subject, e.acquire, view)
                wearer = subject
            rig = e.device, e.controller, e.safety
            decoder = self._decoder_for(subject)
            self.traces += track_live(
                subject, decoder, e.acquire, e.track, *rig, folder, e.seed, view
            )
            if self.fault:
                break

    def _replay(self, view: View) -> None:
        e = self.experiment
        held_out = [(each.trial, each.decoder) for each in self.validation.predictions]
        pairs = held_out or [(trial, self._decoder_for(trial.subject)) for trial in self.trials]
        with progress(f"Tracking {counted(len(pairs), 'trial')}", len(pairs)) as advance:
            for trial, decoder in pairs:
                trace = replay_trial(trial, decoder, e.device, e.controller, e.safety, e.seed, view)
                self.traces.append(trace)
                advance(1)
                if self.fault:
                    break
                if trace.stopped:
                    notify(
                        f"The guard stopped the simulated robot in {trial.place}: {trace.stopped}"
                    )
