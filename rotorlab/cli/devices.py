from rotorlab.cli.output import Printed


def command(output: Printed) -> None:
    """List audio inputs and serial ports, with the calibration of each known sensor."""
    from rotorlab.capture.devices import devices

    output.print(devices())
