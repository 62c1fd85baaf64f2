"""What the person is told and shown in the terminal."""

from semgx.protocols.session.plan import PlannedTrial
from semgx_devices.simulation import Movement

VERBS = {"forearm": "Turn the forearm", "wrist": "Bend the wrist", "elbow": "Bend the elbow"}
TRACK_WIDTH = 41


def instruction(movement: Movement) -> str:
    """What to do, in a sentence."""
    if movement.gesture is not None:
        return f"Hold {movement.gesture.replace('_', ' ')} for {movement.period_s:g} s"
    reach = f"{VERBS[movement.joint]} from {movement.start_deg:g}° to {movement.end_deg:g}°"
    if movement.shape == "ramp":
        return f"{reach} in {movement.period_s:g} s"
    return f"{reach} and back, {movement.cycles:g} × {movement.period_s:g} s"


def briefing(trial: PlannedTrial) -> str:
    """The instruction, with the conditions that someone has to set up."""
    setup = [
        f"{name} {level}" if isinstance(level, str) else f"{name} {level:g}"
        for name, level in trial.conditions.items()
        if name != "period_s" and (name, level) != ("load_kg", 0)
    ]
    return instruction(trial.movement) + (f" ({', '.join(setup)})" if setup else "")


def next_subject(subject: str) -> str:
    return f"Next is {subject}: put on the electrodes and sensors."


def target_line(movement: Movement, time_s: float, measured_deg: float | None) -> str:
    """The moving target `O` and the measured angle `x` on one track. They merge into `@`."""
    left = f"{max(movement.duration_s - time_s, 0):4.1f} s"
    if movement.gesture is not None:
        return f"Hold {left}"
    target_deg = float(movement.target_deg(time_s))
    track = ["-"] * TRACK_WIDTH
    track[_place(movement, target_deg)] = "O"
    figures = f"target {target_deg:4.0f}°"
    if measured_deg is not None:
        place = _place(movement, measured_deg)
        track[place] = "@" if track[place] == "O" else "x"
        figures += f"  you {measured_deg:4.0f}°"
    return f"[{''.join(track)}] {figures}  {left}"


def _place(movement: Movement, angle_deg: float) -> int:
    share = (angle_deg - movement.start_deg) / (movement.end_deg - movement.start_deg or 1)
    return round(min(max(share, 0), 1) * (TRACK_WIDTH - 1))
