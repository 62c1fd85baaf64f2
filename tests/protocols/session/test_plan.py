import pytest

from semgx.core.errors import SemgxError
from semgx.protocols.session.options import Session
from semgx.protocols.session.plan import plan_trials, planned_trials


def test_gestures_are_named_by_set_repetition_and_class():
    names = planned_trials(Session(movement="gestures", trials=10))
    assert len(set(names)) == 100
    assert names[:2] == ["train_rep01_wrist_flexion", "train_rep01_wrist_extension"]
    assert names[-1] == "test_rep10_supination"


def test_conditions_make_blocks_and_change_the_movement():
    conditions = {"exoskeleton": ("none", "powered"), "load_kg": (0, 2.5)}
    plan = plan_trials(Session(trials=2, conditions=conditions))
    assert [trial.name for trial in plan[:3]] == [
        "trial1_none_load_kg0",
        "trial2_none_load_kg0",
        "trial1_none_load_kg2.5",
    ]
    assert len(plan) == 8
    assert plan[-1].conditions == {"load_kg": 2.5, "period_s": 5, "exoskeleton": "powered"}
    assert (plan[-1].movement.load_kg, plan[-1].movement.exoskeleton) == (2.5, "powered")


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"trials": 0}, "acquire.trials"),
        ({"period_s": float("nan")}, "acquire.period_s"),
        ({"period_s": 1e6}, "longer than a day"),
        ({"rest_s": -1}, "acquire.rest_s"),
        ({"end_deg": 1800}, "acquire.end_deg"),
        ({"rate_hz": 1}, "acquire.rate_hz"),
        ({"cycles": 3}, "acquire.movement=cycles"),
        ({"gestures": ("rest", "rest")}, "acquire.gestures"),
        ({"conditions": {"exoskeleton": ()}}, "acquire.conditions.exoskeleton"),
        ({"conditions": {"load_kg": ("heavy",)}}, "acquire.conditions.load_kg"),
        ({"conditions": {"period_s": (2, -4)}}, "acquire.period_s"),
        ({"redo": ("trial1",)}, "acquire.path"),
    ],
)
def test_a_bad_value_names_its_key(changes, key):
    with pytest.raises(SemgxError, match=key):
        plan_trials(Session(**changes))
