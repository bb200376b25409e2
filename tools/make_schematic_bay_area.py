"""Writes the default study's inputs: python tools/make_schematic_bay_area.py FOLDER

Towns, freeways and faults are placed coarsely. Every rate, capacity, trip and bridge is synthetic.
"""

import json
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely.ops import substring

# Longitude, latitude, and a weight that makes a town a zone with trips.
TOWNS = {
    "Santa Rosa": (-122.71, 38.44, 3), "Petaluma": (-122.63, 38.24, 1),
    "Novato": (-122.56, 38.09, 0), "San Rafael": (-122.52, 37.97, 2),
    "Sausalito": (-122.49, 37.85, 0), "Presidio": (-122.47, 37.79, 0),
    "San Francisco": (-122.41, 37.77, 9), "Daly City": (-122.47, 37.69, 2),
    "San Bruno": (-122.41, 37.63, 0), "San Mateo": (-122.30, 37.55, 3),
    "Crystal Springs": (-122.35, 37.51, 0), "Palo Alto": (-122.14, 37.46, 3),
    "Los Altos": (-122.14, 37.37, 0), "Sunnyvale": (-122.03, 37.40, 4),
    "Cupertino": (-122.04, 37.33, 2), "San Jose": (-121.89, 37.34, 9),
    "Morgan Hill": (-121.65, 37.13, 1), "Milpitas": (-121.91, 37.43, 0),
    "Fremont": (-122.01, 37.55, 3), "Hayward": (-122.10, 37.65, 3),
    "San Leandro": (-122.16, 37.72, 0), "Oakland": (-122.28, 37.82, 7),
    "Richmond": (-122.33, 37.93, 2), "Crockett": (-122.23, 38.04, 0),
    "Vallejo": (-122.23, 38.12, 2), "Napa": (-122.29, 38.29, 1),
    "Cordelia": (-122.14, 38.21, 0), "Fairfield": (-122.04, 38.26, 2),
    "Benicia": (-122.13, 38.06, 0), "Concord": (-122.06, 37.99, 3),
    "Antioch": (-121.81, 38.00, 2), "Walnut Creek": (-122.07, 37.90, 2),
    "Dublin": (-121.92, 37.70, 2), "Livermore": (-121.76, 37.70, 1),
}  # fmt: skip
FREEWAYS = {
    "US 101": "Santa Rosa, Petaluma, Novato, San Rafael, Sausalito, Presidio, San Francisco, "
    "San Bruno, San Mateo, Palo Alto, Sunnyvale, San Jose, Morgan Hill",
    "I-280": "San Francisco, Daly City, Crystal Springs, Los Altos, Cupertino, San Jose",
    "I-80": "San Francisco, Oakland, Richmond, Crockett, Vallejo, Cordelia, Fairfield",
    "I-880": "Oakland, San Leandro, Hayward, Fremont, Milpitas, San Jose",
    "I-680": "Cordelia, Benicia, Concord, Walnut Creek, Dublin, Milpitas",
    "I-580 west": "San Rafael, Richmond",
    "I-580 east": "San Leandro, Dublin, Livermore",
    "SR 1": "Presidio, Daly City",
    "SR 4": "Crockett, Concord, Antioch",
    "SR 24": "Oakland, Walnut Creek",
    "SR 29": "Vallejo, Napa",
    "SR 37": "Novato, Vallejo",
    "SR 84": "Palo Alto, Fremont",
    "SR 85": "Sunnyvale, Cupertino",
    "SR 92": "Crystal Springs, San Mateo, Hayward",
    "SR 237": "Sunnyvale, Milpitas",
}
# These stretches cross water: each is one long bridge, with no local road beside it.
CROSSINGS = {
    ("Sausalito", "Presidio"), ("San Francisco", "Oakland"), ("Crockett", "Vallejo"),
    ("Benicia", "Concord"), ("San Rafael", "Richmond"), ("Palo Alto", "Fremont"),
    ("San Mateo", "Hayward"),
}  # fmt: skip
# Annual rate of magnitude 6 or more, largest magnitude, rake, dip, and the trace.
FAULTS: dict[str, tuple[float, float, int, int, list[tuple[float, float]]]] = {
    "San Andreas": (0.020, 7.9, 180, 90,
        [(-123.7, 39.0), (-122.8, 38.05), (-122.5, 37.68), (-122.2, 37.34), (-121.5, 36.8)]),
    "Hayward-Rodgers Creek": (0.022, 7.3, 180, 90,
        [(-122.8, 38.57), (-122.4, 38.05), (-122.15, 37.74), (-121.8, 37.4)]),
    "Calaveras": (0.014, 6.9, 180, 90,
        [(-122.03, 37.85), (-121.8, 37.45), (-121.4, 36.85)]),
    "San Gregorio": (0.005, 7.3, 180, 90,
        [(-122.68, 37.88), (-122.4, 37.3), (-122.15, 36.8)]),
    "Concord-Green Valley": (0.005, 6.7, 180, 90,
        [(-122.19, 38.35), (-122.1, 38.07), (-121.99, 37.9)]),
    "Greenville": (0.003, 6.9, 180, 90,
        [(-121.84, 37.87), (-121.52, 37.5)]),
    "Mount Diablo": (0.002, 6.7, 90, 40,
        [(-122.04, 37.88), (-121.82, 37.73)]),
}  # fmt: skip
KM_PER_DEGREE = np.array([88.0, 111.2])
HOURLY_TRIPS = 95_000
DEPTH_KM = 12


def ruptures() -> Iterator[dict[str, Any]]:
    """Rates fall tenfold in 1.5 magnitudes, and ruptures of 10^(M - 4) km2 float along a fault."""
    for number, (name, (rate, largest, rake, dip, trace)) in enumerate(FAULTS.items()):
        line = shapely.LineString(trace * KM_PER_DEGREE)
        magnitudes = np.arange(6.0, largest + 0.05, 0.1)
        shares, count = 10 ** (-magnitudes / 1.5), 0
        for magnitude, share in zip(magnitudes, shares / shares.sum(), strict=True):
            length = min(10 ** (magnitude - 4) / DEPTH_KM, line.length)
            starts = np.linspace(0, line.length - length, 1 + int((line.length - length) / 20))
            for start in starts:
                edge = shapely.get_coordinates(substring(line, start, start + length))
                properties = {
                    "source_id": number,
                    "rupture_id": (count := count + 1),
                    "source_name": name,
                    "magnitude": round(magnitude, 1),
                    "annual_rate": float(f"{rate * share / len(starts):.3g}"),
                    "rake": rake,
                    "dip": dip,
                    "bottom_km": DEPTH_KM,
                }
                points = (edge / KM_PER_DEGREE).round(3).tolist()
                geometry = {"type": "LineString", "coordinates": points}
                yield {"type": "Feature", "properties": properties, "geometry": geometry}


class Roads:
    def __init__(self) -> None:
        self.nodes = {name: np.array(town[:2]) for name, town in TOWNS.items()}
        self.links: list[dict[str, Any]] = []
        self.bridges: list[dict[str, Any]] = []
        self.bridge_links: list[tuple[str, int, str]] = []
        self._random = np.random.RandomState(1)  # NumPy keeps this generator's numbers for good.

    def join(self, a: str, b: str, km_h: float, capacity: int) -> list[int]:
        """Add a link each way, and return their ids."""
        km = max(float(np.hypot(*(self.nodes[a] - self.nodes[b]) * KM_PER_DEGREE)), 1)
        for tail, head in ((a, b), (b, a)):
            self.links.append(
                {
                    "link_id": len(self.links) + 1,
                    "from_node": tail,
                    "to_node": head,
                    "free_flow_min": round(60 * km / km_h, 2),
                    "capacity_veh_h": capacity,
                    "length_km": round(km, 1),
                }
            )
        return [len(self.links) - 1, len(self.links)]

    def add_bridge(
        self, name: str, at: Any, links: list[int], relation: str, median: float
    ) -> None:
        bridge = f"B{len(self.bridges) + 1:03d}"
        extensive = median * self._random.lognormal(0, 0.2)
        self.bridges.append(
            {
                "bridge_id": bridge,
                "name": name,
                "lon": round(at[0], 4),
                "lat": round(at[1], 4),
                "vs30": self._random.choice([220, 270, 360, 560]),
                "median_moderate_g": round(0.7 * extensive, 2),
                "median_extensive_g": round(extensive, 2),
                "median_complete_g": round(1.4 * extensive, 2),
                "beta": 0.6,
            }
        )
        self.bridge_links += [(bridge, link, relation) for link in links]

    def add_stretch(self, freeway: str, a: str, b: str) -> None:
        middle = f"{a}/{b}"
        if (a, b) in CROSSINGS:
            at = (self.nodes[a] + self.nodes[b]) / 2
            self.add_bridge(f"{middle} crossing", at, self.join(a, b, 85, 8000), "carries", 1.1)
            return
        self.nodes[middle] = (self.nodes[a] + self.nodes[b]) / 2
        for end in (a, b):
            links = self.join(end, middle, 105, 7600)
            local = self.join(end, middle, 45, 2400)
            for share, relation in ((0.25, "carries"), (0.55, "crosses"), (0.85, "carries")):
                at = self.nodes[end] + share * (self.nodes[middle] - self.nodes[end])
                # Some viaducts stand over the local road too, and take it with them.
                closed = links + local * (self._random.rand() < 0.06)
                self.add_bridge(f"{freeway} near {end}", at, closed, relation, 1.0)


def demand(zones: list[str]) -> pd.DataFrame:
    """A gravity model."""
    weight = np.array([TOWNS[zone][2] for zone in zones])
    place = np.array([TOWNS[zone][:2] for zone in zones]) * KM_PER_DEGREE
    trips = np.outer(weight, weight) * np.exp(-np.linalg.norm(place[:, None] - place, axis=2) / 18)
    np.fill_diagonal(trips, 0)
    pairs = pd.MultiIndex.from_product(
        [[f"{zone} zone" for zone in zones]] * 2, names=["origin", "destination"]
    )
    counts = (trips.ravel() * HOURLY_TRIPS / trips.sum()).round().astype(int)
    return pd.DataFrame({"trips": counts}, pairs).query("trips > 0").reset_index()


def main(folder: Path) -> None:
    roads = Roads()
    for freeway, towns in FREEWAYS.items():
        for a, b in pairwise(towns.split(", ")):
            roads.add_stretch(freeway, a, b)
    zones = [name for name, town in TOWNS.items() if town[2]]
    for zone in zones:
        roads.nodes[f"{zone} zone"] = roads.nodes[zone]
        roads.join(f"{zone} zone", zone, 20, 100_000)
    crossings = {
        each["name"]: each["bridge_id"] for each in roads.bridges if "crossing" in each["name"]
    }
    closures = [("San Francisco-Oakland closed", crossings["San Francisco/Oakland crossing"])]
    closures += [("all crossings closed", bridge) for bridge in crossings.values()]
    nodes = [(name, *place.round(4)) for name, place in roads.nodes.items()]
    tables = {
        "links": pd.DataFrame(roads.links),
        "nodes": pd.DataFrame(nodes, columns=["node_id", "lon", "lat"]),
        "demand": demand(zones),
        "bridges": pd.DataFrame(roads.bridges),
        "bridge_links": pd.DataFrame(
            roads.bridge_links, columns=["bridge_id", "link_id", "relation"]
        ),
        "closed_bridges": pd.DataFrame(closures, columns=["case", "bridge_id"]),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False, lineterminator="\n")
    features = ",\n".join(map(json.dumps, ruptures()))
    opening = '{"type": "FeatureCollection", "name": "synthetic ruptures", "features": ['
    (folder / "ruptures.geojson").write_text(f"{opening}\n{features}\n]}}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
