"""An SVG reader on lxml. It knows geometry, style and text, and nothing of marks or leaders."""
