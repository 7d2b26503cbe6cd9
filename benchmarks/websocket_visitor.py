"""A visitor that speaks Streamlit's websocket protocol. Thirty browsers would outweigh the server."""

import asyncio
import json
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

import requests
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
    def __init__(self, socket: ClientConnection, url: str, query: str) -> None:
        self._socket, self._url, self._query = socket, url, query
        self._session = self._page = ""
        self._ids: dict[str, str] = {}
        self._values: dict[str, WidgetState] = {}

    @classmethod
    async def arrive(cls, url: str, query: str = "", page: str = "") -> "Visitor":
        address = url.replace("http", "ws", 1) + "/_stcore/stream"
        options: dict[str, Any] = {
            "max_size": None,
            "ping_interval": None,
            "open_timeout": 120,
            "proxy": None,
        }
        socket = await connect(address, subprotocols=["streamlit"], **options)  # type: ignore[list-item]
        visitor = cls(socket, url, query)
        visitor._page = page
        return visitor

    async def leave(self) -> None:
        await self._socket.close()

    def set(self, label: str, value: str | int) -> "Visitor":
        kind: dict[str, Any] = {"string_value" if isinstance(value, str) else "double_value": value}
        self._values[label] = WidgetState(id=self._ids[label], **kind)
        return self

    def offers(self, label: str) -> bool:
        return label in self._ids

    async def upload(self, label: str, name: str, content: bytes) -> "Visitor":
        def put(path: str) -> None:
            with requests.Session() as http:
                http.trust_env = False
                token = http.get(f"{self._url}/_stcore/health").cookies["_streamlit_xsrf"] or ""
                sent = http.put(
                    self._url + path, files={"file": (name, content)}, headers={"X-Xsrftoken": token}
                )
                sent.raise_for_status()

        file_id = uuid4().hex
        await asyncio.to_thread(put, f"/_stcore/upload_file/{self._session}/{file_id}")
        state = self._values[label] = WidgetState(id=self._ids[label])
        state.file_uploader_state_value.uploaded_file_info.add(name=name, size=len(content), file_id=file_id)
        return self

    async def run(self, press: str = "", until: Callable[[Screen], bool] = lambda _: False) -> Screen:
        """Rerun the page, as a change of widget does, and read it to its end or until `until` is true."""
        request = BackMsg()
        request.rerun_script.query_string, request.rerun_script.page_name = self._query, self._page
        request.rerun_script.widget_states.widgets.extend(self._values.values())
        if press:
            request.rerun_script.widget_states.widgets.add(id=self._ids[press], trigger_value=True)
        start, screen = time.perf_counter(), None
        await self._socket.send(request.SerializeToString())
        while screen is None or not until(screen):
            raw = await self._socket.recv(decode=False)
            message = ForwardMsg.FromString(raw)
            if message.HasField("new_session"):  # whatever came before belongs to an earlier run
                screen, self._session = Screen(), message.new_session.initialize.session_id
            elif message.HasField("page_info_changed"):
                self._query = message.page_info_changed.query_string
            elif screen and message.HasField("script_finished"):
                if message.script_finished != message.FINISHED_EARLY_FOR_RERUN:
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
