from semgx.reporting.record import RunRecord
from semgx.studies.sweep.jobs import FINISHED, Entry, JobResult
from semgx.studies.sweep.ranking import rankings


def result(number, unit, **metrics):
    params, tags = {"data_checksum": "", "split": ""}, {"unit": unit, "simulated": "false"}
    record = RunRecord("e", "run", params, tags, metrics)
    return JobResult(Entry(number, {"seed": str(number)}), FINISHED, record=record)


def test_low_errors_and_high_accuracies_come_first_and_units_are_not_mixed():
    angles, classes, torques = rankings(
        [
            result(0, "deg", rmse=10.0),
            result(1, "", accuracy=0.5),
            result(2, "Nm", rmse=1.0),
            result(3, "deg", rmse=9.0),
            result(4, "", accuracy=0.75),
        ]
    )
    assert angles.table().rows == [["1", "3", "9.00"], ["2", "0", "10.00"]]
    assert classes.table().rows == [["1", "4", "75.0"], ["2", "1", "50.0"]]
    assert torques.table().header == ["Rank", "seed", "RMSE (Nm)"]
