import pytest

from semgx.core.errors import SemgxError
from semgx.recordings.subjects import Measures, Muscles, Subjects


def test_a_subjects_own_measures_win_one_by_one():
    subjects = Subjects(measures={"s1": Measures(mass_kg=60)})
    assert subjects.measures_of("s1", Measures(70, 1.8)) == Measures(60, 1.8)
    assert subjects.measures_of("s2", Measures(70, 1.8)) == Measures(70, 1.8)
    assert subjects.measures_of("s2").known() == {}


@pytest.mark.parametrize(
    ("section", "keys", "message"),
    [
        (Measures, {"forearm_length_m": 26}, "forearm_length_m.*Check its unit"),
        (Subjects, {"names": ()}, r"subjects\.names is empty"),
        (Muscles, {"names": ("a", "b", "a")}, r"muscles\.names names a more than once"),
    ],
)
def test_bad_values_are_refused(section, keys, message):
    with pytest.raises(SemgxError, match=message):
        section(**keys)
