from mdh_core.inference.catalogue import TESTS


def test_the_cost_of_a_test_takes_in_its_models_share():
    def seconds(model, draws=999, fitted=False):
        return TESTS["mddm_test"].seconds(2_000, options={"draws": draws}, model=model, fitted=fitted)

    assert seconds("constant", 99) < seconds("constant") < seconds("garch(1,1)")
    assert seconds("garch(1,1)", fitted=True) == seconds("constant", fitted=True)
    assert seconds("tar(1,1,thresholds=[0])") < seconds("tar(1,1)") < seconds("tar(1,1,1)")
