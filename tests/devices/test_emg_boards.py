"""The serial and TCP EMG drivers, against the makers' example bytes and against the emulators."""

import socket
import struct
import threading

import numpy as np
import pytest

from semgx_devices import Arduino, Chords, DeviceError, Potentiometer, SerialText, Trigno, streaming
from semgx_devices.emg.serial_text import parse_line
from semgx_devices.emulators import EMULATORS, ArduinoEmulator, SerialTextEmulator, TrignoEmulator
from tests.support.wires import Scripted, repeat, take

NAN = float("nan")
CHORDS_PACKET = bytes.fromhex("C7 7C 05 02 00 01 33 03 FF 00 00 00 01 01 00 01")
DRIVERS = {
    "arduino": lambda port: Arduino(port=port, channels=4),
    "serial_text": lambda port: SerialText(port=port, rate_hz=1000),
    "chords": lambda port: Chords(port=port, channels=4),
    "trigno": lambda port: Trigno(port=int(port), channels=4),
}
every_board = pytest.mark.parametrize("name", DRIVERS)


def sketch_frame(counter, reading=307):
    body, crc = struct.pack("<7H", counter, *[reading] * 6), 0
    for byte in body:
        crc ^= byte << 8
        for _ in range(8):
            crc = (crc << 1 ^ (0x1021 if crc & 0x8000 else 0)) & 0xFFFF
    return b"\xa5\x5a" + body + struct.pack("<H", crc)


@pytest.fixture
def settled_arduino():
    settling = b"".join(map(sketch_frame, range(100)))
    with Scripted(pieces=[settling]) as board, Arduino(port=board.port, inputs=(1,)) as driver:
        driver.open()
        yield board, driver


def test_arduino_scales_a_sen0240_and_keeps_time_over_damage_and_wrapping(settled_arduino):
    board, driver = settled_arduino
    damaged = sketch_frame(65535).replace(b"\x33\x01", b"\x34\x01", 1)
    frames = [sketch_frame(65534), damaged, b"\xa5\x5a", sketch_frame(0, 614), sketch_frame(2, 0)]
    board.say(b"".join(frames))
    np.testing.assert_allclose(take(driver, 5)[:, 0], [0, NAN, 1.5, NAN, -1.5], atol=0.003)
    assert driver.lost_samples == 2


def test_an_arduino_that_restarts_is_not_taken_for_a_minute_of_loss(settled_arduino):
    board, driver = settled_arduino
    board.say(sketch_frame(100) + sketch_frame(0))
    with pytest.raises(DeviceError, match="restarted"):
        take(driver, 2)


def test_chords_reads_the_documented_packet_and_writes_nothing_while_streaming():
    later = CHORDS_PACKET[:2] + b"\x07" + CHORDS_PACKET[3:]
    replies = {b"WHORU\n": b"UNO-R3\r\n", b"START\n": CHORDS_PACKET + CHORDS_PACKET[:9] + later}
    with Scripted(replies=replies) as board:
        with Chords(port=board.port) as driver:
            assert driver.open().rate_hz == 250
            counts = [512, 307, 1023, 0, 1, 256]
            np.testing.assert_array_equal(take(driver, 3), [counts, [NAN] * 6, counts])
        board.wait_until(lambda: board.received.endswith(b"WHORU\nSTART\nSTOP\n"))


def test_chords_finds_the_slower_baud_rate():
    with EMULATORS["chords"](baud=115200, board="NPG-LITE", channels=3) as board:
        driver = Chords(port=board.port)
        with driver:
            assert (len(driver.open().channels), driver.link.baud) == (3, 115200)


def test_trigno_reads_the_documented_floats_across_a_split_scan():
    scan = bytes.fromhex("6F 12 83 3A 6F 12 03 BA").ljust(64, b"\0")
    commands, data = (socket.create_server(("127.0.0.1", 0)) for _ in range(2))
    port, data_port = (server.getsockname()[1] for server in (commands, data))
    heard, halfway = [], threading.Event()

    def utility():
        with commands, data, commands.accept()[0] as host:
            for answer in (b"Delsys", b"1925.926"):
                host.sendall(answer + b"\r\n\r\n")
                heard.append(host.recv(99))
            with data.accept()[0] as stream:
                host.sendall(b"OK\r\n\r\n")
                stream.sendall(scan + scan[:5])
                halfway.wait(30)
                stream.sendall(scan[5:])
                heard.append(host.recv(99))

    server = threading.Thread(target=utility, daemon=True)
    server.start()
    with Trigno(port=port, data_port=data_port, channels=2) as driver:
        assert driver.open().rate_hz == 1925.926 and not driver.simulated
        first = take(driver, 1)
        halfway.set()
        np.testing.assert_allclose([*first, *take(driver, 1)], [[1.0, -0.5]] * 2, rtol=1e-6)
    server.join()
    assert heard == [b"SENSOR 1 CHANNEL 1 RATE?\r\n\r\n", b"START\r\n\r\n", b"STOP\r\n\r\n"]


def test_trigno_names_a_refusing_port_and_a_silent_utility(monkeypatch):
    monkeypatch.setattr("semgx_devices.emg.trigno.ANSWER_S", 0.2)
    with socket.socket() as bound, pytest.raises(DeviceError, match="Start it"):
        bound.bind(("127.0.0.1", 0))
        Trigno(port=bound.getsockname()[1]).open()
    with TrignoEmulator() as utility, pytest.raises(DeviceError, match="is silent"):
        utility.inject("silence")
        Trigno(port=int(utility.port)).open()


@pytest.mark.parametrize("line", ["1,-2.5", "1 -2.5", "1;\t-2.5;", "a0:1 a1:-2.5", ">x:1,y=-25e-1"])
def test_numbers_on_a_line(line):
    assert parse_line(line) == [1, -2.5]


def test_text_drops_the_first_line_and_chatter_and_counts_damaged_lines():
    text = b"12,7\n" + b"512,7\r\n" * 10 + b"ready\n5\xff2,7\n512,7512,7\n514,7\n"
    options = {"rate_hz": 100, "zero": 512, "scale": 0.5, "clip_range": (0, 1023), "channels": 1}
    with Scripted(pieces=[text]) as board, SerialText(port=board.port, **options) as driver:
        assert driver.open().full_scale == (-256, 255.5)
        np.testing.assert_array_equal(take(driver, 14)[:, 0], [0] * 10 + [NAN] * 3 + [1])


def test_text_with_a_counter_shows_whole_lines_that_are_missing():
    text = b"".join(b"%d,1\n" % (number % 16) for number in [*range(15), 17])
    options = {"rate_hz": 100, "counter_modulus": 16}
    with Scripted(pieces=[text]) as board, SerialText(port=board.port, **options) as driver:
        driver.open()
        np.testing.assert_array_equal(take(driver, 17)[:, 0], [1] * 14 + [NAN, NAN, 1])


def test_text_measures_its_rate_and_carries_8_channels_at_2_khz():
    with (
        SerialTextEmulator(channels=8, rate_hz=2000, counter=True) as board,
        SerialText(port=board.port, counter_modulus=65536) as driver,
    ):
        assert driver.open().rate_hz == pytest.approx(2000, rel=0.4)
        assert take(driver, 4000).shape[1] == 8
        assert driver.lost_samples == 0


@every_board
def test_an_emulated_board_streams_until_it_is_unplugged(name):
    with EMULATORS[name]() as board, DRIVERS[name](board.port) as driver:
        driver.open()
        emg = take(driver, 100)
        assert emg.shape[1] == 4 and driver.simulated
        assert (emg.std(axis=0) > 0).all()
        board.inject("saturated")
        repeat(lambda: None, until=lambda: np.ptp(take(driver, 50)[:, 0]) == 0)
        board.inject("disconnect")
        with pytest.raises(DeviceError, match="Lost the link"):
            repeat(driver.read)


@pytest.mark.parametrize("name", ["arduino", "serial_text", "chords"])
def test_dropped_bytes_become_lost_samples(name):
    with EMULATORS[name]() as board, DRIVERS[name](board.port) as driver:
        driver.open()
        take(driver, 10)
        board.inject("drop")
        repeat(driver.read, until=lambda: driver.lost_samples)
        assert driver.lost_samples <= 2


def test_trigno_refuses_a_stream_that_has_slipped():
    with TrignoEmulator() as utility, DRIVERS["trigno"](utility.port) as driver:
        driver.open()
        utility.inject("drop")
        with pytest.raises(DeviceError, match="not EMG in volts"):
            repeat(driver.read)


@pytest.mark.parametrize("fault", ["silence", "garbage"])
def test_a_stream_without_samples_ends_in_an_error(fault, monkeypatch):
    with ArduinoEmulator() as board, Arduino(port=board.port) as driver:
        driver.open()
        monkeypatch.setattr(streaming, "SILENCE_S", 0.2)
        board.inject(fault)
        with pytest.raises(DeviceError, match="gone silent"):
            repeat(driver.read)


def test_a_potentiometer_shares_the_emg_board_row_for_row():
    with ArduinoEmulator(start_deg=40, end_deg=40) as board:
        emg = Arduino(port=board.port, muscles=("biceps", "triceps"))
        with emg, Potentiometer(emg=emg) as angle:
            assert (angle.open().units, emg.open().channels) == (("deg",), ("biceps", "triceps"))
            count = len(take(emg, 50))
            np.testing.assert_allclose(angle.read(), np.full((count, 1), 40), atol=0.2)
        with Potentiometer(port=board.port, deg_per_volt=-60) as alone:
            alone.open()
            np.testing.assert_allclose(take(alone, 5), -40, atol=0.2)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Arduino(inputs=(0, 0)), "different inputs"),
        (lambda: Arduino(inputs=(0,), muscles=("a", "b")), "2 muscles"),
        (lambda: Arduino(gain=0), r"device\.emg\.gain"),
        (lambda: Potentiometer(emg=Arduino(channels=6)), "carries a muscle"),
        (lambda: Potentiometer(), r"device\.reference\.port"),
    ],
)
def test_bad_options(build, message):
    with pytest.raises(DeviceError, match=message):
        build()
