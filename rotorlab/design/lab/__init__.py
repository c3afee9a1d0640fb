"""Tables of test results, and the laws fitted to them."""
