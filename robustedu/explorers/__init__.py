"""Sliders in, a picture out. Each lesson's explorers have a module of their own.

An explorer shows itself when it ends a notebook cell. `explorer.controls` maps names to its
widgets, `explorer.set(name=value)` moves them from code, and `explorer.message` is the sentence
under the picture.
"""
