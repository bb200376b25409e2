"""The simulation of fields: its speed beside peers, its growth, and its accuracy."""

import shutil
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.harness import RESULTS, bay_area_study, on_cores, run_study, timed
from shakeway.assets.sites import Sites
from shakeway.hazard.medians import Medians
from shakeway.shaking.maps.plan import MapPlan
from shakeway.shaking.maps.simulation import simulate_maps
from shakeway.study.maps import Simulation
from support import fields
from support.hazards import sampler_of
from support.studies import SCENARIO, write_study

MODEL = Simulation(correlation=fields.WU_BAKER_MODEL)


def grid():
    """Set-up is timed apart, and GSTools runs with its defaults: 1000 random modes."""
    import gstools

    axis, random = 0.3 * np.arange(500), np.random.default_rng(1)
    with on_cores(1):
        theirs = gstools.SRF(gstools.Exponential(dim=2, len_scale=40.7 / 3), seed=1)
        peer, _ = timed(partial(theirs.structured, [axis, axis]), repeats=3)
        setting_up, sampler = timed(partial(sampler_of, fields.grid_of(500, 500, 0.3), MODEL))
        ours = timed(partial(sampler.draw, sampler.batch, random), repeats=9)[0] / sampler.batch
    yield (
        f"500 x 500, one core: {1e3 * ours:.0f} ms a field after {setting_up:.2f} s of set-up; "
        f"GSTools {peer:.1f} s; {peer / ours:.0f} times as fast"
    )


def bay_area_maps():
    """In memory, from the medians to the last map, with the factoring."""
    results = bay_area_study("all_maps", "traffic.evaluate=all", target="maps")
    medians, sites, plan = (
        Medians.of(Medians.open(results / "medians.nc")),
        Sites.load(results / "work/sites.npz"),
        MapPlan.load(results / "work/plan.npz"),
    )
    positions = len(sites.distinct_positions()[0])

    def ours():
        sampler = sampler_of(sites, Simulation(), medians.measures)
        return sum(
            map(len, simulate_maps(medians, sampler, plan, plan.part("1-of-1"), 1, threads=1))
        )

    def bare():
        noise = np.random.default_rng(1).standard_normal((len(plan), positions), np.float32)
        return noise @ np.ones((positions, positions), np.float32)

    with on_cores(1):
        seconds, floor = np.median([[timed(ours)[0], timed(bare)[0]] for _ in range(5)], axis=0)
    yield (
        f"{len(plan):,} maps, one core: {seconds:.2f} s; bare draws and product {floor:.2f} s; "
        f"{seconds / floor:.2f} times as long"
    )


def million_sites():
    """Through the workflow, to the target `maps`: 64 maps of a scenario, over 200 km square."""
    for kind in ("grid", "scattered"):
        seconds = []
        for side in (316, 1000):
            folder = RESULTS / f"benchmark_{kind}_{side}"
            shutil.rmtree(folder, ignore_errors=True)
            sites = {
                "grid": {
                    "lon": -122.4,
                    "lat": 37.8,
                    "columns": side,
                    "rows": side,
                    "spacing_km": 200 / side,
                }
            }
            study = write_study(
                folder,
                name=folder.name,
                sites=sites if kind == "grid" else "sites.csv",
                hazard={"scenario": SCENARIO, "measures": "PGA"},
                maps={"per_rupture": 64},
            )
            if kind == "scattered":
                at = fields.sites_at(np.random.default_rng(1).uniform(-100, 100, (side**2, 2)))
                pd.DataFrame(
                    {"site_id": at.ids, "lon": at.lon.round(6), "lat": at.lat.round(6), "vs30": 760}
                ).to_csv(folder / "sites.csv", index=False)
            whole, _ = timed(partial(run_study, study, target="maps"))
            jobs = pd.concat(
                {
                    path.relative_to(folder).parts[1]: pd.read_csv(path, sep="\t")
                    for path in folder.glob("benchmarks/**/*.tsv")
                }
            )
            seconds.append(jobs.s["simulate_maps"].item())
            yield (
                f"{side**2:,} sites, {kind}: {whole:.0f} s in all, {seconds[-1]:.1f} s "
                f"simulating; at most {jobs.max_rss.max():.0f} MB"
            )
            shutil.rmtree(folder)
        yield f"Ten times the sites take {seconds[1] / seconds[0]:.1f} times as long to simulate"


def semivariograms():
    """Accuracy, not speed: on Wu & Baker's grid, from 0.3 to 10 km."""
    model = 1 - np.exp(-3 * 0.3 * fields.WU_BAKER_LAGS / 40.7)
    variants = [(method, "exact") for method in ("covariance", "spectral", "sequential")]
    for method, embedding in (*variants, ("spectral", "plain"), ("spectral", "enlarged")):
        simulation = Simulation(
            method=method, embedding=embedding, correlation=fields.WU_BAKER_MODEL
        )
        error = (
            fields.sampled_semivariogram(
                sampler_of(fields.grid_of(41, 41, 0.3), simulation), 41, 20_000
            )
            / model
            - 1
        )
        yield (
            f"{method}, {embedding}: {error[0]:+.1%} at 0.3 km, {error[-1]:+.1%} at 10 km; from "
            f"{error.min():+.1%} to {error.max():+.1%}"
        )
