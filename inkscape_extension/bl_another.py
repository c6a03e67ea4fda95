"""Try Another Layout: step the selected figures to their next good scheme."""

from bl_host import Host
from boundary_labeling.options import Options


class TryAnotherLayout(Host):
    def change(self, svg: bytes) -> bytes:
        return self.draw(svg, Options(another_layout=True), self.options.ids)


if __name__ == "__main__":
    TryAnotherLayout().run()
