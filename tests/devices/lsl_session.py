"""Reads a real LSL outlet and prints what was seen. Run it only in a private network namespace."""

import json
import socket
from dataclasses import astuple

import pylsl

from semgx_devices import DeviceError, Lsl


def error_of(action):
    try:
        while True:
            action()
    except DeviceError as error:
        return str(error)


def main():
    assert [name for _, name in socket.if_nameindex()] == ["lo"], "this is no private network"
    seen = {"before": error_of(Lsl(wait_s=0.1).open)}
    described = pylsl.StreamInfo("arm", "EMG", 3, 500, "float32", "semgx-test")
    described.set_channel_labels(["biceps", "spare", "triceps"])
    described.set_channel_units("microvolts")
    outlet = pylsl.StreamOutlet(described)
    with Lsl(muscles=("triceps", "biceps"), gap_ms=10, wait_s=30) as source:
        seen["info"] = astuple(source.open())
        outlet.wait_for_consumers(30)
        for number in [*range(10), *range(20, 30)]:
            outlet.push_sample([number, 0, -number], 100 + number / 500)
        seen["samples"] = []
        while len(seen["samples"]) < 30:
            seen["samples"] += source.read(1.0).tolist()
        seen["lost"] = source.lost_samples
        del outlet
        seen["after"] = error_of(lambda: source.read(1.0))
    print(json.dumps(seen))


if __name__ == "__main__":
    main()
