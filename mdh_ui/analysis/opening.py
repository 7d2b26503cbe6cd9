"""The answer that the dashboard opens on, computed while the first browser is still loading the page."""

from mdh_core.data.examples import EXAMPLES, load_example
from mdh_core.data.source import Source
from mdh_core.studies.settings import Settings
from mdh_ui.analysis.work import Work
from mdh_ui.sources import OPENING_EXAMPLE, Chosen


def get_ready() -> None:
    key, example = OPENING_EXAMPLE, EXAMPLES[OPENING_EXAMPLE]
    table, settings = load_example(key), Settings(example.test, example.model)
    settings = settings.with_options(**{one.name: True for one in settings.entry.options if one.advised})
    call = settings.bind(table.frame, example.recipe)
    Work(Chosen(Source("example", key), table, example.recipe, call.prepared), settings, call).share_result()
