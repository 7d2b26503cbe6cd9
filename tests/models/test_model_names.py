import mdh_core as mdh
from mdh_core.models import presets


def test_no_two_models_share_a_name_in_words():
    more = ["ar(1,intercept=false)", "garch(1,1,intercept=false)", "garch(1,1,ar=1,intercept=false)"]
    more += ["tar(1,1,delay=2)", "tar(1,1,thresholds=[0])", "mem(sqrt)", "mem(weights=[1,2])"]
    names = [mdh.parse_model(spelling).in_words() for spelling in [*presets(), *more]]
    assert len(set(names)) == len(names)
