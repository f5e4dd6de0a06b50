import json
from contextlib import closing
from http import HTTPStatus
from http.client import HTTPConnection
from statistics import median


class CellarError(RuntimeError):
    """The controller of the tanks refused a request, or could not be reached."""


class Cellar:
    def __init__(self, port: int = 8500) -> None:
        self._port = port

    def _exchange(self, method: str, *segments: str, **fields: object) -> dict:
        with closing(HTTPConnection("127.0.0.1", self._port, timeout=5)) as connection:
            try:
                connection.request(method, "/" + "/".join(segments), json.dumps(fields).encode())
                response = connection.getresponse()
            except ConnectionError:
                raise CellarError("the controller is offline")
            if response.status != HTTPStatus.OK:
                raise CellarError(f"{method} {segments}: {response.reason}")
            return json.loads(response.read())

    def free_tank(self, litres: float) -> str:
        tanks = self._exchange("GET", "tanks")["tanks"]
        fitting = [tank for tank in tanks if tank["state"] == "clean" and tank["litres"] >= litres]
        return min(fitting, key=lambda tank: tank["litres"])["tag"]

    def gravity(self, tank: str) -> float:
        samples = self._exchange("GET", "tanks", tank, "samples")["samples"]
        return median(sample["gravity"] for sample in samples[-3:])

    def hold_at(self, tank: str, celsius: int) -> None:
        self._exchange("PUT", "tanks", tank, "setpoint", celsius=celsius)
