"""From a sample and its cells to the estimates. Every analysis builds on it."""
