"""A load as binary glTF: a named node for each box, in metres when the instance has a unit."""

from __future__ import annotations

import json
import struct
from collections.abc import Sequence
from typing import Any

import numpy as np

from packviz.drawing import tiling
from packviz.drawing.scene import Scene
from packviz.drawing.solid.geometry import EDGES, SIDES, normals
from packviz.drawing.theme import rgb
from packviz.model.layout import items_of
from packviz.model.units import MILLIMETRES

_FLOAT, _LINES, _VERTEX_BUFFER = 5126, 1, 34962
_Z_UP_TO_Y_UP = [-(0.5**0.5), 0, 0, 0.5**0.5]
# Boxes of one colour that touch would read as a single lump.
_EDGE_COLOUR = "#30363f"


def glb_bytes(scenes: Sequence[Scene], titles: Sequence[str]) -> bytes:
    """Every box is the unit cube, moved and stretched, so the file stays small and each box can be selected."""
    triangles = SIDES[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    arrays = [triangles, (normals(SIDES) / 2).repeat(6, axis=0), EDGES.reshape(-1, 3)]
    data = np.concatenate(arrays).astype("<f4").tobytes()
    starts = np.cumsum([0, *(12 * len(array) for array in arrays)]).tolist()
    palette = scenes[0].theme.palette
    edges = {"attributes": {"POSITION": 2}, "mode": _LINES, "material": len(palette)}
    solids = [{"attributes": {"POSITION": 0, "NORMAL": 1}, "material": shade} for shade in range(len(palette))]
    nodes: list[dict[str, Any]] = []
    roots, beside = [], 0.0
    for scene, title in zip(scenes, titles, strict=True):
        instance = scene.result.instance
        metres = float(instance.tick * MILLIMETRES.get(instance.unit or "", 1000) / 1000)
        children = _add_containers(nodes, scene, metres)
        roots.append(len(nodes))
        nodes.append({"name": title, "children": children, "rotation": _Z_UP_TO_Y_UP, "translation": [beside, 0, 0]})
        beside += 1.15 * metres * float((tiling.origins(scene, [0, 1]) + scene.containers.extents[:, :2])[:, 0].max())
    document = {
        "asset": {"version": "2.0", "generator": "packviz"},
        "scene": 0,
        "scenes": [{"nodes": roots}],
        "nodes": nodes,
        "meshes": [*({"primitives": [solid, edges]} for solid in solids), {"primitives": [edges]}],
        "materials": [_material(colour) for colour in (*palette, _EDGE_COLOUR)],
        "buffers": [{"byteLength": len(data)}],
        "bufferViews": [
            {"buffer": 0, "byteOffset": start, "byteLength": 12 * len(array), "target": _VERTEX_BUFFER}
            for start, array in zip(starts, arrays, strict=False)
        ],
        "accessors": [
            {"bufferView": view, "componentType": _FLOAT, "type": "VEC3", "count": len(array)}
            | {"min": array.min(axis=0).tolist(), "max": array.max(axis=0).tolist()}
            for view, array in enumerate(arrays)
        ],
    }
    text = json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")
    text += b" " * (-len(text) % 4)
    body = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(data), b"BIN\0") + data
    return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body


def _add_containers(nodes: list[dict[str, Any]], scene: Scene, metres: float) -> list[int]:
    instance, shades = scene.result.instance, len(scene.theme.palette)
    labels = [instance.label(item) for item in range(len(instance.items))]
    added = []
    for layout, (x, y) in enumerate((tiling.origins(scene, [0, 1]) * metres).tolist()):
        boxes, first = scene.placed_in(layout), len(nodes)
        nodes.append({"name": "Walls", "mesh": shades, "scale": (scene.containers.extents[layout] * metres).tolist()})
        for item, row in zip(items_of(boxes).tolist(), (boxes[:, 1:] * metres).round(12).tolist(), strict=True):
            nodes.append({"name": labels[item], "mesh": item % shades, "translation": row[:3], "scale": row[3:]})
        added.append(len(nodes))
        members = list(range(first, len(nodes)))
        nodes.append({"name": f"Container {layout + 1}", "children": members, "translation": [x, y, 0]})
    return added


def _material(colour: str) -> dict[str, Any]:
    linear = [round((channel / 255) ** 2.2, 4) for channel in rgb(colour)]
    return {"pbrMetallicRoughness": {"baseColorFactor": [*linear, 1], "metallicFactor": 0, "roughnessFactor": 0.9}}
