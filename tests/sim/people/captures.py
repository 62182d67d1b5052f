"""Made-up captures of a person who stands upright and raises the right arm."""

import numpy as np

RATE, FRAMES = 50, 51

# Joints as (name, parent, offset), in metres with x ahead, y left and z up.
_TRUNK = [
    ("pelvis", None, (0, 0, 0)),
    ("neck", "pelvis", (0, 0, 0.5)),
    ("head", "neck", (0, 0, 0.1)),
]
_LIMBS = [
    ("collar", "neck", (0, 0.02, 0)),
    ("shoulder", "collar", (0, 0.16, 0)),
    ("elbow", "shoulder", (0, 0, -0.3)),
    ("wrist", "elbow", (0, 0, -0.25)),
    ("hip", "pelvis", (0, 0.09, 0)),
    ("knee", "hip", (0, 0, -0.44)),
    ("ankle", "knee", (0, 0, -0.42)),
]
MIXAMO = (
    "mixamorig:",
    "Left{}",
    "Right{}",
    "Hips Neck Head Shoulder Arm ForeArm Hand UpLeg Leg Foot",
)
PLAIN = "", "Left{}", "Right{}", "Hips Neck Head Collar Shoulder Elbow Wrist Hip Knee Ankle"
BLENDER = "", "{}.L", "{}.R", "hips neck head shoulder upper_arm forearm hand thigh shin foot"
BIPED = "Bip01_", "L_{}", "R_{}", "Pelvis Neck Head Clavicle UpperArm Forearm Hand Thigh Calf Foot"
Y_UP = np.array([[0, 1, 0], [0, 0, 1], [1, 0, 0]])


def right_wrist(time):
    """Where it should be understood to be. The arm swings forwards by 90° a second."""
    angle = np.pi / 2 * time
    return [0.55 * np.sin(angle), -0.18, 0.055 + 0.86 + 0.5 - 0.55 * np.cos(angle)]


def bvh(style=PLAIN, unit=0.01, axes=Y_UP, every_position=False, lean=0.0):
    prefix, *forms, words = style
    own = dict(zip([name for name, _, _ in _TRUNK + _LIMBS], words.split()))
    joints = {name: (own[name], parent, offset) for name, parent, offset in _TRUNK}
    for side, form, sign in zip("lr", forms, (1, -1)):
        for name, parent, (x, y, z) in _LIMBS:
            parent = parent if parent in ("neck", "pelvis") else side + parent
            joints[side + name] = form.format(own[name]), parent, (x, sign * y, z)
    columns, pitch = [], axes[:, 1]

    def block(key):
        name, parent, offset = joints[key]
        offset, channels = axes @ offset / unit, ["Xrotation", "Yrotation", "Zrotation"]
        if parent is None or every_position:
            channels = ["Xposition", "Yposition", "Zposition", *channels]
            place = offset if parent else axes @ (2, 1, 0.9) / unit
            columns.append(np.tile(place, (FRAMES, 1)))
        angles = {"rshoulder": -90 * np.arange(FRAMES) / RATE, "pelvis": np.full(FRAMES, lean)}
        columns.append(np.outer(angles.get(key, np.zeros(FRAMES)), pitch))
        inner = [line for child in joints if joints[child][1] == key for line in block(child)]
        return [
            f"{'JOINT' if parent else 'ROOT'} {prefix}{name}",
            "{",
            "OFFSET {} {} {}".format(*offset),
            f"CHANNELS {len(channels)} {' '.join(channels)}",
            *(inner or ["End Site", "{", "OFFSET 0 0 0", "}"]),
            "}",
        ]

    lines = [
        "HIERARCHY",
        *block("pelvis"),
        "MOTION",
        f"Frames: {FRAMES}",
        f"Frame Time: {1 / RATE}",
    ]
    return "\n".join(lines + [" ".join(map(str, row)) for row in np.hstack(columns)]) + "\n"


def markers():
    """Those of Plug-in Gait, as (frames, 3) in metres."""
    found = {}
    for side, sign in (("L", 1), ("R", -1)):
        wrist = np.array([right_wrist(frame / RATE * (sign < 0)) for frame in range(FRAMES)])
        shoulder, wrist = np.array([0, sign * 0.18, 1.415]), wrist * (1, -sign, 1)
        places = {
            "ASI": (0.1, sign * 0.1, 0.915),
            "PSI": (-0.1, sign * 0.04, 0.915),
            "SHO": shoulder,
            "ELB": shoulder + (wrist - shoulder) * 0.3 / 0.55,
            "WRA": wrist + np.array([0, 0.02, 0]),
            "WRB": wrist - np.array([0, 0.02, 0]),
        }
        found |= {side + name: np.zeros((FRAMES, 3)) + each for name, each in places.items()}
    return found


def write_c3d(path, points, unit="mm"):
    import ezc3d

    file = ezc3d.c3d()
    settings = file["parameters"]["POINT"]
    settings["RATE"]["value"], settings["UNITS"]["value"] = [RATE], [unit]
    settings["LABELS"]["value"] = list(points)
    file["data"]["points"] = 1e3 * np.array(list(points.values())).transpose(2, 0, 1)
    file.write(str(path))
    return path
