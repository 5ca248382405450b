"""Many runs: finding those that are missing, having them made, storing and exporting them."""
