"""What someone does with a replay in a browser, and what they see."""

import base64
import io
import json
import re
import zlib

import numpy as np
from PIL import Image

from packviz.drawing.theme import rgb


def data_of(html):
    return json.loads(zlib.decompress(base64.b64decode(re.search(r'id="data"[^>]*>([^<]*)<', html)[1])))


class Viewer:
    def __init__(self, page):
        self.page = self.frame = page

    def settle(self):
        """The player draws on the next frame of the screen, and may lay itself out on the one after."""
        self.frame.wait_for_selector("#player")
        self.frame.evaluate("async () => { for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame) }")
        return self.frame

    def find(self, selector, **filters):
        return self.settle().locator(selector, **filters)

    def texts(self, selector):
        return self.find(selector).all_text_contents()

    def press(self, *keys):
        self.settle()
        for key in keys:
            self.page.keyboard.press(key)

    @property
    def step(self):
        return int(self.texts("#counter")[0].split(" / ")[0].replace(",", ""))

    def picture(self, pane=0):
        """The canvas's own pixels, as red, green, blue and opacity."""
        address = self.find(".stage canvas").nth(pane).evaluate("canvas => canvas.toDataURL()")
        return np.array(Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))).convert("RGBA"))

    def where(self, colour, pane=0):
        """Which pixels have this colour."""
        return (self.picture(pane) == (*rgb(colour), 255)).all(axis=2)

    def middle_of(self, colour):
        """A point of the page in the midst of this colour."""
        found, box = self.where(colour), self.find(".stage canvas").first.bounding_box()
        y, x = np.argwhere(found).mean(axis=0) * box["width"] / found.shape[1]
        return box["x"] + x, box["y"] + y

    def touch(self, *fingers):
        """Each finger goes from one point to another."""
        session = self.page.context.new_cdp_session(self.page)
        for kind, share in [("touchStart", 0), *(("touchMove", n / 4) for n in range(1, 5))]:
            places = [np.add(start, share * np.subtract(end, start)).tolist() for start, end in fingers]
            points = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(places)]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
