"""The older tests, kept for comparison."""

from mdh_core.inference.catalogue.classical import independence, nonlinear, portmanteau, ratios

CLASSICAL = (
    portmanteau.PORTMANTEAU,
    portmanteau.AUTO_PORTMANTEAU,
    ratios.VARIANCE_RATIO,
    ratios.AUTO_VARIANCE_RATIO,
    ratios.CHEN_DEO,
    ratios.WRIGHT,
    independence.RUNS,
    independence.BARTELS,
    independence.BDS,
    nonlinear.DOMINGUEZ_LOBATO,
    nonlinear.TSAY,
    nonlinear.WHITE,
    nonlinear.HAMILTON,
)
