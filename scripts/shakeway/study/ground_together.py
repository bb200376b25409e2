"""What the site response and the ground failure ask of the hazard."""

from shakeway.study.ground import GroundFailure, SiteResponse
from shakeway.study.hazard import Hazard


def check_ground(response: SiteResponse, failure: GroundFailure | None, hazard: Hazard) -> None:
    if (recorded := hazard.given("shakemap", "stations")) and response.model != "gmm":
        raise ValueError(
            f"the shaking of `hazard.{recorded[0]}` has the ground's response in it, which "
            "must count once. Remove `site_response`."
        )
    needs = {"site_response": response.needed_measures(hazard.measures)}
    needs["ground_failure"] = failure.needed_measures if failure else []
    for section, measures in needs.items():
        if missing := [name for name in measures if name not in hazard.measures]:
            raise ValueError(f"`{section}` needs {missing[0]}. Add it to `hazard.measures`.")
    if response.model == "choi_stewart" and hazard.ready_made_maps:
        raise ValueError("choi_stewart acts on medians, not on ready-made maps. Use another.")
    if failure and "fault_displacement" in failure.hazards and not hazard.has_ruptures:
        raise ValueError(
            "fault displacement cannot be had from medians or maps that come without the "
            "ruptures' geometry. Remove it from `ground_failure.hazards`, or give `sources`."
        )
