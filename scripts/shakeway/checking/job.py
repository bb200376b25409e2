"""The keys of a job.ini that Shakeway does not use. None that changes the hazard goes unsaid."""

import logging
from pathlib import Path

from shakeway.base.errors import complain, grave, listing, suggestion
from shakeway.files.accounts import account_of
from shakeway.study.job import Job

_USED = """source_model_logic_tree_file source_model_file gsim_logic_tree_file gsim
    rupture_model_file sites sites_csv site_model_file reference_vs30_value reference_vs30_type
    reference_depth_to_1pt0km_per_sec reference_depth_to_2pt5km_per_sec intensity_measure_types
    intensity_measure_types_and_levels investigation_time poes truncation_level maximum_distance
    minimum_magnitude rupture_mesh_spacing complex_fault_mesh_spacing width_of_mfd_bin
    area_source_discretization pointsource_distance number_of_logic_tree_samples quantiles
    quantile_hazard_curves shift_hypo infer_occur_rates discard_trts source_id smlt_branch"""
# Of output, disaggregation, sampling, parallel work, approximations, and OpenQuake's own risk.
_IDLE = """description calculation_mode export_dir exports mean mean_hazard_curves max std
    individual_rlzs individual_curves hazard_maps uniform_hazard_spectra use_rates random_seed
    ses_seed master_seed sampling_method ses_per_logic_tree_path number_of_ground_motion_fields
    ground_motion_fields hazard_curves_from_gmfs compare_with_classical minimum_intensity
    mag_bin_width distance_bin_width coordinate_bin_width num_epsilon_bins epsilon_star poes_disagg
    iml_disagg disagg_outputs disagg_by_src disagg_bin_edges num_rlzs_disagg rlz_index
    max_sites_disagg mea_tau_phi concurrent_tasks split_sources split_by_gsim tile_spec tiling
    max_potential_paths collapse_level collapse_gsim_logic_tree collect_rlzs ps_grid_spacing
    floating_x_step floating_y_step minimum_engine_version mosaic_model vs30_tolerance
    max_site_model_distance ignore_encoding_errors postproc_func postproc_args return_periods
    risk_investigation_time asset_hazard_distance discard_assets aggregate_by minimum_asset_loss
    structural_vulnerability_file structural_fragility_file cache"""
# The study has settings of its own for these.
_OF_THE_STUDY = {
    "ground_motion_correlation_model": "maps.correlation",
    "ground_motion_correlation_params": "maps.correlation",
    "cross_correlation": "maps.between_measures",
    "region": "sites.grid",
    "region_grid_spacing": "sites.grid",
    "exposure_file": "sites",
    "secondary_perils": "ground_failure",
    "sec_peril_params": "ground_failure",
}
_OFF = ("false", "0", "0.0", "{}")
_log = logging.getLogger(__name__)


def check_job(path: Path, skip_unsupported: bool) -> None:
    job, known = Job.read(path), [*_USED.split(), *_IDLE.split()]
    account = account_of(path)
    account.format = "OpenQuake's job.ini"
    if idle := [key for key in job.values if key in _IDLE.split()]:
        account.remark(f"cannot change the hazard: {listing(idle, 50)}")
    for key, value in job.values.items():
        where = f"{path}, {key}"
        if key in _OF_THE_STUDY:
            _log.warning(f"{where}: it is not used. The study's `{_OF_THE_STUDY[key]}` decides.")
        elif key in known or value.lower() in _OFF:
            continue
        elif skip_unsupported:
            _log.warning(grave(f"{where}: {value[:60]!r} is not used, and may change the hazard."))
        else:
            near = suggestion(key, known)
            complain(
                f"{where}: {value[:60]!r} may change the hazard, and cannot be used. "
                f"{near + ' Else r' if near.startswith('Did') else 'R'}emove it, or set "
                "hazard.skip_unsupported: true."
            )
