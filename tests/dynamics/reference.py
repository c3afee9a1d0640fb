"""Published rotors, as the tables of a model file."""

import json


def reference_cases(recordings):
    text = (recordings.parent / "reference/rotors.json").read_text("utf-8")
    return {case["id"]: case for case in json.loads(text)["cases"]}


def tables_of(case):
    model, nodes = case["model"], case["model"]["node_x_m"]
    material = {"elastic_modulus": f"{model['E']} Pa", "density": f"{model['rho']} kg/m^3"}
    if "G" in model:
        material["shear_modulus"] = f"{model['G']} Pa"
    sizes = zip(nodes, nodes[1:], model["od_m"], model["id_m"], strict=False)

    def terms(letter, matrix, unit):
        return {
            f"{letter}{a}{b}": f"{matrix[i][j]} {unit}"
            for i, a in enumerate("xy")
            for j, b in enumerate("xy")
        }

    return {
        "shear": model["shear"],
        "material": material,
        "shaft": [
            {
                "length": f"{end - start} m",
                "diameter": f"{outer} m",
                "bore": f"{inner} m",
                "elements": 1,
            }
            for start, end, outer, inner in sizes
        ],
        "disk": [
            {
                "at": f"{nodes[disk['node']]} m",
                "mass": f"{disk['m']} kg",
                "polar_inertia": f"{disk['Ip']} kg*m^2",
                "diametral_inertia": f"{disk['Id']} kg*m^2",
            }
            for disk in model["disks"]
        ],
        "bearing": [
            {
                "at": f"{nodes[one['node']]} m",
                **terms("k", one["k"], "N/m"),
                **terms("c", one["c"], "N*s/m"),
            }
            for one in model["bearings"]
        ],
    }
