from mdh_core.models.forecasting import refit_rows, running_mean

__all__ = ["refit_rows", "running_mean"]
