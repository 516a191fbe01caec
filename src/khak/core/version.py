"""The release of khak."""

VERSION = "0.2.0"
