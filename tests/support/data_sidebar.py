"""The data section of the sidebar on a page of its own."""

from pathlib import Path

from streamlit.testing.v1 import AppTest

FILES = Path(__file__).parents[1] / "data" / "files"


def script():
    import streamlit as st

    from mdh_ui.sources import choose_data, show_content, show_data
    from mdh_ui.sources.sidebar import restore_recipe, restore_source

    if "to restore" in st.session_state:
        source, recipe = st.session_state.pop("to restore")
        many = st.session_state.get("mode") == "many"
        restore_source(source, recipe, many=many)
        restore_recipe(recipe, many=many)
    if mode := st.session_state.get("mode", "one"):  # no mode: a page without the section
        st.session_state["chosen"] = choose_data(mode=mode, example="sp500")
        if st.session_state["chosen"] and mode == "one":
            show_content(st.session_state["chosen"])
        show_data(st.session_state["chosen"])


class Visitor:
    def __init__(self, source=None):
        self.app = AppTest.from_function(script, default_timeout=60)
        self.app.session_state["reading-fold"] = True
        self.run()
        if source:
            self.choose("Source", source)

    @property
    def chosen(self):
        return self.app.session_state["chosen"]

    @property
    def messages(self):
        return " ".join(box.value for box in (*self.app.main.error, *self.app.main.warning)).replace("\\", "")

    def run(self, **state):
        for key, value in state.items():
            self.app.session_state[key.replace("_", " ")] = value
        assert not self.app.run().exception

    def widget(self, label):
        (found,) = [
            node
            for node in self.app._tree
            if getattr(node, "label", "") == label and hasattr(node, "set_value")
        ]
        return found

    def choose(self, label, value=True):
        self.widget(label).set_value(value)
        self.run()

    def upload(self, name, content=None):
        content = (FILES / name).read_bytes() if content is None else content
        self.choose("Data file", [(name, content, "text/csv")])
