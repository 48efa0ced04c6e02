"""Starts `lowland explore` and talks to it as the page does."""

import http.client
import json
import re
import subprocess
import time
from dataclasses import dataclass
from urllib.parse import urlsplit

import numpy as np


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    def json(self):
        return json.loads(self.body)

    def array(self, kind="<f4"):
        return np.frombuffer(self.body, kind)


def mask(chosen):
    return np.packbits(chosen, bitorder="little").tobytes()


def wait_until(condition):
    for _ in range(12000):
        if found := condition():
            return found
        time.sleep(0.005)
    raise TimeoutError


class Explorer:
    def __init__(self, lowland, *arguments, browser=False, env=None):
        words = [lowland.program, "explore", *([] if browser else ["--no-browser"]), *map(lowland.word, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        self.process = subprocess.Popen(words, cwd=lowland.folder, text=True, env=env, **pipes)
        self.url = self.process.stdout.readline().strip()
        assert self.url, self.process.communicate()[1]
        self.port, self.root = urlsplit(self.url).port, urlsplit(self.url).path

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        self.process.terminate()
        self.messages = self.process.communicate(timeout=60)[1]
        assert failure or self.process.returncode == 130, self.messages

    def send(self, method, target, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            connection.request(method, target, body, headers or {})
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()

    def ask(self, method, route, body=None, status=200):
        if isinstance(body, dict):
            body = json.dumps(body).encode()
        if isinstance(body, np.ndarray):
            body = mask(body) if body.dtype == bool else body.astype("<f4").tobytes()
        answer = self.send(method, f"{self.root}api/{route}", body)
        assert answer.status == status, answer.body[:500]
        return answer

    def get(self, route):
        return self.ask("GET", route)

    def post(self, route, body=b""):
        return self.ask("POST", route, body)

    def refusal(self, status, method, route, body=None):
        return self.ask(method, route, body, status).json()["error"]

    def run(self):
        return self.get("run").json()

    def coordinates(self):
        return self.get("coordinates").array().reshape(self.run()["rows"], -1)

    def inverse(self, positions, query=""):
        return self.post(f"inverse?{query}", positions).array("<f8").reshape(len(positions), -1)

    def ended_job(self):
        return wait_until(lambda: (job := self.get("job").json())["state"] != "running" and job)

    def job(self, route, body=b""):
        """Runs a job to its end, and returns its result."""
        self.post(f"job/{route}", body)
        job = self.ended_job()
        assert job["state"] == "done", job
        return job["result"]


def read_raster(path):
    """The values of any raster, as lines × columns × bands."""
    raw = path.with_name(path.name + ".raw")
    subprocess.check_call(["gdal_translate", "-q", "-of", "ENVI", "-ot", "Float64", "-co", "INTERLEAVE=BIP", path, raw])
    sizes = dict(re.findall(r"(\w+) *= (\d+)", raw.with_suffix(".hdr").read_text()))
    return np.fromfile(raw).reshape(int(sizes["lines"]), int(sizes["samples"]), -1)


def raster_info(path):
    return json.loads(subprocess.check_output(["gdalinfo", "-json", path]))


def sample_scene(lowland, *options, **how):
    """A run of a labelled scene of 21 × 30 pixels, in scene.tif."""
    lowland("sample", "scene", "-o", "scene.tif", "--height", 21, "--width", 30, "--bands", 12)
    return lowland.embed("scene.tif", "--labels", "scene_labels.tif", "--method", "pca", *options, **how)


def curved_sheet(count=200):
    """Rows of five columns that lie on a bent plane."""
    u, v = np.random.default_rng(0).uniform(-1, 1, (2, count))
    return np.column_stack([3 * u, 2 * v, u * v, u * u, np.sin(v)]).round(4)
