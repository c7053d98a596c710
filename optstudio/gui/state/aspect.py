"""What can change in a workspace. A widget names the aspects that it shows."""

from enum import Flag, auto


class Aspect(Flag):
    TEXT = auto()
    PROBLEM = auto()  # or the error in its place
    METHOD = auto()  # or its options
    RUN = auto()  # new steps, a pause, the result
    CURSOR = auto()
    PINS = auto()
    VIEW = auto()  # settings of the picture and the tables
    FRAME = auto()  # the picture should fit itself again
    MARKS = auto()  # what is lit, and the marks that panes lend to the picture
    TOOL = auto()
    FILE = auto()
    THEME = auto()
