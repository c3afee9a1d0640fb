"""Finding, naming and opening local serial ports."""

import errno
import os
from dataclasses import dataclass

import serial  # type: ignore[import-untyped, unused-ignore]
from serial.tools.list_ports import comports  # type: ignore[import-untyped, unused-ignore]

from rotorlab.capture.source import DeviceError


@dataclass(frozen=True)
class Port:
    """`name` is the USB product and serial number where there is one, else the path."""

    port: str
    name: str
    description: str


def list_ports() -> list[Port]:
    return [
        Port(
            found.device,
            f"{found.product or 'USB serial'} {found.serial_number}"
            if found.serial_number
            else found.device,
            "" if found.description == "n/a" else found.description,
        )
        for found in sorted(comports())
    ]


def port_name(port: str) -> str:
    path = os.path.realpath(port)
    return next((one.name for one in list_ports() if os.path.realpath(one.port) == path), port)


def open_port(port: str, baud: int) -> serial.Serial:
    try:
        return serial.Serial(port, baud, timeout=0.05, exclusive=True)
    except (OSError, OverflowError, ValueError) as error:
        raise DeviceError(_why_not(port, baud, error)) from None


def _why_not(port: str, baud: int, error: Exception) -> str:
    # On Windows pyserial passes on only the text of the cause.
    code, text = getattr(error, "errno", None), str(error)
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in text:
        return f"There is no serial port {port}. Check the cable; `rotorlab devices` lists ports."
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        return f"{port} is busy. Close the program that uses it, such as a serial monitor."
    if code in (errno.EACCES, errno.EPERM):
        return (
            f"No permission to open {port}. Join the group that owns it (usually dialout), "
            "and log in again."
        )
    return f"{port} does not open as a serial port at {baud} baud. Check --port and --baud."
