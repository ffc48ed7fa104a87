"""The one engine: it schedules the kernels and keeps the incumbent."""
