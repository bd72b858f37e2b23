"""Config-driven, leak-proof experiments on motor-imagery EEG."""

__version__ = "0.1.0"
