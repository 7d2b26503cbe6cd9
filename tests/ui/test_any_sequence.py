"""After any sequence of uploads, mistakes, choices, changes of page and returns, the answer is the library's
for the address, and no choice has changed that the visitor did not change."""

import datetime as dt

from browsing import Browser, prices
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule
from visiting import agrees, widget

import mdh_core as mdh
from mdh_core.report import links
from mdh_core.studies.single.analysis import SingleTest
from mdh_ui.sources.uploads import upload_of

FIRST, ANOTHER = prices(0, Peg=7.0), prices(1)
GOOD = {"prices.csv": FIRST, "prices (1).csv": FIRST, "other.csv": ANOTHER}
BAD = {"short.csv": prices(2, rows=5), "peg.csv": prices(columns=(), Peg=1.0), "notes.pdf": b"%PDF-1.4\n\0\1"}
BY_DIGEST = {upload_of("file", [file]).digest: file for file in GOOD.items()}
FIRST_PAGE = "Test_a_series"
OF_DATA = ("columns", "transform", "start", "end", "sampling")
OF_VISITOR = ("test", "model", "lags", "draws", "seed", "target", "horizon")
CHOICES = [  # a control, a value, and the fields of the address that may follow
    ("Columns", ["B"], {"columns"}),
    ("Columns", ["A"], {"columns"}),
    ("Transform", "Difference", {"transform"}),
    ("Transform", "Simple", {"transform"}),
    ("Sampling", "Weekly", {"sampling"}),
    ("Mean", "Auto", {"model"}),
    ("Mean", "Constant", {"model"}),
    ("What to check", "the direction", {"target"}),
    ("Rows ahead", 2, {"horizon"}),
    ("Lag M", 2, {"lags"}),
    ("Seed", 5, {"seed"}),
]


class Visits(RuleBasedStateMachine):
    """Each rule begins and ends on the first page, with a good file in view."""

    def __init__(self):
        super().__init__()
        self.browser = Browser({"test": "mddm", "draws": "39", "data": "file"})
        self.browser.drop({"prices.csv": FIRST})
        self.expected = {}
        self._accept()

    @rule(choice=st.sampled_from(CHOICES))
    def choose(self, choice):
        label, value, fields = choice
        self.browser.choose(label, value)
        self._accept(fields)

    @rule(end=st.sampled_from([dt.date(2021, 10, 1), dt.date(2030, 1, 1)]))
    def choose_the_last_day(self, end):
        assert self.browser.set_day("To", end).field("end") == end.isoformat()
        self._accept({"end"})

    @rule(name=st.sampled_from(list(GOOD)))
    def drop_a_good_file(self, name):
        self.browser.drop({name: GOOD[name]})
        self._accept()

    @rule(name=st.sampled_from(list(BAD)))
    def add_and_remove_a_bad_file(self, name):
        good = self._file()
        self.browser.drop(good | {name: BAD[name]}).drop(good)

    @rule(name=st.sampled_from(list(BAD)))
    def drop_a_bad_file_after_a_change_of_page(self, name):
        self.browser.go("Methods").go(FIRST_PAGE).drop({name: BAD[name]}).drop({})

    @precondition(lambda self: "Peg" in widget(self.browser.app, "Columns").options)
    @rule()
    def look_at_a_constant_column(self):
        columns = self.browser.address["columns"]
        self.browser.choose("Columns", ["Peg"]).choose("Columns", columns)

    @rule(source=st.sampled_from(["Example", "Paste"]))
    def look_at_another_source(self, source):
        self.browser.choose("Source", source)
        if source == "Paste":
            self.browser.choose("Cells from a spreadsheet", "no numbers here")
        self.browser.choose("Source", "File")

    @rule(by_back=st.booleans())
    def open_a_case_and_return(self, by_back):
        study = self.browser.go("Many_series").address
        if any(button.label.startswith("Open on") for button in self.browser.app.button):
            self.browser.press("Open on the first page")
            self._check_the_answer()
            if by_back:
                assert self.browser.back().address == study
        self.browser.go("Methods").go(FIRST_PAGE)

    @rule(reload=st.booleans())
    def choose_elsewhere_and_go_back(self, reload):
        file = self._file()
        self.browser.go("Many_series").choose("Seed", 9).choose("Mean", "Zero")
        if reload:
            self._reload().back().drop(file)
        else:
            self.browser.back()

    @rule(wrong_first=st.booleans())
    def reload(self, wrong_first):
        ((name, content),) = self._file().items()
        wrong = {"wrong.csv": prices(3)} if wrong_first else {}
        self._reload().drop(wrong).drop(wrong | {f"copy of {name}": content})

    @invariant()
    def no_choice_has_changed(self):
        assert self._shown() == {key: self.expected[key] for key in self._shown()}

    @invariant()
    def the_answer_is_the_librarys(self):
        self._check_the_answer()

    def _check_the_answer(self):
        analysis = links.analysis_of(self.browser.address, SingleTest)
        (content,) = self._file().values()
        result = analysis.with_data(analysis.source, mdh.read_table(content), analysis.recipe).run()
        assert agrees(self.browser.app, result)

    def _file(self):
        return dict([BY_DIGEST[self.browser.field("digest")]])

    def _reload(self):
        """A new session knows only what its address says."""
        self.expected = dict(self._shown_last)
        return self.browser.reload()

    def _shown(self):
        address, digest = self.browser.address, self.browser.field("digest")
        self._shown_last = {name: address.get(name) for name in OF_VISITOR} | {
            (digest, name): address.get(name) for name in OF_DATA
        }
        return self._shown_last

    def _accept(self, fields=()):
        """Expect from now on what is shown for these fields, and for data that are new."""
        for key, value in self._shown().items():
            if key not in self.expected or (key if isinstance(key, str) else key[1]) in fields:
                self.expected[key] = value


TestVisits = Visits.TestCase
TestVisits.settings = settings(
    max_examples=4,
    stateful_step_count=14,
    derandomize=True,
    database=None,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
