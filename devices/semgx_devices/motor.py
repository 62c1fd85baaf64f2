"""From a torque at the joint to the current of a geared DC motor."""


def motor_current_a(
    torque_nm: float, torque_constant_nm_a: float, gear_ratio: float, efficiency: float = 1.0
) -> float:
    """The signed current I = τ / (k · N · η) that gives `torque_nm` behind the gear."""
    return torque_nm / (torque_constant_nm_a * gear_ratio * efficiency)
