"""Which of khak's results each AGS heading holds: what an export writes and an audit compares."""

_STATE = {"BDEN": "bulk_density", "DDEN": "dry_density"}
_CYLINDER = {
    **_STATE,
    "SDIA": "diameter",
    "IMC": "water_content",
    "CELL": "cell_pressure",
    "DEVF": "deviator_stress",
    "STRN": "strain_at_failure",
}

# fmt: off
RESULTS: dict[str, dict[str, str]] = {
    "LNMC": {"MC": "water_content"},
    "LDEN": {**_STATE, "MC": "water_content"},
    "LPDN": {"PDEN": "particle_density"},
    "LLPL": {"LL": "liquid_limit", "PL": "plastic_limit", "PI": "plasticity_index"},
    "LSLT": {"SLIM": "shrinkage_limit", "SHRA": "shrinkage_ratio"},
    "GRAG": {
        "UC": "uniformity", "CC": "curvature", "VCRE": "cobbles", "GRAV": "gravel", "SAND": "sand",
        "SILT": "silt", "CLAY": "clay", "FINE": "fines",
        "D10": "d10", "D30": "d30", "D50": "d50", "D60": "d60"},
    "CMPG": {
        "PDEN": "specific_gravity", "MAXD": "max_dry_density", "MCOP": "optimum_water_content"},
    "CMPT": {"MC": "water_content", "DDEN": "dry_density"},
    "CBRT": {**_STATE, "TOP": "cbr", "BASE": "cbr", "IMC": "water_content"},
    "CONG": {**_STATE, "MCI": "water_content", "IVR": "void_ratio", "SATR": "saturation"},
    "CONS": {
        "INCF": "stress", "INCE": "void_ratio", "INMV": "mv", "CVRT": "cv_root_time",
        "CVLG": "cv_log_time", "INSC": "secondary_compression_index"},
    "SHBG": {
        "PCOH": "cohesion", "PHI": "friction_angle", "RCOH": "residual_cohesion",
        "RPHI": "residual_friction_angle"},
    "SHBT": {
        **_STATE, "NORM": "normal_stress", "PEAK": "peak_shear_stress", "MCI": "water_content",
        "RES": "residual_shear_stress", "PDIS": "displacement_at_peak", "IVR": "void_ratio",
        "HGT": "height"},
    "TRIG": {"CU": "undrained_strength", "COH": "total_cohesion", "PHI": "total_friction_angle"},
    "TRIT": {**_CYLINDER, "SLEN": "height", "CU": "undrained_strength"},
    "TREG": {"COH": "cohesion", "PHI": "friction_angle"},
    "TRET": {**_CYLINDER, "LEN": "height", "CONP": "consolidation_stress", "PWPF": "pore_pressure"},
    "LUCT": {
        **_STATE, "DIA": "diameter", "SLEN": "height", "IWC": "water_content",
        "UCS": "compressive_strength", "STRA": "strain_at_failure"},
    "PTST": {**_STATE, "K": "permeability", "MC": "water_content", "VOID": "void_ratio"},
    "RELD": {"DMAX": "max_dry_density", "DMIN": "min_dry_density"},
    "IDEN": {"IDEN": "bulk_density", "MC": "water_content"},
}
# fmt: on

# The table of results whose rows are a group's points.
TABLES = {
    "CMPT": "points",
    "CONS": "increments",
    **dict.fromkeys(("CBRT", "SHBT", "TRIT", "TRET", "LUCT"), "specimens"),
}
