"""The balancer from the side, with the floor at y = 0 and the frame's far end at x = 0."""

from rotorlab.design.rigs.wheel_balancer.drive import Drive
from rotorlab.design.rigs.wheel_balancer.structure import Structure
from rotorlab.design.sketch import Sketch
from rotorlab.design.spec import Spec
from rotorlab.design.terms import Term

# Sizes that are drawn but not designed.
_HOUSING, _PULLEY_WIDTH, _MOTOR = 0.07, 0.03, (0.24, 0.15)


def side_view(spec: Spec, drive: Drive, stand: Structure, diameter: Term) -> Sketch:
    sketch = Sketch("Side view")
    width, height = float(spec["frame.width"]), float(spec["frame.height"])
    pulley = width - float(spec["frame.setback"] + stand.bearing_b)
    a, b, wheel = (pulley + float(x) for x in (stand.bearing_a, stand.bearing_b, stand.wheel_at))
    axis = height + _HOUSING / 2
    motor = axis - float(spec["belt.centre_distance"])
    radius, tyre = float(spec["wheel.diameter"]) / 2, float(spec["wheel.width"])

    for x in (0.0, width):
        sketch.line((x, 0), (x, height))
    for y in (height / 5, height):
        sketch.line((0, y), (width, y))
    if spec.text("frame.bracing") == "diagonal":
        sketch.line((0, height / 5), (width, height))
    sketch.box((width / 2, -0.01), width + 0.1, 0.02, style="hatched")
    sketch.line((pulley, motor), (pulley, axis), "dashed")
    sketch.box((pulley + (_PULLEY_WIDTH + _MOTOR[0]) / 2, motor), *_MOTOR, "motor")
    for x, letter in ((a, "A"), (b, "B")):
        sketch.box((x, axis), _HOUSING * 0.7, _HOUSING, style="hatched")
        sketch.label((x, axis + _HOUSING), letter)
    sketch.box(((pulley + wheel) / 2, axis), wheel - pulley, diameter, style="solid")
    for y, size in ((motor, drive.belt.driver_pulley), (axis, drive.belt.driven_pulley)):
        sketch.box((pulley, y), _PULLEY_WIDTH, size, style="solid")
    sketch.box((wheel, axis), tyre, 2 * radius, "wheel", "solid")
    middle = (a + b) / 2
    sketch.label((middle, axis + 0.16), f"shaft Ø {diameter.numbers}", (middle, axis))

    for left, right in ((pulley, a), (a, b), (b, wheel)):
        sketch.dimension((left, axis), (right, axis), radius + 0.06)
    edge = wheel + tyre / 2
    sketch.dimension((edge, axis - radius), (edge, axis + radius), -0.09, "Ø ")
    sketch.dimension((edge - tyre, axis - radius), (edge, axis - radius), -0.08)
    sketch.dimension((pulley, motor), (pulley, axis), 0.08)
    sketch.dimension((0, 0), (0, height), 0.08)
    sketch.dimension((0, 0), (width, 0), -0.1)
    return sketch
