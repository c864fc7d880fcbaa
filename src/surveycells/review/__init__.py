"""What a statistician looks over before trusting a run: the doubts, and `check --explain`."""
