"""A visitor that speaks Streamlit's websocket protocol. Thirty browsers would outweigh the server."""

import json
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

ANSWER = "vidence that"


@dataclass
class Screen:
    """What one run of the page sent."""

    words: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    plots: list[Any] = field(default_factory=list)  # the traces of each
    raw: bytearray = field(default_factory=bytearray)
    answer: str = ""
    answer_seconds: float = float("nan")
    page_seconds: float = float("nan")

    def says(self, text: str) -> bool:
        return any(text in line for line in self.words)


class Visitor:
    def __init__(self, socket: ClientConnection) -> None:
        self._socket = socket
        self._ids: dict[str, str] = {}
        self._values: dict[str, WidgetState] = {}

    @classmethod
    async def arrive(cls, url: str) -> "Visitor":
        address = url.replace("http", "ws", 1) + "/_stcore/stream"
        options: dict[str, Any] = {
            "max_size": None,
            "ping_interval": None,
            "open_timeout": 120,
            "proxy": None,
        }
        return cls(await connect(address, subprotocols=["streamlit"], **options))  # type: ignore[list-item]

    async def leave(self) -> None:
        await self._socket.close()

    def set(self, label: str, value: str | int) -> "Visitor":
        kind: dict[str, Any] = {"string_value" if isinstance(value, str) else "double_value": value}
        self._values[label] = WidgetState(id=self._ids[label], **kind)
        return self

    async def run(self, press: str = "", until: Callable[[Screen], bool] = lambda _: False) -> Screen:
        """Rerun the page, as a change of widget does, and read it to its end or until `until` is true."""
        request = BackMsg()
        request.rerun_script.widget_states.widgets.extend(self._values.values())
        if press:
            request.rerun_script.widget_states.widgets.add(id=self._ids[press], trigger_value=True)
        start, screen = time.perf_counter(), None
        await self._socket.send(request.SerializeToString())
        while screen is None or not until(screen):
            raw = await self._socket.recv(decode=False)
            message = ForwardMsg.FromString(raw)
            if message.HasField("new_session"):  # whatever came before belongs to an earlier run
                screen = Screen()
            elif screen and message.HasField("script_finished"):
                break
            elif screen:
                screen.raw += raw
                self._read(message.delta.new_element, screen, time.perf_counter() - start)
        screen.page_seconds = time.perf_counter() - start
        return screen

    def _read(self, element: Any, screen: Screen, seconds: float) -> None:
        if not (kind := element.WhichOneof("type")):
            return
        part = getattr(element, kind)
        if getattr(part, "label", "") and getattr(part, "id", ""):
            self._ids[part.label] = part.id
        text = str(getattr(part, "body", "") or getattr(part, "text", "")).replace("\\", "")
        screen.words.append(text)
        if kind == "exception" or (kind == "alert" and part.format == part.ERROR):
            screen.errors.append(text or part.message)
        if kind == "plotly_chart":
            screen.plots.append(json.loads(part.spec)["data"])
        if kind == "heading" and ANSWER in text and not screen.answer:
            screen.answer, screen.answer_seconds = text.strip(), seconds
