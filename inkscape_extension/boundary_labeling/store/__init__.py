"""What is stored in a drawing. This is the only package that spells the `data-bl-*` names.

`opening.open_document` brings a file of an older format up to date, so that no other package
knows of older formats. docs/format.md describes the format.
"""
