"""The ShakeMaps that Shakeway can retrieve, each file pinned by commit and checksum."""

from collections.abc import Sequence

from shakeway.assets.published.catalogue import PublishedFile
from shakeway.study.recorded import ShakeMap, ShakeMapReading

_LOMA_PRIETA = PublishedFile(
    "usgs/pager/081a55f854031caa72a67bf115f855db87741563/test/data/eventdata/lomaprieta",
    "lomaprieta_grid.xml",
    "9af381564d4cf87d733c8fb875b96a9d3a4bb145c522d6baa3953c7004c0511c",
    also_named="grid.xml",
)
# The USGS's rasters of ci3144585, as a course's project keeps them.
_NORTHRIDGE = (
    "noyo12394/Cat-411-Project-Northridge-Bridge/6e25bdf5f97923aca77e3239dc802d4c4baa10e8/data"
)
_NORTHRIDGE_MAGNITUDE = 6.7
_RASTER_NAMES = {
    "PGA": "pga",
    "PGV": "pgv",
    "SA(0.3)": "psa0p3",
    "SA(1.0)": "psa1p0",
    "SA(3.0)": "psa3p0",
}
_HEADER_SHA256 = "6f34e927b98339b5331659c4f8eadbe14057233ec28a2513a73c451310994328"
_RASTER_SHA256 = {
    "pga_mean": "3076a68c632825b78e8093f8d2bdaf0fb8a2f86252379e44c7419758480bfa0e",
    "pga_std": "0af583fa7c8a77f99d2f4f6ba7b90d7644c0cbfe849fdb2605c5ea3275035811",
    "pgv_mean": "039f01efe6d4a976569110625c32e0c404d79a4ec8fd76303cb3bf6a5141215d",
    "pgv_std": "d82a6a2275b0c479f5959d8886c91e2f469ce453904db0408dc81d26860e5a21",
    "psa0p3_mean": "6cfa516956ff6051c9e41bfa5d2608685e9936f24fcd21496df1dca5e86ebc25",
    "psa0p3_std": "b088bff340b7ec3960d19bb3d9262fcfed752b0fc64ed83c14bb00f26ce194ae",
    "psa1p0_mean": "a62c70b80803bba6e761b8ba3de27cbdc7789d6ac5f6fd75a0cc5dda97f64fc9",
    "psa1p0_std": "ee8023fa5af1ededecf5d8fb397612dd88f39e7a9d2ea45cc1b5dc543f63071f",
    "psa3p0_mean": "92ca428cda7c85b902a4c8910190f69a0c00a08cd8c2d73d2f98d7520765fc4c",
    "psa3p0_std": "9bbba9a91d1eb05165e99b42abdadfd622c37c1f0bf2bb01ca128c8e3fb8388b",
}


def shakemap_files(shakemap: ShakeMap, measures: Sequence[str]) -> list[PublishedFile]:
    """All rasters if a measure is not among them, so that the reader can say what there is."""
    if not shakemap.published:
        return []
    if shakemap.published.name == "loma_prieta_1989":
        return [_LOMA_PRIETA]
    wanted = measures if _RASTER_NAMES.keys() >= set(measures) else _RASTER_NAMES
    stems = [f"{_RASTER_NAMES[name]}_{kind}" for name in wanted for kind in ("mean", "std")]
    return [
        PublishedFile(_NORTHRIDGE, f"{stem}.{suffix}", checksum)
        for stem in stems
        for suffix, checksum in (("flt", _RASTER_SHA256[stem]), ("hdr", _HEADER_SHA256))
    ]


def reading_of(shakemap: ShakeMap) -> ShakeMapReading:
    """With the magnitude that published rasters lack."""
    is_northridge = shakemap.published and shakemap.published.name == "northridge_1994"
    known = {"magnitude": _NORTHRIDGE_MAGNITUDE} if is_northridge else {}
    return ShakeMapReading.model_validate(known | shakemap.as_for(ShakeMapReading))
