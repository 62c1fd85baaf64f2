"""The train stage: cross-validate the recipe, and fit each subject's final decoder."""

from collections.abc import Sequence

from semgx.core.errors import counted
from semgx.core.notices import notify
from semgx.core.progress import progress
from semgx.decoding.recipe import Extraction, Recipe
from semgx.evaluation.examples import Material
from semgx.evaluation.splits import Entry
from semgx.evaluation.validation import CrossValidation, Validation
from semgx.protocols.experiment import Experiment
from semgx.protocols.sensors.devices import is_simulator
from semgx.protocols.session.plan import planned_trials
from semgx.protocols.trials import forearm_of, has_measured_torque
from semgx.recordings.trial import Trial


def recipe_of(
    experiment: Experiment, muscles: Sequence[str], has_angle: bool, measured_torque: bool
) -> Recipe:
    """The untrained decoder for data with these muscles."""
    if experiment.inputs.joint and not has_angle:
        notify("These data have no joint angle, so the model takes the EMG alone.")
    extraction = Extraction(
        experiment.preprocess,
        experiment.window,
        experiment.features,
        uses_angle=experiment.inputs.joint and has_angle,
    )
    learner = experiment.model.create(
        trainer=experiment.trainer.create(), muscles=muscles, measured_torque=measured_torque
    )
    parts = experiment.inputs, learner, experiment.kalman, experiment.decision
    return Recipe(experiment.target, extraction, *parts)


def prepare(experiment: Experiment, trials: Sequence[Trial]) -> tuple[Material, Recipe]:
    """What `CrossValidation` needs, for any folds of these trials."""
    has_angle = all(trial.angle for trial in trials)
    recipe = recipe_of(experiment, trials[0].muscles, has_angle, has_measured_torque(trials[0]))
    return Material(trials, experiment.target, recipe.extraction, experiment.split), recipe


def plan_training(experiment: Experiment, trials: Sequence[Trial]) -> CrossValidation:
    """Every fit of the experiment. Whatever is wrong with the data is refused here."""
    material, recipe = prepare(experiment, trials)
    folds = experiment.split.folds(material.entries, experiment.seed)
    folds += experiment.split.final_folds(material.entries, folds)
    return CrossValidation(material, folds, recipe, experiment.analysis.controls, experiment.seed)


def check_before_recording(experiment: Experiment, simulated: bool = True) -> None:
    """Refuse now what training would refuse after someone has sat through the session.

    Only simulated subjects have the study's example body measures.
    """
    session, subjects = experiment.acquire, experiment.recorded_subjects
    names, muscles = subjects.names or (), experiment.recorded_muscles
    recipe = recipe_of(experiment, muscles, has_angle=True, measured_torque=session.torque_sensor)
    if is_simulator(experiment.device.emg):  # a real device's rate is not known before it is open
        front_end = recipe.extraction.front_end(session.rate_hz, len(muscles))
        recipe.inputs.components_of(len(front_end.columns))
    if session.path is None:
        entries = [Entry(subject, trial) for subject in names for trial in planned_trials(session)]
        experiment.split.folds(entries, experiment.seed)
    if experiment.target == "torque" and not session.torque_sensor:
        for name in names:
            example = session.subjects.measures.get(name) if simulated else None
            measures = subjects.measures_of(name, example or experiment.data.measures)
            forearm_of(name, measures, session.load_kg)


def train(experiment: Experiment, plan: CrossValidation) -> Validation:
    with progress(f"Training {counted(plan.fits, 'decoder')}", plan.fits) as advance:
        validation = plan.run(advance)
    name, topology = experiment.model.name, validation.trained[0].model.topology
    if name.replace("-", "").isdigit() and name != topology:
        notify(f"With these muscles, features and outputs, the {name} network runs as {topology}.")
    return validation
