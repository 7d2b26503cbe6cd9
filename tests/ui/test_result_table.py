from visiting import DRAWS, change, noise, unescaped, visit, words

import mdh_core as mdh


def test_a_result_with_a_table_shows_it_and_its_plot():
    y = noise()
    app = visit(y, tab="Plots")
    for option, test, caption in (
        ("Classical: Variance ratio", mdh.variance_ratio_test, "Above the band is momentum"),
        ("Classical: Ljung-Box", mdh.portmanteau_test, "expect a few to stray"),
    ):
        change(app, "Test", option)
        expected = test(y, draws=DRAWS).printed_table.to_dict("list")
        assert expected in [table.value.map(unescaped).to_dict("list") for table in app.main.table]
        assert caption in words(app.main)
