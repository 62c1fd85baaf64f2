"""What each channel of an open source is taken for."""

from semgx.core.errors import listed, require
from semgx.protocols.sensors.stream import Stream
from semgx.recordings.units import DEGREE, known_unit


def check_muscles(stream: Stream, muscles: tuple[str, ...]) -> None:
    """Channels map to muscles in order. Refuse a source on which that would be wrong."""
    channels = tuple(stream.info.channels)
    require(
        len(channels) == len(muscles),
        f"The {stream.name} gives {len(channels)} channels ({listed(channels)}), but there "
        f"are {len(muscles)} muscles ({listed(muscles)}). Channels map to muscles in "
        "order: name one muscle for each in muscles.names, or change the device's channels.",
    )
    require(
        all(c == muscle or c not in muscles for c, muscle in zip(channels, muscles, strict=True)),
        f"The {stream.name} gives its channels in the order {listed(channels)}. "
        "Give muscles.names in that order.",
    )


def reading_columns(stream: Stream, role: str, torque_sensor: bool) -> dict[str, int]:
    """The column of each reading: "angle" and "torque", or "robot" for the robot's reference."""
    info, columns = stream.info, dict[str, int]()
    of_robot = role == "robot_reference"
    sole_kind = "torque" if torque_sensor and not of_robot else "angle"
    for column, (channel, unit) in enumerate(zip(info.channels, info.units, strict=True)):
        kind = _kind_of(channel, unit) or (sole_kind if len(info.channels) == 1 else None)
        if kind is None or (of_robot and kind != "angle"):
            continue
        name = "robot" if of_robot else kind
        require(name not in columns, f"The {stream.name} gives more than one {kind}. Choose one.")
        require(
            kind != "angle" or not unit or known_unit(unit) == DEGREE,
            f"The {stream.name} gives its angle in {unit}. Scale it to degrees.",
        )
        columns[name] = column
    require(
        columns,
        f"The {stream.name} has no channel for an angle or a torque, only {listed(info.channels)}.",
    )
    return columns


def _kind_of(channel: str, unit: str | None) -> str | None:
    known = known_unit(unit)
    hints = (channel.lower(), known.quantity if known else None)
    return next((hint for hint in hints if hint in ("angle", "torque")), None)
