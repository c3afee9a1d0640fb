"""The fatigue rig's sketches."""

from rotorlab.design.rigs.fatigue_rig.specimen import Layout
from rotorlab.design.sketch import Sketch
from rotorlab.design.spec import Spec
from rotorlab.design.terms import Term


def side_view(spec: Spec, diameter: Term, layout: Layout) -> Sketch:
    sketch = Sketch("Spindle and specimen, from the side")
    back, span = -float(spec["belt.overhang"]), float(spec["bearings.span"])
    chuck, tip = float(layout.chuck_at), float(spec["load.position"])
    neck, tail = tip - float(spec["specimen.arm"]), tip - float(layout.tail)
    pulley, shank = float(spec["belt.spindle_pulley"]), float(spec["specimen.shank"])
    for left, right, across in (
        (back, chuck, float(diameter)),
        (back - 0.01, back + 0.01, pulley),
        (chuck - 0.03, chuck, 0.045),
        (chuck, neck, shank),
        (neck, tail, float(spec["specimen.neck"])),
        (tail, tip, shank),
    ):
        sketch.box(((left + right) / 2, 0), right - left, across, style="solid")
    for name, at in (("A", 0.0), ("B", span)):
        sketch.box((at, 0), 0.025, 0.06, style="hatched")
        sketch.label((at, 0.045), name)
    sketch.box((tip, 0), 0.012, 0.03, style="hatched")
    sketch.arrow((tip, 0.08), (tip, 0.015), f"W = {spec['test.load'].numbers}")
    sketch.label((span / 2, 0.06), f"shaft Ø {diameter.numbers}", (span / 2, 0))
    sketch.label((neck, 0.06), f"neck Ø {spec['specimen.neck'].numbers}", ((neck + tail) / 2, 0))
    low = max(pulley / 2, 0.04) + 0.02
    for left, right in ((back, 0.0), (0.0, span), (neck, tip)):
        sketch.dimension((left, 0), (right, 0), -low)
    sketch.dimension((0, 0), (tip, 0), -low - 0.03)
    return sketch


def belt_view(spec: Spec) -> Sketch:
    sketch = Sketch("Belt drive, from the pulley's end")
    apart = float(spec["belt.centre_distance"])
    first, second = float(spec["belt.motor_pulley"]), float(spec["belt.spindle_pulley"])
    for name, at, across in (("motor", 0.0, first), ("spindle", apart, second)):
        sketch.circle((at, 0), across, style="solid")
        sketch.label((at, across / 2 + 0.02), f"{name} Ø {across * 1e3:g} mm")
    for side in (0.5, -0.5):
        sketch.line((0, side * first), (apart, side * second), "dashed")
    sketch.dimension((0, 0), (apart, 0), -max(first, second) / 2 - 0.03)
    return sketch
