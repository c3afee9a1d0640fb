"""A parallel key, sunk half its height into the shaft."""

from dataclasses import dataclass

from rotorlab.design.elements.choosing import Label, magnitude, positive
from rotorlab.design.sheet import Amount, Sheet
from rotorlab.design.terms import Term, largest
from rotorlab.design.units import shown
from rotorlab.errors import OptionError

_LEAST_SHAFT_MM = 10
# Width and height, by the largest shaft that takes them.
KEYS_MM = {
    **{12: (4, 4), 17: (5, 5), 22: (6, 6), 30: (8, 7), 38: (10, 8)},
    **{44: (12, 8), 50: (14, 9), 58: (16, 10), 65: (18, 11)},
}
# Common preferred sizes.
KEY_LENGTHS_MM = (
    *(8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 70, 80, 90),
    *(100, 110, 125, 140, 160, 180, 200),
)


@dataclass(frozen=True)
class Key:
    width: Term
    height: Term
    length: Term
    least_length: Term
    shear_stress: Term
    crushing_stress: Term


def parallel_key(
    sheet: Sheet,
    *,
    torque: Amount,
    shaft_diameter: Amount,
    allowable_shear: Amount,
    allowable_crushing: Amount,
    length: Amount | None = None,
    width: Amount | None = None,
    height: Amount | None = None,
    hub_length: Amount | None = None,
    name: str = "",
) -> Key:
    """Shear 2T / (w L d) and crushing 4T / (t L d). `width` and `height` override the table, which
    covers shafts of 10 to 65 mm. `length` is the length that bears; an open one is the shortest
    common preferred size that passes and is at least 0.75 d, as Sularso advises.

    Checks: `key_shear`, `key_crushing`, `key_length` (within `hub_length`), and `key_size` where
    the tables do not reach."""
    label = Label(name)
    t = magnitude(sheet, "T", label("Torque on the key"), torque, "N·m")
    d = positive(sheet, "d", label("Shaft diameter"), shaft_diameter, "mm")
    shear = positive(sheet, "τka", label("Key's allowable shear"), allowable_shear, "MPa")
    crush = positive(sheet, "σka", label("Key's allowable crushing"), allowable_crushing, "MPa")
    mm = round(float(d) * 1e3, 6)
    row = next((size for most, size in KEYS_MM.items() if _LEAST_SHAFT_MM <= mm <= most), None)

    def side(symbol: str, title: str, amount: Amount | None, column: int) -> Term:
        if amount is None:
            size = row[column] / 1e3 if row else None
            return sheet.found(symbol, label(title), size, "mm", "table of keys by shaft diameter")
        one = positive(sheet, symbol, label(title), amount, "mm")
        if float(one) >= float(d):
            raise OptionError(f"{title} {one.numbers} must be below the shaft's {d.numbers}.")
        return one

    w, h = side("wk", "Key width", width, 0), side("tk", "Key height", height, 1)
    if w.value is None or h.value is None:
        statement = f"the table of keys does not reach a shaft of {d.numbers}"
        remedy = "Use a shaft of 10 to 65 mm, or give the key's width and height."
        sheet.require(label.check("key_size"), False, statement, remedy)
    needed = largest(2 * t / (w * d * shear), 4 * t / (h * d * crush))
    least = sheet.calc("Lkmin", label("Least key length"), needed, "mm")
    if length is None:
        wanted = float(largest(least, 0.75 * d)) * 1e3 - 1e-9
        size = next((one / 1e3 for one in KEY_LENGTHS_MM if one >= wanted), None)
        how = "next common preferred size, and at least 0.75 d"
        span = sheet.found("Lk", label("Key length"), size, "mm", how)
        if size is None and least.value is not None:
            statement = f"no listed key is {shown(wanted / 1e3, 'mm')} long"
            remedy = "Use a larger shaft, or give the key's length."
            sheet.require(label.check("key_size"), False, statement, remedy)
    else:
        span = positive(sheet, "Lk", label("Key length"), length, "mm")
    remedy = f"Make the key at least {least.numbers} long, or use a larger shaft."
    tau = sheet.calc("τk", label("Shear in the key"), 2 * t / (w * span * d), "MPa")
    sheet.at_most(label.check("key_shear"), tau, shear, "MPa", remedy)
    sigma = sheet.calc("σk", label("Crushing of the key"), 4 * t / (h * span * d), "MPa")
    sheet.at_most(label.check("key_crushing"), sigma, crush, "MPa", remedy)
    if hub_length is not None:
        hub = positive(sheet, "Lhub", label("Hub length"), hub_length, "mm")
        remedy = f"Make the hub at least {span.numbers} long, or use a shorter key."
        sheet.at_most(label.check("key_length"), span, hub, "mm", remedy)
    sheet.part(label("Parallel key"), " × ".join(shown(one.value, "mm") for one in (w, h, span)))
    return Key(w, h, span, least, tau, sigma)
