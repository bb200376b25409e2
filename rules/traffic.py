"""Traffic assignment: on the intact network, on what-if cases, and on maps."""

from collections.abc import Iterator

from shakeway.study.settings import Study
from shakeway.workflow import costs
from shakeway.workflow.rule import (
    Rule,
    draws_and_parts,
    threads_for_traffic,
)

TARGETS = {"intact": "`network.links` and `network.demand`", "closures": "`traffic.closures`"}


def rules(study: Study) -> Iterator[Rule]:
    if not study.has_traffic:
        return
    traffic, threads = study.traffic, threads_for_traffic(study)
    roads = {"network": "work/network.npz", "bridge_links": "work/bridge_links.npz"}
    solving = {
        "settings": traffic.assignment.values(),
        "places": study.route_places,
    }
    yield Rule(
        "assign_intact",
        "Assigning traffic to the intact network",
        reads={"network": "work/network.npz"},
        writes={"intact": "intact.json", "flows": "intact_links.csv"},
        params={"settings": traffic.assignment.values()},
        cost=lambda size: costs.of_traffic(traffic, size, solved=2),
        targets=["intact"],
        group="inputs",
    )
    if traffic.closures:
        yield Rule(
            "assign_closures",
            "Assigning traffic under the what-if closures",
            reads={"table": traffic.closures, **roads},
            writes={"closures": "closures.csv"},
            params=solving,
            cost=lambda size: costs.of_traffic(traffic, size, solved=100),
            threads=threads,
            targets=["closures"],
            group="inputs",
        )
    if not study.has_damage:
        return
    if study.is_calibrated:
        yield Rule(
            "predict_traffic",
            "Predicting traffic on all {draw}maps, part {part}",
            reads={"damage": "{draw}damage/{part}.nc", **roads},
            writes={"metrics": "{draw}work/predictors/{part}.npz"},
            params={**solving, "linking": study.damage.linking},
            each=draws_and_parts(study),
            cost=lambda size: costs.of_predictors(size, size.cases / study.maps.parts),
            threads=threads,
        )
    if traffic.evaluate == "all":
        yield Rule(
            "assign_all_maps",
            "Assigning traffic on all {draw}maps, part {part}",
            script="assign_maps",
            reads={"damage": "{draw}damage/{part}.nc", "subset": None, **roads},
            writes={
                "metrics": "{draw}work/traffic/{part}.npz",
                "zones": "{draw}work/zones/{part}.npz",
            },
            params={**solving, "linking": study.damage.linking},
            each=draws_and_parts(study),
            cost=lambda size: costs.of_traffic(traffic, size, size.cases / study.maps.parts),
            threads=threads,
        )
    else:
        yield Rule(
            "assign_subset",
            "Assigning traffic on the subset",
            script="assign_maps",
            reads={"damage": "damage/*.nc", "subset": "work/subset.npz", **roads},
            writes={"metrics": "work/subset_traffic.npz", "zones": "work/subset_zones.npz"},
            params={**solving, "linking": study.damage.linking},
            cost=lambda size: costs.of_traffic(
                traffic, size, study.selection.max_maps * size.damage_maps, read=size.cases
            ),
            threads=threads,
        )
