"""The tribometer's sketches. The spindle stands at the middle of the frame."""

from rotorlab.design.sketch import Sketch
from rotorlab.design.spec import Spec
from rotorlab.design.terms import Term


def top_view(spec: Spec) -> Sketch:
    sketch = Sketch("Disk, track and arm, from above")
    disk, radius = float(spec["disk.diameter"]), float(spec["test.track_radius"])
    arm, reach = float(spec["arm.shortest"]), max(disk / 2, radius)
    sketch.circle((0, 0), disk, style="solid")
    sketch.circle((0, 0), spec["specimen.largest"])
    sketch.circle((0, 0), 2 * radius, style="dashed")
    sketch.box((radius + arm / 2, 0), arm, 0.012)
    sketch.circle((radius, 0), spec["pin.diameter"], style="hatched")
    sketch.circle((radius + arm, 0), 0.025, style="hatched")
    sketch.label((radius + 0.06, 0.04), "pin", (radius, 0))
    sketch.label((radius + arm, 0.03), "pivot")
    sketch.dimension((-disk / 2, 0), (disk / 2, 0), reach + 0.02, "disk Ø ")
    sketch.dimension((0, 0), (radius, 0), -reach - 0.02, "r ")
    sketch.dimension((radius, 0), (radius + arm, 0), -reach - 0.02, "shortest arm ")
    return sketch


def front_view(spec: Spec, diameter: Term) -> Sketch:
    sketch = Sketch("Frame and spindle, from the front")
    half, height = float(spec["frame.width"]) / 2, float(spec["frame.height"])
    wheel, radius = float(spec["casters.diameter"]), float(spec["test.track_radius"])
    low, top = height - float(spec["bearings.span"]), height + float(spec["shaft.overhang"])
    pin, arm = float(spec["pin.length"]), float(spec["arm.shortest"])
    sketch.box((0, height / 2), 2 * half, height)
    sketch.line((-half, height / 5), (half, height / 5))
    sketch.box((0, height * 0.35), 0.1, height * 0.3, "motor")
    sketch.line((0, height / 2), (0, low), "dashed")
    sketch.box((0, (low + top) / 2), diameter, top - low, style="solid")
    sketch.box((0, top), spec["disk.diameter"], spec["disk.thickness"], style="solid")
    for side, level in ((-half, low), (half, height)):
        sketch.circle((side, -wheel / 2), wheel, style="hatched")
        sketch.box((0, level), 0.05, 0.018, style="hatched")
    sketch.box((radius, top + pin / 2), spec["pin.diameter"], pin)
    sketch.line((radius, top + pin), (radius + arm, top + pin))
    sketch.line((radius + arm, top + pin), (radius + arm, height))
    sketch.arrow((radius, top + pin + 0.07), (radius, top + pin), "load")
    sketch.dimension((-half, 0), (half, 0), -wheel - 0.04)
    sketch.dimension((-half, 0), (-half, height), 0.07)
    sketch.dimension((0, low), (0, height), 0.1)
    return sketch
