from mdh_core.inference.asymptotics import critical_value, two_sided_pvalue  # noqa: F401
