"""Reading and diagnosing measured logs."""
