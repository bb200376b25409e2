"""The figures of the papers that the method comes from, each with its numbers."""

from collections.abc import Iterator
from functools import partial

from shakeway.study.settings import Study
from shakeway.workflow import costs
from shakeway.workflow.costs import Cost
from shakeway.workflow.rule import (
    Rule,
    baseline,
    many_threads,
)

TARGETS = {"papers": "`hazard`, and a network with bridges"}
_PaperRule = partial(Rule, targets=["papers"], on_request=True)
_SCIP_SECONDS = 600


def rules(study: Study) -> Iterator[Rule]:
    if not study.has_road_risk:
        return
    papers, seed, labels = study.papers, study.seed, study.labels
    yield _PaperRule(
        "draw_wu_baker",
        "Redrawing Wu & Baker",
        writes=_figures("wu_baker", "shaking", "cost", "fields", "semivariograms"),
        params={"settings": papers.values("fields", "grid_sides"), "seed": seed},
        cost=lambda size: Cost(seconds=120, memory_mb=1000),
    )
    yield _PaperRule(
        "draw_weatherill",
        "Redrawing Weatherill et al.",
        writes=_figures("weatherill", "between_periods", "over_distance", "fields", "rupture"),
        params={"seed": seed},
    )
    yield _PaperRule(
        "draw_esposito_iervolino",
        "Redrawing Esposito & Iervolino",
        reads={
            "fitted": ["variogram/semivariograms.csv", "variogram/fits.csv", "variogram/model.json"]
        },
        writes=_figures("esposito_iervolino", "pair_counts", "semivariograms", "ranges"),
        params={"labels": labels, "seed": seed},
    )
    checks = ("magnitudes", "site_curves", "two_sites")
    yield _PaperRule(
        "draw_miller_baker",
        "Redrawing Miller & Baker",
        reads={
            **baseline(study),
            **{name: f"checks/{name}.csv" for name in (*checks, "site_errors")},
            "sites": "work/sites.npz",
            "screened": "checks/proxy_maps.csv",
            "correlations": "checks/proxies.csv",
            "risk_curves": "risk_curves.csv",
        },
        writes=_figures("miller_baker", "proxies", "return_periods", *checks, "risk_curves"),
        params={
            "counts": papers.return_periods,
            "limits": study.selection.values("max_maps", "node_limit"),
            "labels": labels,
            "seed": seed,
        },
        cost=lambda size: costs.of_program(size, _SCIP_SECONDS),
    )
    solved = papers.maps * papers.damage_maps * len(papers.damage_ranges_km)
    yield _PaperRule(
        "draw_garakaninezhad_bastami",
        "Redrawing Garakaninezhad & Bastami",
        reads={
            "maps": "maps/*.nc",
            "plan": "work/plan.npz",
            "damage_metrics": "work/damage/*.npz",
            "bridges": "work/bridges.npz",
            "network": "work/network.npz",
            "bridge_links": "work/bridge_links.npz",
        },
        writes=_figures("garakaninezhad_bastami", "travel_time_ratio"),
        params={
            "settings": papers.values("damage_ranges_km", "maps", "damage_maps"),
            "harm": study.damage.values(),
            "labels": labels,
            "assignment": study.traffic.assignment.values(),
            "periods": study.return_period_range.values(),
            "seed": seed,
        },
        cost=lambda size: costs.of_traffic(study.traffic, size, solved),
        threads=many_threads,
    )


def _figures(paper: str, *names: str) -> dict[str, list[str]]:
    kinds = ("png", "pdf", "csv")
    return {"figures": [f"papers/{paper}/{name}.{kind}" for name in names for kind in kinds]}
