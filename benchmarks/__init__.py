"""Speed and memory, as ratios measured in one run. Run python -m benchmarks."""
