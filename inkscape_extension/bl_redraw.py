"""Redraw: label the selected figures again, each in its own style."""

from bl_host import Host
from boundary_labeling.options import Options


class Redraw(Host):
    def change(self, svg: bytes) -> bytes:
        return self.draw(svg, Options(), self.options.ids)


if __name__ == "__main__":
    Redraw().run()
