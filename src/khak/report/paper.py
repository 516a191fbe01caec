"""The sizes of page."""

from typing import Literal

Paper = Literal["a4", "letter"]
