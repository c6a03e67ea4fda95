"""Show Figure Settings. A dialog cannot be filled from a document, so this entry tells them."""

from bl_host import Host
from bl_words import settings_shown
from boundary_labeling.log import log_path
from boundary_labeling.pipeline import settings


class ShowSettings(Host):
    def change(self, svg: bytes) -> None:
        paragraphs = [
            "\n    ".join([f"Settings of {name}:", *settings_shown(options, scheme)])
            for name, options, scheme in settings(svg, self.options.ids)
        ]
        if paragraphs:
            paragraphs.append("The other settings have their default values.")
        else:
            paragraphs.append("This drawing has no labels yet, so it has no settings.")
        paragraphs.append(f"The menu's log file is {log_path('menu')}")
        # Inkscape puts a warning of its own above anything that an extension says.
        self.msg("\n\n".join(["This is not an error. Your drawing is unchanged.", *paragraphs]))


if __name__ == "__main__":
    ShowSettings().run()
