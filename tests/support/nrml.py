"""Pieces of synthetic NRML."""

import numpy as np

KM = 1 / 111.19493
CRUST, SLAB = "Active Shallow Crust", "Subduction IntraSlab"
LAW = '<truncGutenbergRichterMFD aValue="3" bValue="0.9" minMag="5.5" maxMag="7"/>'
ORIENTED = """<nodalPlaneDist><nodalPlane probability="0.25" strike="0" dip="90" rake="0"/>
<nodalPlane probability="0.75" strike="90" dip="45" rake="90"/></nodalPlaneDist>
<hypoDepthDist><hypoDepth probability="1" depth="8"/></hypoDepthDist>"""
LAYER = "<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth>"


def tag(name, *children, **attributes):
    written = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{written}>{''.join(map(str, children))}</{name}>"


def line(*points):
    """Each point is km east, km north and perhaps depth."""
    scale = [KM, KM, 1][: len(points[0])]
    return tag("posList", " ".join(map(str, np.ravel(np.multiply(points, scale)))))


def scaling(ratio=1):
    """A magnitude of 6 breaks 100 square km."""
    return tag("magScaleRel", "PeerMSR") + tag("ruptAspectRatio", ratio)


def one_magnitude(magnitude, rate=0.01):
    return tag("arbitraryMFD", tag("magnitudes", magnitude), tag("occurRates", rate))


def point(id_, east=0, law=LAW, **attributes):
    geometry = tag("pointGeometry", tag("pos", f"{east * KM} 0"), LAYER)
    return tag("pointSource", geometry, scaling(), law, ORIENTED, id=id_, **attributes)


def fault_geometry(dip=90, east=0):
    return tag("simpleFaultGeometry", line((east, -15), (east, 15)), tag("dip", dip), LAYER)


def fault(id_, *more, law=LAW, dip=90):
    return tag(
        "simpleFaultSource", fault_geometry(dip), scaling(), law, tag("rake", 90), *more, id=id_
    )


def plane(south, north):
    """Upright, on the meridian, from 2 to 12 km down."""
    corners = [
        tag(edge + end, lon=0, lat=at * KM, depth=depth)
        for edge, depth in (("top", 2), ("bottom", 12))
        for end, at in (("Left", south), ("Right", north))
    ]
    return tag("planarSurface", *corners)


def rupture(*surfaces, kind="singlePlaneRupture", magnitude=6.5, **attributes):
    hypocentre = tag("hypocenter", lon=0, lat=0, depth=7)
    return tag(
        kind, tag("magnitude", magnitude), tag("rake", 0), hypocentre, *surfaces, **attributes
    )


def group(*sources, region=CRUST, **attributes):
    return tag("sourceGroup", *sources, tectonicRegion=region, **attributes)


def model(*groups, **attributes):
    return tag("nrml", tag("sourceModel", *groups, **attributes))


def branch_set(kind, *branches, **attributes):
    """Each branch is its name, its content, its weight and perhaps more XML."""
    written = [
        tag(
            "logicTreeBranch",
            tag("uncertaintyModel", content),
            tag("uncertaintyWeight", weight),
            *more,
            branchID=name,
        )
        for name, content, weight, *more in branches
    ]
    return tag("logicTreeBranchSet", *written, uncertaintyType=kind, **attributes)


def tree(*sets):
    return tag("nrml", tag("logicTree", *sets))
