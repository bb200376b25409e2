"""A few sites that stand for all."""

import warnings

import numpy as np
from scipy.cluster.vq import kmeans2
from scipy.spatial import KDTree

from shakeway.assets.sites import Sites
from shakeway.base.arrays import Integers
from shakeway.base.geo import unit_vectors
from shakeway.base.streams import stream


def cluster_sites(sites: Sites, count: int, seed: int) -> Integers:
    """The site nearest each k-means centre."""
    points, first = unit_vectors(sites.lon, sites.lat), sites.distinct_positions()[0]
    if count >= len(first):
        return first
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # An empty cluster only repeats a site.
        centres, _ = kmeans2(points, count, iter=30, minit="++", seed=stream(seed, "clusters"))
    return np.unique(first[KDTree(points[first]).query(centres)[1]])
